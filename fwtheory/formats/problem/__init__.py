"""Problems: `reading` puts the files that `references` finds in place, then reads each entry."""

from fwtheory.formats.problem.reading import parse_problem, read_problem, read_problem_or_polytope

__all__ = ["parse_problem", "read_problem", "read_problem_or_polytope"]

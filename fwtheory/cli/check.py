"""`fwtheory check`."""

import argparse
from pathlib import Path

from fwtheory.checking.problem_section import problem_section
from fwtheory.checking.reference import check_problem, usual_claims
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.validation import validated_constants
from fwtheory.claims.witness import MOST_STEPS
from fwtheory.cli.options import add_load, add_out, whole_number
from fwtheory.cli.output import finish
from fwtheory.files.json_file import read_json
from fwtheory.files.problem import read_problem
from fwtheory.sets.polytope import Polytope


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", type=Path, metavar="PROBLEM")
    parser.add_argument("--claim", metavar="ID", help="default: every claim that should hold")
    parser.add_argument("--method", metavar="M", help="default: each claim's own")
    parser.add_argument("--rule", metavar="R", help="default: the method's own")
    parser.add_argument("--steps", type=whole_number(1, MOST_STEPS), metavar="N")
    parser.add_argument(
        "--trace", type=Path, metavar="FILE", help="judge these iterates, not the reference's"
    )
    add_out(parser)
    add_load(parser)


def run(args: argparse.Namespace) -> int:
    problem, known = read_problem(args.problem), catalogue(args.load)
    claims = [find_claim(args.claim, known)] if args.claim else None
    options = {"method": args.method, "rule": args.rule, "steps": args.steps, "where": str(args.problem)}
    if args.trace is not None:
        from fwtheory.checking.recorded import check_trace

        # No problem section: the trace may settle the start and β otherwise than the file's defaults do.
        start_given = read_json(args.problem).get("start") is not None
        return finish(args, check_trace(problem, args.trace, claims, start_given=start_given, **options))
    constants = validated_constants(problem, str(args.problem))
    results = check_problem(problem, claims or usual_claims(known), constants=constants, **options)
    is_shown = args.out is not None and isinstance(problem.feasible_set, Polytope)
    return finish(args, results, sections=[problem_section(constants)] if is_shown else [])

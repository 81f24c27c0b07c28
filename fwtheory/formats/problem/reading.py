"""Problem files, and the same content as a Python dict."""

import os
from collections.abc import Mapping
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeAlias

from flint import fmpq

from fwtheory.exact.arrays import floats
from fwtheory.formats.arrays.libsvm import Features
from fwtheory.formats.arrays.stored import is_sparse
from fwtheory.formats.cdd import is_cdd
from fwtheory.formats.json_file import check_format, check_keys, parse_json
from fwtheory.formats.model_file import model_suffix
from fwtheory.formats.numbers import is_list, parse_list, parse_number
from fwtheory.formats.problem.feasible_set import parse_set, parse_set_file
from fwtheory.formats.problem.objective import parse_objective
from fwtheory.formats.problem.own import is_object, own_objective, own_set, refuse_saved_object
from fwtheory.formats.problem.references import References
from fwtheory.formats.problem.start import default_start, parse_start
from fwtheory.formats.text import read_text
from fwtheory.problem import Problem
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.extensions import load_named, names_code
from fwtheory.sets.given import Given, NotFinite
from fwtheory.sets.polytope import Polytope

ProblemLike: TypeAlias = Problem | Mapping[str, Any] | str | os.PathLike[str]


def load_problem(problem: ProblemLike, *, must_be_convex: bool = True) -> Problem:
    """From a file, or from a dict of the same form that may hold Fractions and NumPy arrays.

    In a dict, the set and the objective may be Python objects. FILE.py:NAME names such a dict.
    """
    if isinstance(problem, str | os.PathLike) and names_code(str(problem)):
        return _problem_in_module(str(problem), must_be_convex)
    if isinstance(problem, str | os.PathLike):
        return read_problem(Path(problem), must_be_convex)
    if isinstance(problem, Problem):
        return problem.as_given
    return parse_problem(problem, "problem", must_be_convex=must_be_convex)


def _problem_in_module(name: str, must_be_convex: bool = True) -> Problem:
    found = load_named(name)
    if callable(found):
        found = Given(SimpleNamespace(problem=found), name).call("problem")
    if isinstance(found, Problem):
        return found.as_given
    if not isinstance(found, Mapping):
        raise InputError(f"{name}: expected a dict with `set` and `objective`, not {type(found).__name__}")
    return parse_problem(found, name, Path(name).parent, must_be_convex=must_be_convex)


def runs_code(problem: ProblemLike) -> bool:
    """Whether loading it may give objects that cannot be sent to another process."""
    if isinstance(problem, Mapping):
        return is_object(problem.get("set")) or is_object(problem.get("objective"))
    return isinstance(problem, str | os.PathLike) and names_code(str(problem))


def read_problem(path: Path | str, must_be_convex: bool = True) -> Problem:
    text = read_text(Path(path))
    advice = 'name it in a problem file, as "set": {"file": …}'
    if is_cdd(text):
        raise InputError(f"{path}: is a cdd or lrs file, which has a set and no objective; {advice}")
    if model_suffix(text, Path(path)):
        raise InputError(f"{path}: is an MPS or LP file, of which only the set is read; {advice}")
    return _problem_of_text(text, Path(path), must_be_convex)


def read_problem_or_polytope(path: Path | str, notes: list[str] | None = None) -> Problem | Polytope:
    """A problem file, or a polytope's file, whatever its name. The notes on a polytope go to `notes`."""
    if names_code(str(path)):
        return _problem_in_module(str(path))
    path = Path(path)
    text = read_text(path)
    is_named_so = path.suffix.lower() in (".ine", ".ext") and not text.lstrip().startswith("{")
    if is_cdd(text) or is_named_so or model_suffix(text, path):
        return parse_set_file(text, path, [] if notes is None else notes)
    return _problem_of_text(text, path)


def _problem_of_text(text: str, path: Path, must_be_convex: bool = True) -> Problem:
    return parse_problem(parse_json(text, str(path)), str(path), path.parent, must_be_convex=must_be_convex)


def parse_problem(
    data: Any, where: str, folder: Path | None = None, *, must_be_convex: bool = True
) -> Problem:
    """`where` begins every message, and the files that it names are relative to `folder`."""
    check_format(data, where)
    check_keys(data, where, ["set", "objective"], ["format", "start", "beta", "alpha"])
    references = References(folder)
    data = references.resolved(data, f"{where}: ")
    set_data, objective_data = (
        references.resolved(data[key], f"{where}: {key}.") for key in ("set", "objective")
    )
    beta, alpha = (_constant(data.get(key), f"{where}: {key}") for key in ("beta", "alpha"))
    notes: list[str] = []
    refuse_saved_object(set_data, f"{where}: set")
    refuse_saved_object(objective_data, f"{where}: objective")
    if is_object(set_data):
        feasible_set = own_set(set_data, f"{where}: set")
    else:
        feasible_set = parse_set(set_data, f"{where}: set", folder, _likely_dim(objective_data), notes)
    if is_object(objective_data):
        objective = own_objective(objective_data, f"{where}: objective", feasible_set, beta)
    else:
        objective = parse_objective(
            objective_data, f"{where}: objective", feasible_set, notes, must_be_convex=must_be_convex
        )
    start_given = data.get("start") is not None
    try:
        if start_given:
            start = parse_start(data["start"], f"{where}: start", feasible_set, notes)
        else:
            start = default_start(feasible_set, objective)
        if objective.is_own:
            objective.near_origin(floats(start))
    except NotFinite as error:
        raise InputError(str(error)) from None
    except OverflowError:
        raise InputError(f"{where}: is computed in floats, and a number in it is too large") from None
    if alpha == 0:
        raise InputError(f"{where}: alpha: must be positive; leave it out to have it computed")
    return Problem(feasible_set, objective, start, beta, alpha, start_given=start_given, notes=tuple(notes))


def _constant(value: Any, where: str) -> fmpq | None:
    if value is None:
        return None
    constant = parse_number(value, where)
    if constant < 0:
        raise InputError(f"{where}: must not be negative")
    return constant


def _likely_dim(objective: Any) -> int | None:
    """The length of a vector or of a matrix's row, before the objective is known to be well formed."""
    for key in ("Q", "A", "logistic", "diagonal", "c") if isinstance(objective, Mapping) else ():
        if is_sparse(matrix := objective.get(key)) or isinstance(matrix, Features):
            return int(objective[key].shape[-1])
        if is_list(objective.get(key)) and (entries := parse_list(objective[key], key)):
            return len(parse_list(entries[0], key) if is_list(entries[0]) else entries)
    return None

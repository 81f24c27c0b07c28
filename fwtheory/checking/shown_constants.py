"""The constants that `check` shows: those in the bounds, as far as the checks came to know them."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from flint import fmpq

from fwtheory.checking.schedule import Found, Task
from fwtheory.claims.claim import Claim
from fwtheory.claims.symbols import NAMES
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants
from fwtheory.constants.entry import Constant as Entry
from fwtheory.constants.interface import declared_by
from fwtheory.constants.table import TABLE
from fwtheory.exact.arrays import rational
from fwtheory.exact.real import Real, ends
from fwtheory.runtime.errors import NotApplicable, Undecided

# A live view of the keys, in the order shown.
ORDER = TABLE.keys()


class Constant(NamedTuple):
    key: str
    name: str
    meaning: str
    lo: fmpq
    hi: fmpq
    evidence: str


def constant_tasks(
    claims: Iterable[Claim], tiers: Sequence[Constants | EnclosedConstants], *, everything: bool = False
) -> list[Task]:
    named = set().union(*(claim.symbols for claim in claims))

    def is_wanted(entry: Entry) -> bool:
        if entry.key == "f_star":
            return True
        return bool(entry.name) and (NAMES[entry.name] in named or (everything and entry.is_shown))

    return [
        Task(f"enclosing {entry.label}", [partial(_found, constants, entry) for constants in tiers])
        for entry in filter(is_wanted, TABLE.values())
    ]


def _found(constants: Constants | EnclosedConstants, entry: Entry) -> Found:
    try:
        value = constants[entry.key]
        if isinstance(value, Real):
            value = value.best_so_far()
    except (NotApplicable, Undecided) as cause:
        return Found((), is_final=isinstance(cause, NotApplicable))
    if value is None:
        return Found(())
    lo, hi = map(rational, ends(value))
    meaning = f"{entry.meaning}, squared" if entry.is_length else entry.meaning
    return Found([Constant(entry.key, entry.label, meaning, lo, hi, _evidence(constants, entry, lo == hi))])


def _evidence(constants: Constants | EnclosedConstants, entry: Entry, is_rational: bool) -> str:
    if entry.key in declared_by(constants.problem):
        return "declared"
    if isinstance(constants, Constants):
        return "exact"
    # Floats play no part in a closed form of the set.
    if entry.is_of_set and (is_rational or not entry.is_listed_roughly):
        return "exact"
    return "numerical"

"""The three ways in which a check ends without a verdict of holds or violated."""

from enum import Enum
from typing import NamedTuple


class Cause(Enum):
    """Why something could not be judged. Verdicts and hints depend on this, and never on a message."""

    FEW_DIGITS = "too few digits"
    TOO_COSTLY = "too costly"
    TOO_CLOSE = "too close to call"
    OUT_OF_TIME = "out of time"
    OUTSIDE_MODEL = "outside the model"
    AMBIGUOUS = "several readings fit"
    NOT_RECORDED = "not recorded"
    NOT_FINITE = "not finite"
    AFTER_A_FAULT = "after a fault"
    CODE_FAILED = "the code failed"
    UNCONFIRMED = "a failure was not confirmed"
    UNTESTED = "not put to the test"
    TOO_LITTLE = "tested too little"
    LOST = "a worker was lost"
    INTERNAL = "fwtheory failed"


class Reason(NamedTuple):
    """`detail` is a sentence for the reader."""

    cause: Cause
    detail: str


class InputError(ValueError):
    """The user's input is wrong. The message is one line that names the place and the cause."""


class Undecided(Exception):
    """The question stayed open at the greatest precision or budget allowed."""

    def __init__(self, cause: Cause, detail: str) -> None:
        super().__init__(cause, detail)
        self.reason = Reason(cause, detail)

    def __str__(self) -> str:
        return self.reason.detail


class NotApplicable(Exception):
    """A hypothesis fails, or a quantity is undefined. The message says which."""

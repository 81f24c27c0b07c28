"""Takes a method's follower along a trace, and says why a step could not be followed."""

from fwtheory.conformance.correction import CorrectionFollower
from fwtheory.conformance.segments import SegmentFollower
from fwtheory.conformance.step_sizes import is_scheduled
from fwtheory.methods.moves import Correction
from fwtheory.methods.registry import examined_method
from fwtheory.support.errors import Cause, NotApplicable, Reason, Undecided
from fwtheory.traces.checks import AFTER_A_FAULT, FEASIBLE, Fault
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import Transition

AT_OPTIMUM = "the iterate is optimal up to rounding"
_TIED = Reason(Cause.AMBIGUOUS, "the oracle's answer is tied, among too many vertices to list")
_LOST_AT_OPTIMUM = Reason(Cause.AMBIGUOUS, "the weights were lost near an optimum, where vertices tie")
_NOISE_UNSEEN = Reason(Cause.NOT_RECORDED, "the iterates do not show the noisy gradients")
_LEGIBLE_GAP = 256


class Walk:
    """A follower with memory is lost at the first step that it cannot follow.

    `is_astray` says that the trace does not begin at the start, which such a follower relies on.
    """

    def __init__(self, trace: Trace, *, is_astray: bool = False) -> None:
        moves = examined_method(trace.method).moves
        self._follower: CorrectionFollower | SegmentFollower
        if isinstance(moves, Correction):
            self._follower = CorrectionFollower(trace, moves)
        else:
            self._follower = SegmentFollower(moves(trace))
        self._lost: Reason | None = AFTER_A_FAULT if is_astray and self._follower.has_memory else None
        self._has_converged = False

    @property
    def idle_steps(self) -> int:
        return 0 if self._lost else self._follower.idle_steps

    def follow(self, now: Transition) -> None:
        """Raises Fault, or Undecided, or NotApplicable where the step tests nothing."""
        has_memory = self._follower.has_memory
        if has_memory and now.from_optimum and not _is_legible(now):
            self._lose(_LOST_AT_OPTIMUM)
        if self._lost:
            # The gap may grow again, but these methods are held to descent, so the error does not.
            self._has_converged |= now.from_optimum
            raise NotApplicable(AT_OPTIMUM) if self._has_converged else Undecided(*self._lost)
        if _rests_at_optimum(now):
            raise NotApplicable(AT_OPTIMUM)
        try:
            self._follow(now)
        except Undecided as error:
            if not has_memory:
                raise
            self._lose(error.reason)
            self.follow(now)

    def recover(self, now: Transition) -> None:
        """After a step with a fault."""
        try:
            self._follower.recover(now)
        except Undecided as error:
            self._lose(error.reason)

    def _follow(self, now: Transition) -> None:
        try:
            self._follower.follow(now)
        except Fault as fault:
            if fault.check == FEASIBLE or now.knows_all_answers:
                raise
            raise Undecided(*_TIED) from fault
        if now.trace.traits.is_stochastic and now.trace.gradients is None:
            raise Undecided(*_NOISE_UNSEEN)

    def _lose(self, reason: Reason) -> None:
        self._lost = self._lost or reason


def _is_legible(now: Transition) -> bool:
    """Whether a move shows its vertices, though a step could no longer lower f by more than rounding."""
    return now.trace.traits.keeps_weights and not now.is_still and now.gap > _LEGIBLE_GAP * now.value


def _rests_at_optimum(now: Transition) -> bool:
    """Any method may rest at an optimum, where many moves tie."""
    trace = now.trace
    if not now.from_optimum or is_scheduled(trace.rule):
        return False
    is_flat = norm(now.gradient) * trace.tolerance.diameter <= now.value
    return now.is_still or is_flat or (trace.traits.keeps_weights and not _is_legible(now))

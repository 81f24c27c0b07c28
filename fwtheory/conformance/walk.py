"""Takes a method's follower along a trace, and says why a step could not be followed."""

from fwtheory.conformance.correction import CorrectionFollower
from fwtheory.conformance.segments import SegmentFollower
from fwtheory.conformance.step_sizes import RULES_WITH_BETA, is_scheduled
from fwtheory.objectives.base import parabola_minimum
from fwtheory.runtime.errors import Cause, NotApplicable, Reason, Undecided
from fwtheory.traces.checks import AFTER_A_FAULT, FEASIBLE, TOO_COARSE, Fault
from fwtheory.traces.moves import MOVES
from fwtheory.traces.moves.base import Correction
from fwtheory.traces.tolerance import norm
from fwtheory.traces.trace import Trace
from fwtheory.traces.transition import CLEAR, Transition

AT_OPTIMUM = "the iterate is optimal up to rounding"
_TIED = "the oracle's answer is tied, among too many vertices to list"
_HIDDEN_GAIN = Reason(Cause.FEW_DIGITS, "the rounding of f could hide what the step should gain")
_NOISE_UNSEEN = Reason(Cause.NOT_RECORDED, "the iterates do not show the noisy gradients")
# A recording that stops above this share of its first gap has not converged.
_CONVERGED = 1e-3
# At this multiple of its tolerance, a gap makes a move show its vertices.
_LEGIBLE_GAP = 256
# Other multiples of a tolerance: a gap that is as good as none, a gain of which a small loss would show,
# and a move of which a tenth would.
_SPENT_GAP, _CLEAR_GAIN, _CLEAR_MOVE = 16, 8, 40


class Walk:
    """A follower with memory is lost at the first step that it cannot follow.

    `is_astray` says that the trace does not begin at the start, which such a follower relies on.
    """

    def __init__(self, trace: Trace, *, is_astray: bool = False) -> None:
        moves = MOVES[trace.method]
        self._follower: CorrectionFollower | SegmentFollower
        if isinstance(moves, Correction):
            self._follower = CorrectionFollower(trace, moves)
        else:
            self._follower = SegmentFollower(moves(trace))
        self._lost: Reason | None = None
        if is_astray and self._follower.has_memory:
            self._lost = AFTER_A_FAULT
        self._has_converged = False
        # Until a step shows otherwise, a search may have a closed form. The guard has other runs to tell by.
        self._compares_values = trace.steps is not None and trace.rule != "line-search"

    @property
    def idle_steps(self) -> int:
        return 0 if self._lost else self._follower.idle_steps

    def follow(self, now: Transition) -> None:
        """Raises Fault, or Undecided, or NotApplicable where the step tests nothing."""
        has_memory = self._follower.has_memory
        if has_memory and now.from_optimum and not _is_legible(now):
            self._lose(TOO_COARSE)  # all vertices of the optimal face tie, so no weight can be inferred
        if self._lost:
            # The gap may grow again, but these methods are held to descent, so the error does not.
            self._has_converged |= now.from_optimum and is_sharp(now, _hidden_gap(now))
            if self._has_converged:
                raise NotApplicable(AT_OPTIMUM)
            raise Undecided(*self._lost)
        if _rests_at_optimum(now):
            raise lost_in_rounding(now)
        try:
            self._follow(now)
        except Undecided as error:
            if not has_memory:
                raise
            self._lose(error.reason)
            self.follow(now)
        if not now.trace.tolerance.resolves(now.t, now.radius):
            raise Undecided(*TOO_COARSE)
        if not is_scheduled(now.trace.rule) and not _stands_clear(now):
            raise lost_in_rounding(now)
        if now.needed_noise:
            self._weigh_noise(now)

    def ends_here(self) -> bool:
        """The built-in methods never end."""
        return False

    def _weigh_noise(self, now: Transition) -> None:
        """A step that only the rounding of f explains is judged where most other steps would have failed."""
        if now.gain > _CLEAR_GAIN * now.noise:
            if now.is_still:
                raise Undecided(*_HIDDEN_GAIN)
            self._compares_values = True
            return
        if now.from_optimum:
            raise lost_in_rounding(now)
        is_spent = self._compares_values or now.gain <= now.noise / _CLEAR_GAIN
        if is_spent and is_sharp(now, now.noise):
            raise NotApplicable(AT_OPTIMUM)
        raise Undecided(*_HIDDEN_GAIN)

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
            if fault.check == FEASIBLE or self._follower.is_certain(now, fault):
                raise
            detail = _TIED
            if now.trace.steps is None:  # a guard adds up the reasons of many runs
                detail = f"step {now.t} fails {fault.check} with {fault.brief}, but {_TIED}"
            raise Undecided(suspicion(now.trace), detail) from fault
        if now.trace.traits.is_stochastic and now.trace.gradients is None:
            raise Undecided(*_NOISE_UNSEEN)

    def _lose(self, reason: Reason) -> None:
        self._lost = self._lost or reason


def suspicion(trace: Trace) -> Cause:
    """Of what may be a fault. A guard has other problems on which it would show, and a recording has none."""
    return Cause.UNCONFIRMED if trace.steps is None else Cause.AMBIGUOUS


def _stands_clear(now: Transition) -> bool:
    """Whether the gap and the move are well above their tolerances. Of a rest, the move that was due."""
    if now.gap <= CLEAR * now.value:
        return False
    if norm(now.moved) > CLEAR * now.length:
        return True
    size = norm(now.frank_wolfe_direction)
    if now.trace.rule in RULES_WITH_BETA:
        step = parabola_minimum(-now.gap, now.trace.beta * size * size, 1.0)
    else:
        step = min(1.0, 2 * now.gain / now.gap)
    return bool(step * size > _CLEAR_MOVE * now.length)


def _hidden_gap(now: Transition) -> float:
    """How much of the gap would be excused for the sake of the tolerance."""
    return now.value + min(now.gap, _SPENT_GAP * now.value)


def is_sharp(now: Transition, error: float) -> bool:
    """Whether what this error hides is as good as none. A recording must also have come most of the way."""
    trace = now.trace
    if trace.steps is None and now.gap > _CONVERGED * trace.first_gap:
        return False
    return trace.tolerance.is_sharp(now.t, now.radius, error)


def lost_in_rounding(now: Transition) -> NotApplicable | Undecided:
    """For a step that the tolerance hides. Either the run has converged, or it has too few digits."""
    if (now.from_optimum or now.gap <= _SPENT_GAP * now.value) and is_sharp(now, _hidden_gap(now)):
        return NotApplicable(AT_OPTIMUM)
    return Undecided(*TOO_COARSE)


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

"""Which moves another code of a built-in method may make, as far as its iterates show them."""

from fwtheory.traces.moves.active_sets import AwayMoves, BlendedMoves, PairwiseMoves
from fwtheory.traces.moves.base import Correction, Moves
from fwtheory.traces.moves.conjugate import ConjugateMoves
from fwtheory.traces.moves.dicg import DicgMoves
from fwtheory.traces.moves.frank_wolfe import NepMoves, NoisyMoves, NoisyNepMoves
from fwtheory.traces.moves.lazy import LazyMoves

# These methods leave more open than the oracle's ties: the step of a rule, a threshold, an inner solver.
# A method that is not here is asked itself, by running its generator along the trace.
MOVES: dict[str, type[Moves] | Correction] = {
    "fw": Moves,
    "nep-fw": NepMoves,
    "sfw": NoisyMoves,
    "nep-sfw": NoisyNepMoves,
    "away-fw": AwayMoves,
    "pairwise-fw": PairwiseMoves,
    "blended-pairwise-fw": BlendedMoves,
    "dicg": DicgMoves,
    "lazy-fw": LazyMoves,
    "conjugate-fw": ConjugateMoves,
    "fc-fw": Correction(),
    "nep-fc": Correction(),
    "nep-fc-model": Correction(of_model=True),
}

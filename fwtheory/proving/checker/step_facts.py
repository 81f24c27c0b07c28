"""The model of one step, at any t: what is true of every problem, and of each built-in method and rule.

A fact is a line in a claim's own symbols, so the tests judge each one on exact runs. Proofs for every t
trust these facts, except those that name others as their `grounds`: the solver derives those each time.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from sympy import Eq, Expr, Le, Rational, Symbol

from fwtheory.claims import picked
from fwtheory.claims.claim import Claim, Free, Line
from fwtheory.claims.symbols import (
    D_F,
    D_K,
    D_L,
    C_f,
    D_star,
    alpha,
    beta,
    delta,
    delta_inv,
    dist,
    dot,
    eta,
    gap,
    grad,
    h,
    h_1,
    h_next,
    n_active,
    n_good,
    norm,
    pair_gap,
    quantity,
    r_inner,
    rho,
    shift,
    sigma,
    step,
    t,
    v,
    vector,
    x,
    x_next,
    x_star,
)
from fwtheory.claims.tightness import written_out
from fwtheory.formulas.notation import STANDARD, VECTORS, key_of
from fwtheory.formulas.other_steps import after
from fwtheory.formulas.schedules import parse_schedule
from fwtheory.methods.registry import find_method, plain_name, schedule_of_rule
from fwtheory.methods.rules import ESTIMATE_GROWTH
from fwtheory.proving.checker.terms import OutsideModel

# No proof covers a linear f with β = 0, or a set of one point.
SCOPE = (beta > 0, D_K > 0)
_SEARCHED_RULES = ("line-search", "short")
_GAIN = h - h_next
# The points of the optimal face that proofs pick, with a symbol for a claim that does not name them itself.
_FACE_POINTS = {
    picked.best_answer: vector("model u", "the best vertex of the optimal face for line 4", display="u"),
    picked.destination: vector("model z", "the point to which the weight R moves", display="z"),
    picked.steepest_vertex: vector("model w", "the steepest vertex of the optimal face", display="w"),
}
TRIED_ANSWER = vector("model v", "the oracle's answer for one ρ of the search", display="v′")


class Fact(NamedTuple):
    """`relation` holds at each step at which all of `when` do."""

    name: str
    relation: Any
    when: tuple[Any, ...] = ()
    grounds: tuple[str, ...] = ()

    @property
    def line(self) -> Line:
        return Line(self.relation, self.name, self.when, None)


class StepModel(NamedTuple):
    """`definitions` say what η, the step size and x_{t+1} are, where the method and its rule fix them.

    Every fact needs the iterates to lie in the set. So `requires` must be proved, and without the facts.
    """

    facts: dict[str, Fact]
    definitions: dict[Any, Any]
    face_points: tuple[Any, ...]
    requires: tuple[Line, ...] = ()


def _is_share(number: Any) -> tuple[Any, ...]:
    """SymPy would drop 0 ≤ η, though a claim may define η by a formula that is negative."""
    return Le(0, number, evaluate=False), Le(number, 1, evaluate=False)


_SLOPE = dot(grad, x - x_star)
POINT_FACTS = (
    Fact("convexity", h <= _SLOPE),
    Fact("the gap is the steepest slope", gap >= _SLOPE),
    Fact("the gap bounds the error", h <= gap, grounds=("convexity", "the gap is the steepest slope")),
    Fact("the nearest optimum", Eq(dist**2, norm(x - x_star) ** 2)),
    Fact("an optimum has no error", h <= 0, (dist <= 0,)),
    Fact("the optimum is in the set", dist <= D_K),
    Fact("the level set", dist <= D_L, (h <= h_1,)),
    Fact("the first error", Eq(h, h_1), (Eq(t, 1),)),
    Fact("D* is within the face", Le(D_star, D_F)),
    Fact("the face is within the set", Le(D_F, D_K)),
    Fact("the level set is within the set", Le(D_L, D_K)),
    Fact("quadratic growth", Le(alpha * dist**2, 2 * h)),
    Fact("strong convexity", Le(h + sigma * dist**2 / 2, _SLOPE)),
    Fact("σ is at most β", Le(sigma, beta)),
    Fact("C_f is at most βD²", Le(C_f, beta * D_K**2)),
    Fact("the ball about x* fits in the set", 2 * r_inner <= D_K),
    Fact("the far side of the ball about x*", (dist + r_inner) * _SLOPE <= gap * dist),
    Fact("the gradient vanishes at an interior optimum", h <= beta * dist**2 / 2, (r_inner > 0,)),
    Fact("the inverse of δ", Eq(delta * delta_inv, 1), (delta_inv > 0,)),
    Fact("the weights add up to 1", shift <= 1),
)
_SMOOTHNESS = Fact("smoothness", h_next <= h + dot(grad, x_next - x) + beta * norm(x_next - x) ** 2 / 2)
_IN_THE_SET = Fact("the diameter", norm(v - x) ** 2 <= D_K**2)
_LINEAR_ORACLE = Fact("the linear oracle", Eq(dot(grad, x - v), gap))
_ANY_ORACLE = Fact("the answer is in the set", dot(grad, x - v) <= gap)
DESCENT = (Fact("no step raises f", h_next <= h), Fact("f stays below its start", h <= h_1))


def model_of(claim: Claim, method: str, rule: str | None) -> StepModel:
    """Raises OutsideModel for a method that has no facts here, or a claim that changes their meaning."""
    require_plain_meaning(claim)
    if find_method(method).is_own or method not in _MOVES:
        raise OutsideModel(f"it has no facts about a step of {plain_name(method)}")
    facts = {fact.name: fact for fact in (*POINT_FACTS, _SMOOTHNESS, *_MOVES[method](claim, rule))}
    for symbol, value in claim.where.items():
        if isinstance(value, picked.AnyShare):
            name = f"{symbol} is at most 1"
            facts[name] = Fact(name, symbol <= 1)
    definitions = _schedule(claim, rule)
    if method not in ("fw", "nep-fw"):
        return StepModel(facts, definitions, _face_points(claim))
    definitions[x_next] = x + step * (v - x)
    if _is_open_loop(rule):
        definitions[step] = eta
    facts["a step stays on its segment"] = Fact("a step stays on its segment", step <= 1)
    if eta in definitions or isinstance(claim.definitions.get("eta"), Expr | Free):
        requires = tuple(Line(bound, "the schedule lies in [0, 1]") for bound in _is_share(eta))
        return StepModel(facts, definitions, _face_points(claim), requires)
    facts["η is a step size"] = Fact("η is a step size", eta <= 1)  # a run refuses any other
    return StepModel(facts, definitions, _face_points(claim))


def require_plain_meaning(claim: Claim) -> None:
    if not claim.is_plain_run:
        raise OutsideModel("the claim is not about one exact run of its method")
    if claim.beyond_convex_model:
        raise OutsideModel(claim.beyond_convex_model)
    redefined = {key_of(symbol) for symbol in STANDARD.values()} & set(map(key_of, claim.where))
    redefined |= {symbol.name for symbol in claim.where if symbol.name.startswith("model ")}
    if redefined := redefined - {"eta", "rho"}:
        raise OutsideModel(f"the claim gives {min(redefined)} a meaning of its own")


def _is_open_loop(rule: str | None) -> bool:
    return rule == "open-loop" or schedule_of_rule(rule) is not None


def _schedule(claim: Claim, rule: str | None) -> dict[Any, Any]:
    """Nothing where the claim defines η itself, or is about every schedule."""
    if "eta" in claim.definitions or (claim.any_schedule and rule == "open-loop"):
        return {}
    return {eta: (schedule_of_rule(rule) or parse_schedule("2/(t+1)")).expression}


def _picked(claim: Claim, definition: Callable[..., Any], otherwise: Any) -> Any:
    """The claim's symbol for this definition. Where it has none, the facts use one of their own."""
    for symbol, value in claim.where.items():
        if value is definition and (symbol in VECTORS) == (otherwise in VECTORS):
            return symbol
    return otherwise


def _face_points(claim: Claim) -> tuple[Any, ...]:
    return tuple(_picked(claim, definition, symbol) for definition, symbol in _FACE_POINTS.items())


# Steps along a segment.


def _no_worse_than_eta() -> Fact:
    model = eta * dot(grad, v - x) + beta * eta**2 * norm(v - x) ** 2 / 2
    return Fact("the step is no worse than η", h_next <= h + model, _is_share(eta))


def _no_worse_than_short(name: str, slope: Any, curvature: Any, *when: Any) -> Iterator[Fact]:
    """f falls by the most that the parabola with this slope and curvature promises on [0, 1]."""
    yield Fact(f"{name}, if that is a full step", slope - curvature / 2 <= _GAIN, (*when, curvature <= slope))
    is_inside = (Le(0, slope, evaluate=False), slope <= curvature)
    yield Fact(name, slope**2 <= 2 * curvature * _GAIN, (*when, *is_inside))


def _along_segment(rule: str | None) -> Iterator[Fact]:
    if not _is_open_loop(rule):
        yield from DESCENT
    if _is_open_loop(rule) or rule in ("safeguarded", *_SEARCHED_RULES):
        yield _no_worse_than_eta()
    if rule in _SEARCHED_RULES:
        name = "the step is no worse than the short one"
        yield from _no_worse_than_short(name, dot(grad, x - v), beta * norm(v - x) ** 2)


def _frank_wolfe(claim: Claim, rule: str | None) -> Iterator[Fact]:
    yield from (_IN_THE_SET, _LINEAR_ORACLE, *_along_segment(rule))
    if _is_open_loop(rule) or rule in ("safeguarded", *_SEARCHED_RULES):
        grounds = ("the step is no worse than η", _LINEAR_ORACLE.name, _IN_THE_SET.name)
        progress = h_next <= h - eta * gap + beta * eta**2 * D_K**2 / 2
        yield Fact("the progress of a step", progress, _is_share(eta), grounds)
    # The short step minimises a model with β, and may be worse than η by the measure of C_f.
    if _is_open_loop(rule) or rule in ("safeguarded", "line-search"):
        yield Fact("the curvature constant", h_next <= h - eta * gap + eta**2 * C_f / 2, _is_share(eta))
    if rule in _SEARCHED_RULES:
        yield from _no_worse_than_short("the step is no worse than the short one for D", gap, beta * D_K**2)
    if rule == "backtracking":
        name = "the step passed the test of backtracking"
        yield from _no_worse_than_short(name, gap, ESTIMATE_GROWTH * beta * D_K**2)


def _fully_corrective(claim: Claim, rule: str | None) -> Iterator[Fact]:
    yield from _frank_wolfe(claim, "line-search")
    yield Fact("the iterate is optimal over its own vertices", Eq(pair_gap, gap))


def _nep_frank_wolfe(claim: Claim, rule: str | None) -> Iterator[Fact]:
    def score(point: Any) -> Any:
        return dot(grad, point - x) + beta * eta * norm(point - x) ** 2 / 2

    u = _face_points(claim)[0]
    yield from (_IN_THE_SET, _ANY_ORACLE, *_along_segment(rule))
    yield Fact("the nearest extreme point", score(v) <= score(u))
    # x* is a mean of vertices within D* of each other, and so within D*²/2 of x* in mean square.
    yield Fact("x* is a mean of vertices", score(u) <= score(x_star) + beta * eta * D_star**2 / 4)
    if _is_open_loop(rule) or rule in ("safeguarded", *_SEARCHED_RULES):
        grounds = (
            *("the step is no worse than η", "the nearest extreme point", "x* is a mean of vertices"),
            *("convexity", "the nearest optimum"),
        )
        progress = h_next <= (1 - eta) * h + beta * eta**2 * (dist**2 + D_star**2 / 2) / 2
        yield Fact("the progress of a step", progress, _is_share(eta), grounds)


# Methods that keep the weights of their vertices.

_GOOD = after(n_good) - n_good


def _with_weights(rule: str | None) -> Iterator[Fact]:
    yield from (_IN_THE_SET, _LINEAR_ORACLE, *DESCENT)
    yield Fact("the away vertex is no better than x", gap <= pair_gap)
    yield Fact("the start is one vertex", Eq(n_active, 1), (Eq(t, 1),))
    yield Fact("no step comes before the first", n_good <= 0, (Eq(t, 1),))
    yield Fact("some vertex is in use", n_active >= 1)
    yield Fact("a step is good or not", Eq(_GOOD * (1 - _GOOD), 0))
    if rule in _SEARCHED_RULES:
        name = "from a vertex, the step is no worse than the short one"
        yield from _no_worse_than_short(name, gap, beta * D_K**2, n_active <= 1)


def _away_or_blended(claim: Claim, rule: str | None) -> Iterator[Fact]:
    """Each takes the steeper of two directions, whose slopes add up to at least the pairwise gap.

    A step that stops short of its segment's end is as good as the short step on the whole line.
    """
    yield from _with_weights(rule)
    yield Fact(
        "a good step may add a vertex, and any other drops one", after(n_active) <= n_active + 2 * _GOOD - 1
    )
    if rule in _SEARCHED_RULES:
        is_good = _GOOD >= 1
        yield from _no_worse_than_short("a good step gains what the gap allows", gap, beta * D_K**2, is_good)
        inside = (pair_gap - gap) ** 2 <= 2 * beta * D_K**2 * _GAIN
        yield Fact("a good step within the active set", inside, (is_good, pair_gap > 2 * gap))


def _pairwise(claim: Claim, rule: str | None) -> Iterator[Fact]:
    yield from _with_weights(rule)
    if rule in _SEARCHED_RULES:
        yield Fact("a good pairwise step", pair_gap**2 <= 2 * beta * D_K**2 * _GAIN, (_GOOD >= 1,))


# Algorithm 2.


def _algorithm_2(claim: Claim, rule: str | None) -> Iterator[Fact]:
    yield from (_IN_THE_SET, _ANY_ORACLE, *DESCENT)
    weight = next((symbol for symbol in claim.where if key_of(symbol) == "R"), None)
    if weight is None or "rho" not in claim.definitions:
        return
    _, z, w = _face_points(claim)
    suffices = (shift <= weight, weight <= 1)
    yield Fact("z is in the optimal face", norm(z - x_star) ** 2 <= D_F**2, suffices)
    yield Fact("w is in the optimal face", norm(w - x_star) ** 2 <= D_F**2)
    yield Fact("w is the steepest in the optimal face", dot(grad, w - z) <= 0, suffices)
    if not claim.allows_search:
        yield from _corrective_step("", _Call(v, rho, eta), weight, z, w, suffices)
        return
    searching = _picked(claim, picked.is_searching, quantity("model searching", "1 where ρ is searched for"))
    yield from _corrective_step("", _Call(v, rho, eta), weight, z, w, (searching <= 0, *suffices))
    # The search tries 1, ½, ¼, …, and stops once no smaller ρ could change the answer. So for any share
    # in [0, 1] it tries a ρ between a half and the whole of share · R, and keeps a step that is no worse.
    share, tried = _at_defaults(eta, claim), Symbol("model eta", real=True)
    applies = (searching > 0, *suffices, *_is_share(share))
    yield Fact("the search tries a ρ that is small enough", tried <= share, applies)
    yield Fact("the search tries a ρ that is large enough", share <= 2 * tried, applies)
    call = _Call(TRIED_ANSWER, tried * weight, tried)
    yield from _corrective_step("in the search, ", call, weight, z, w, applies)


def _at_defaults(symbol: Any, claim: Claim) -> Any:
    formula = written_out(symbol, claim.definitions)
    for each in formula.free_symbols:
        if isinstance(free := claim.definitions.get(key_of(each)), Free):
            formula = formula.xreplace({each: Rational(str(free.default))})
    return formula


class _Call(NamedTuple):
    """The oracle's `answer` for the penalty `rho`, and the `share` of the way to x* that is then taken."""

    answer: Any
    rho: Any
    share: Any


def _corrective_step(
    prefix: str, call: _Call, weight: Any, z: Any, w: Any, when: tuple[Any, ...]
) -> Iterator[Fact]:
    """Moving the weight R from x_t to z gives x*. Moving it to the answer instead stays within the hull."""
    answer, penalty, share = call
    back, out = x_star - weight * z - (1 - weight) * x, weight * (answer - x)
    score = dot(grad, answer - z) + beta * penalty * norm(answer - x) ** 2
    mean_distance = dist**2 + 2 * dot(x_star - x, z - x_star) + D_F**2
    is_penalty = (*when, Le(0, penalty, evaluate=False))
    against_w = score + dot(grad, z - w) <= beta * penalty * norm(w - x) ** 2
    yield Fact(f"{prefix}the answer is no worse than w", against_w, is_penalty)
    name = f"{prefix}the answer is no worse than the vertices that make up z"
    yield (oracle := Fact(name, score <= beta * penalty * mean_distance, is_penalty))
    slope = weight * dot(grad, answer - z) - _SLOPE  # along back + out
    model = share * slope + beta * share**2 * norm(back + out) ** 2 / 2
    name = f"{prefix}the correction is no worse than a point of the hull"
    yield (hull := Fact(name, h_next <= h + model, (*when, *_is_share(share))))

    yield (square := Fact(f"{prefix}a square", Le(0, norm(back - out) ** 2, evaluate=False)))
    parallelogram = norm(back + out) ** 2 <= 2 * norm(back) ** 2 + 2 * weight**2 * norm(answer - x) ** 2
    yield (split := Fact(f"{prefix}the square of a sum", parallelogram, (), (square.name,)))
    squares = 3 * dist**2 / 2 + 4 * weight**2 * D_F**2
    way_back = norm(back) ** 2 + weight**2 * mean_distance <= squares
    grounds: tuple[str, ...] = ("z is in the optimal face", "the nearest optimum")
    yield (returning := Fact(f"{prefix}the way back to x*", way_back, when, grounds))

    applies = (*when, *_is_share(share), Eq(penalty, share * weight, evaluate=False))
    kept, curvature = (1 - share) * h, share**2 * beta
    moved = share * weight * dot(grad, answer - z) + curvature * weight**2 * norm(answer - x) ** 2
    bound = kept + curvature * norm(back) ** 2
    grounds = (hull.name, split.name, "convexity")
    yield (
        first := Fact(f"{prefix}the error after the correction", h_next <= bound + moved, applies, grounds)
    )
    bound += curvature * weight**2 * mean_distance
    yield (
        second := Fact(
            f"{prefix}the error after the oracle", h_next <= bound, applies, (first.name, oracle.name)
        )
    )
    progress = h_next <= kept + curvature * squares
    yield Fact(f"{prefix}the progress of a step", progress, applies, (second.name, returning.name))


_MOVES: dict[str, Callable[[Claim, str | None], Iterator[Fact]]] = {
    "fw": _frank_wolfe,
    "fc-fw": _fully_corrective,
    "nep-fw": _nep_frank_wolfe,
    "nep-fc": _algorithm_2,
    "nep-fc-model": _algorithm_2,
    "away-fw": _away_or_blended,
    "blended-pairwise-fw": _away_or_blended,
    "pairwise-fw": _pairwise,
}

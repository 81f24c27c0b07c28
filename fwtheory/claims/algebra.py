"""Steps of a proof that are pure algebra, as claims. Their constants are read from the catalogue."""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy
from flint import fmpq

from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import catalogue, find_claim
from fwtheory.claims.claim import Claim, Setting
from fwtheory.claims.frames import Frame, Run
from fwtheory.claims.reasoning.argument import argue
from fwtheory.claims.symbols import quantity
from fwtheory.exact.arrays import ONE, ZERO
from fwtheory.exact.real import Number
from fwtheory.formulas.compiling import comparison
from fwtheory.formulas.notation import LENGTHS, key_of
from fwtheory.runtime.errors import Cause, NotApplicable, Undecided

PROVED, TESTED = "the step was proved", "the step was only tested"
_POINTS_BEFORE_A_PROOF, _POINTS_OF_A_TEST = 12, 200

defect = quantity("defect", "by how much a step of the proof fails at a sampled point", signed=True)
by_proof = quantity("by_proof", "1 where the step was proved, and 0 where it was only sampled")


class Same(NamedTuple):
    """An identity, for all positive values of its symbols."""

    left: Any
    right: Any


class AtMost(NamedTuple):
    """An inequality, for all positive values of its symbols."""

    left: Any
    right: Any


class Follows(NamedTuple):
    """The statement of a claim follows from its lines and definitions."""

    claim: Claim


Goals = Iterator[Same | AtMost]


class Statements(NamedTuple):
    """What a step may read of the claims."""

    claims: Mapping[str, Claim]

    def claim(self, name: str) -> Claim:
        return find_claim(f"gw21/{name}" if "/" not in name else name, dict(self.claims))

    def bound(self, name: str, index: int = 0) -> Any:
        return self.claim(name).relations[index].rhs

    def where(self, name: str, symbol: Any) -> Any:
        return self.claim(name).where[symbol]


class ProofStep(NamedTuple):
    """Unless it is `only_tested`, a step that SymPy cannot prove is undecided."""

    title: str
    goals: Callable[[Statements], Iterable[Same | AtMost | Follows]]
    only_tested: bool = False


def by_its_lines(name: str, title: str) -> ProofStep:
    """The step that needs no writing out, since it is the claim's `argument`."""
    return ProofStep(title, lambda read: [Follows(read.claim(name))])


def outermost(expression: Any, kind: Any) -> Any:
    for part in sympy.preorder_traversal(expression):
        if isinstance(part, kind):
            return part
    raise Undecided(Cause.OUTSIDE_MODEL, f"the proof expects a {kind.__name__} in {expression}")


def arm(expression: Any, kind: Any, symbol: Any = None) -> Any:
    """With its outermost Min or Max replaced by the term that has `symbol`, or else by the constant one."""
    choice = outermost(expression, kind)
    terms = [term for term in choice.args if (term.is_number if symbol is None else term.has(symbol))]
    if len(terms) != 1:
        raise Undecided(
            Cause.OUTSIDE_MODEL, f"the proof expects {choice} to have one term with {symbol or 'no symbol'}"
        )
    return expression.xreplace({choice: terms[0]})


def in_case(expression: Any, index: int) -> Any:
    """With its outermost Piecewise replaced by one of the cases."""
    cases = outermost(expression, sympy.Piecewise)
    return expression.xreplace({cases: cases.args[index].expr})


def without_ceiling(expression: Any) -> Any:
    rounded = outermost(expression, sympy.ceiling)
    return expression.xreplace({rounded: rounded.args[0]})


def refutation(goals: Iterable[Same | AtMost], points: int) -> Number | None:
    """left − right at a point where a goal provably fails, if sampling finds one."""
    for goal in goals:
        difference = sympy.S.Zero + goal.left - goal.right
        kind = sympy.Eq if isinstance(goal, Same) else sympy.Le
        relation = comparison(kind(difference, 0, evaluate=False))
        for point in _points(sorted(difference.free_symbols, key=str), points):
            value, zero = relation.sides(point, 0)
            if relation.truth_of(value, zero) is False:
                return value  # type: ignore[no-any-return]
    return None


def _points(symbols: Sequence[Any], count: int) -> Iterator[dict[str, fmpq]]:
    draws = random.Random(0)
    for _ in range(count):
        values = {symbol: fmpq(draws.randint(1, 40), draws.randint(1, 40)) for symbol in symbols}
        yield {key_of(symbol): value**2 if symbol in LENGTHS else value for symbol, value in values.items()}


def is_proved(goal: Same | AtMost) -> bool:
    slack = sympy.S.Zero + goal.right - goal.left
    slack = slack.xreplace({s: sympy.Symbol(s.name, positive=True) for s in slack.free_symbols})
    slack = sympy.expand(slack)
    if slack == 0:
        return True
    slack = sympy.factor(slack)
    return bool(slack == 0 or (isinstance(goal, AtMost) and slack.is_nonnegative))


def check_step(step: ProofStep, claims: Mapping[str, Claim]) -> Number:
    """The step's defect, which is 0 where it holds."""
    stated = list(step.goals(Statements(claims)))
    for argument in (argue(each.claim) for each in stated if isinstance(each, Follows)):
        if argument.kind == "gap":
            return ONE
        if argument.kind != "complete":
            raise Undecided(Cause.OUTSIDE_MODEL, f"“{step.title}”: {argument.message}")
    goals = [each for each in stated if not isinstance(each, Follows)]
    try:
        found = refutation(goals, _POINTS_OF_A_TEST if step.only_tested else _POINTS_BEFORE_A_PROOF)
    except NotApplicable as error:
        raise Undecided(Cause.OUTSIDE_MODEL, f"“{step.title}”: {error}") from error
    if found is not None:
        return found
    if not stated or not (step.only_tested or all(map(is_proved, goals))):
        raise Undecided(Cause.OUTSIDE_MODEL, f"SymPy could not prove “{step.title}”")
    return ZERO


class _StepFrame(Frame):
    t: int


@dataclass(frozen=True)
class _Steps(Setting):
    steps: Sequence[ProofStep]

    def frames(self, run: Run) -> Iterator[Frame]:
        number = run.case.inputs.get("step")
        if not (isinstance(number, fmpq) and number.q == 1 and 1 <= number <= len(self.steps)):
            raise NotApplicable(f"it needs a step of the proof from 1 to {len(self.steps)}, not a problem")
        step = self.steps[int(number) - 1]
        frame = _StepFrame(defect=check_step(step, catalogue()), by_proof=fmpq(int(not step.only_tested)))
        frame.t = int(number)
        yield frame


def algebra_claim(*, id: str, title: str, source: str, group: str, steps: Sequence[ProofStep]) -> Claim:
    """Each step is one instance, with its number, from 1, as the input `step`."""
    kinds = {TESTED if step.only_tested else PROVED for step in steps}
    return Claim(
        id=id,
        title=title,
        source=source,
        group=group,
        note=" ".join(f"({number}) {step.title}." for number, step in enumerate(steps, start=1)),
        statement=sympy.Eq(defect, 0),
        evidence_note="Each instance is one step of the proof, with its constants read from the claims.",
        milestones={
            kind: test for kind, test in ((PROVED, by_proof > 0), (TESTED, by_proof < 1)) if kind in kinds
        },
        axes="linear",
        needs_problem=False,
        setting=_Steps(steps),
        known_cases=lambda: [Case(inputs={"step": fmpq(number + 1)}) for number in range(len(steps))],
    )


def algebra_claims(claims: Iterable[Claim]) -> Iterator[Claim]:
    """One for each group, with the `algebra` of its claims in turn. A variant's copy counts once."""
    groups: dict[str, list[Claim]] = {}
    for claim in claims:
        if claim.algebra and all(claim.algebra is not other.algebra for other in groups.get(claim.group, ())):
            groups.setdefault(claim.group, []).append(claim)
    for group, members in groups.items():
        yield algebra_claim(
            id=f"{members[0].id.partition('/')[0]}/algebra-{group.lower().replace(' ', '-')}",
            title=f"The algebra of {group}",
            source=members[0].source.replace(group, f"proof of {group}"),
            group=group,
            steps=[step for claim in members for step in claim.algebra],
        )

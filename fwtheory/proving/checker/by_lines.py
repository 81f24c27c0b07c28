"""Checks a proof for every t that goes line by line.

The proof is a list of deductions. Each names what it shows and what it uses, and holds no formula: those
come from the claim and from the model of a step.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from fwtheory.claims.claim import Claim, Line
from fwtheory.claims.definitions import used
from fwtheory.claims.reasoning.deriving import Derivation, Reasoner
from fwtheory.claims.symbols import eta
from fwtheory.claims.typeset import formula
from fwtheory.formats.json_file import check_keys
from fwtheory.formats.numbers import parse_list
from fwtheory.formats.text import quoted
from fwtheory.formulas.compiling import conjuncts
from fwtheory.proving.checker.citing import cited_lines, require_citable
from fwtheory.proving.checker.coverage import Player, listed
from fwtheory.proving.checker.established import Established, Passage, Rejected
from fwtheory.proving.checker.one_step import OneStep, fact_queries
from fwtheory.proving.checker.step_facts import SCOPE, model_of
from fwtheory.runtime.errors import InputError
from fwtheory.smt.solver import RESOURCES, Solver

AT_ONCE, IN_GENERAL, BY_INDUCTION = WAYS = ("at once", "in general", "by induction")
SUPPOSING = ", where the statement holds"
_REMARK = (
    "It holds for every convex f that is β-smooth on the set's affine hull, with β > 0, and every set of more"
    " than one point on which the statement's constants are defined."
)
Memory: TypeAlias = dict[Any, Derivation | None]


class Deduction(NamedTuple):
    """`way` is one of WAYS. "In general" is at once too, but without the formulas of the claim's `where`."""

    shows: str
    way: str
    uses: tuple[str, ...]


class Deductions:
    """What has been shown so far for one method and rule. `known` begins with the facts and what is cited.

    `memory` is of this claim, whose rules need many of the same deductions.
    """

    def __init__(self, solver: Solver, claim: Claim, player: Player, memory: Memory) -> None:
        self.claim, self.model, self._solver = claim, model_of(claim, *player), solver
        self._memory = memory
        self.one_step = OneStep(claim, self.model)
        self.made: list[Deduction] = []
        self._queries: dict[str, str] = {}
        self._found: dict[str, Derivation] = {}
        self._derived: set[str] = set()

        self.statements = _numbered(
            "statement", [Line(each, when=claim.conditions) for each in claim.relations]
        )
        self.lines = {
            f"line {number}": line._replace(when=conjuncts(line.when))
            for number, line in enumerate(claim.proof, start=1)
        }
        self.conditions = {
            f"condition {condition}": Line(condition)
            for fact in self.model.facts.values()
            for condition in fact.when
        }
        # An induction may use a line that it has shown only for the steps at which the statement holds.
        supposed = (*claim.conditions, *claim.relations)
        weaker = {
            name + SUPPOSING: line._replace(when=(*conjuncts(line.when), *supposed))
            for name, line in self.lines.items()
        }
        self.goals = self.statements | self.lines | self.conditions | weaker

        if claim.expected == "violated":
            raise Rejected("the claim says that it is false")
        for line in self.model.requires:
            self._require(line)
        require_citable(solver, claim, self.model)
        self.known = {name: fact.line for name, fact in self.model.facts.items()}
        self.known |= {name: line for name, line in self.lines.items() if line.cited}

    def _require(self, line: Line) -> None:
        script = self.one_step.query(line, []).script
        if self._solver.decide(script).status != "unsat":
            raise Rejected(f"it cannot be shown that {line.reason} for every t")
        self._queries[f"the schedule has {line.relation}"] = script

    def attempt(self, deduction: Deduction, resources: int = RESOURCES) -> bool:
        """Whether it is valid. If so, what it shows becomes known."""
        shows, way, uses = deduction
        goal, premises = self.goals[shows], [self.known[name] for name in uses]
        if (found := self._decided(way, goal, premises, resources)) is None:
            return False
        self.known[shows], self._found[shows] = goal, found
        self.made.append(deduction)
        return True

    def _decided(self, way: str, goal: Line, premises: list[Line], resources: int) -> Derivation | None:
        formulas = conjuncts([(line.relation, line.when) for line in (goal, *premises)])
        symbols = used(formulas, self.claim.definitions)
        is_of_rule = not symbols.isdisjoint(self.model.definitions.keys() - {eta})
        definitions = {
            key: value for key, value in self.model.definitions.items() if is_of_rule or key == eta
        }
        key = way, goal, tuple(premises), tuple(definitions.items()), resources
        if key not in self._memory:
            if way == BY_INDUCTION:
                # The facts are true, and `require_citable` has found numbers that meet what is cited.
                # So nothing here asks again whether the premises contradict each other.
                if not all(premise in self.goals.values() for premise in premises):
                    premises = [*premises, *map(Line, SCOPE)]
                found = Reasoner(self._solver, self.claim, definitions, premises, resources).derive(goal)
            else:
                script = self.one_step.query(goal, premises, hides_definitions=way == IN_GENERAL).script
                is_unsatisfiable = self._solver.decide(script, resources).status == "unsat"
                found = Derivation("follows" if is_unsatisfiable else "unknown", {"every step": script})
            self._memory[key] = found if found.status == "follows" else None
        return self._memory[key]

    def established(self, player: Player) -> Established:
        """Keeps only the deductions that the statement or a line rests on."""
        if missing := [name for name in (*self.lines, *self.statements) if name not in self.known]:
            raise Rejected(f"it does not show {missing[0]}")
        wanted = {*self.statements, *self.lines}
        for deduction in self.made[::-1]:
            if deduction.shows in wanted:
                wanted |= set(deduction.uses)
            else:
                self.made.remove(deduction)
        for shows, _, uses in self.made:
            for name in uses:
                self._derive_fact(name)
            self._queries |= {
                f"{shows}, {name}": script for name, script in self._found[shows].scripts.items()
            }
        rests_on = [
            f"{line.reason}: {formula(line.relation)['text']}" for line in cited_lines(self.claim).values()
        ]
        return Established([player], list(self._passages()), self._queries, rests_on, [_REMARK])

    def _derive_fact(self, name: str) -> None:
        fact = self.model.facts.get(name)
        if fact is None or not fact.grounds or name in self._derived:
            return
        for ground in fact.grounds:
            self._derive_fact(ground)
        scripts = (query.script for query in fact_queries(fact, self.model))
        script = next((each for each in scripts if self._solver.decide(each).status == "unsat"), None)
        if script is None:
            raise Rejected(f"the solver does not confirm {name}")
        self._derived.add(name)
        self._queries[name] = script

    def _passages(self) -> Iterator[Passage]:
        starts = [self._found[name].start for name in self.statements if self._found[name].start]
        kept = (self._found[name].invariant for name in self.statements)
        stated = [
            formula(own if each is None else each)
            for each, own in zip(kept, self.claim.relations, strict=True)
        ]
        if starts:
            yield Passage("invariant", "The induction on t keeps this bound.", stated)
            steps = "t = 1" if max(starts) == 1 else f"each t up to {max(starts)}"
            yield Passage("base", f"At {steps} it follows from the lines below, wherever it is asserted.")
        for number, line in cited_lines(self.claim).items():
            yield Passage("step", f"Line {number} is cited: {line.reason}.", [formula(line.relation)])
        for shows, _, uses in self.made:
            how = "by induction on t" if self._found[shows].start else "at every step"
            grounds = listed([name if name in self.goals else f"“{name}”" for name in uses]) if uses else ""
            words = f"{shows[0].upper()}{shows[1:]} follows {how} from {grounds or 'the definitions'}."
            part = "conclusion" if shows in self.statements else "step"
            yield Passage(part, words, [formula(self.goals[shows].relation)])


def _numbered(stem: str, lines: Sequence[Line]) -> dict[str, Line]:
    if len(lines) == 1:
        return {f"the {stem}": lines[0]}
    return {f"part {number} of the {stem}": line for number, line in enumerate(lines, start=1)}


def check(claim: Claim, players: Sequence[Player], proof: Any, where: str) -> Established:
    """A proof by lines serves one method under one rule."""
    if len(players) != 1:
        raise InputError(f"{where}: expected a proof for one rule")
    deductions = [_read(entry, f"{where}[{i}]") for i, entry in enumerate(parse_list(proof, where))]
    with Solver() as solver:
        return _checked(Deductions(solver, claim, players[0], {}), players[0], deductions)


def _checked(shown: Deductions, player: Player, deductions: Sequence[Deduction]) -> Established:
    for deduction in deductions:
        if deduction.shows not in shown.goals or deduction.shows in shown.known:
            raise Rejected(f"{quoted(deduction.shows)} is nothing that is left to show")
        if unknown := [name for name in deduction.uses if name not in shown.known]:
            raise Rejected(f"{deduction.shows} uses {quoted(unknown[0])}, which is not known by then")
        if not shown.attempt(deduction):
            raise Rejected(f"{deduction.shows} does not follow from what it uses")
    return shown.established(player)


def _read(entry: Any, where: str) -> Deduction:
    check_keys(entry, where, Deduction._fields)
    shows, way, uses = (entry[key] for key in Deduction._fields)
    if not (isinstance(way, str) and way in WAYS):
        raise InputError(f"{where}.way: expected {listed(WAYS, 'or')}")
    if not (isinstance(uses, list) and all(isinstance(name, str) for name in (shows, *uses))):
        raise InputError(f"{where}: expected a name that it shows, and a list of names that it uses")
    return Deduction(shows, way, tuple(uses))

"""Checks claims on one problem with the reference methods: in rationals where it can, and else in floats."""

from collections.abc import Iterator
from functools import partial

from fwtheory.checking.comparison import comparison_tasks
from fwtheory.checking.declared import confirm_declared
from fwtheory.checking.numerical import judge_in_floats
from fwtheory.checking.printed import Printed
from fwtheory.checking.request import Question, Request
from fwtheory.checking.schedule import Found, Task, work_off
from fwtheory.checking.shown_constants import constant_tasks
from fwtheory.checking.verdicts import attempt_at, result_of, unreached, validation, without_run
from fwtheory.claims.case import Case
from fwtheory.claims.catalogue import printed_version
from fwtheory.claims.claim import Claim
from fwtheory.claims.frames import Run
from fwtheory.claims.results import Result
from fwtheory.claims.validation import needs_other_start, require_extreme_start
from fwtheory.constants import Constants
from fwtheory.constants.enclosed import EnclosedConstants, has_exact_constants, suits_rationals
from fwtheory.runtime.budget import Budget
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import NoOracle


def check_reference(request: Request, budget: Budget) -> Iterator[object]:
    confirm_declared(request.problem, request.where)
    problem, tiers = request.problem, _tiers(request)
    tasks = []
    for question in request.questions:
        claim, rule = question.claim, question.rule
        case = Case(problem, question.method or _method_with(rule, claim), rule, request.steps)
        method = case.method or next(iter(claim.methods), None)
        if method in claim.methods and needs_other_start(problem, method):
            if request.is_named or question.method:
                require_extreme_start(problem, method, request.where)
            yield request.marked(question, without_run(claim, NotApplicable("it needs a start at a vertex")))
        else:
            ways = {each: partial(_answer, request, question, case, each) for each in tiers}
            tasks.append(Task(f"checking {claim.id}", [ways[each] for each in tiers]))
            if (printed := printed_version(claim)) and not request.has_several_methods:
                yield Printed(claim.id, unreached(printed))
                ways = {each: partial(_as_printed, claim, printed, case, each) for each in tiers}
                tasks.append(Task(f"checking {printed.id}", [ways[each] for each in tiers]))
    once = list(dict.fromkeys(tiers))
    about = constant_tasks(request.claims, once, everything=not request.is_named)
    if not (request.is_named or request.method or request.rule or request.has_several_methods):
        about += comparison_tasks(once, request.steps)
    # The many claims are not to crowd out what is said of the problem itself.
    ordered = [*tasks, *about] if request.is_named else [*about, *tasks]
    yield from work_off([validation(once, request.where), *ordered], budget)


def _tiers(request: Request) -> list[Constants | EnclosedConstants]:
    """The constants of each round. Only a single claim is worth the wait for rationals on a large problem."""
    problem = request.problem
    exact, enclosed = Constants(problem), EnclosedConstants(problem)
    if not has_exact_constants(problem) or not (request.is_named or suits_rationals(problem)):
        return [enclosed]
    return [enclosed, exact] if problem.objective.is_large else [exact, enclosed, exact]


def _answer(
    request: Request, question: Question, case: Case, constants: Constants | EnclosedConstants
) -> Found:
    found = attempt_at(question.claim, partial(_decide, question.claim, case, constants))()
    return found._replace(
        items=[request.marked(question, each) for each in found.items if isinstance(each, Result)]
    )


def _as_printed(repair: Claim, printed: Claim, case: Case, constants: Constants | EnclosedConstants) -> Found:
    found = attempt_at(printed, partial(_decide, printed, case, constants))()
    return found._replace(
        items=[Printed(repair.id, each) for each in found.items if isinstance(each, Result)]
    )


def _decide(claim: Claim, case: Case, constants: Constants | EnclosedConstants) -> Result:
    if isinstance(constants, EnclosedConstants):
        try:
            return judge_in_floats(claim, case, constants)
        except NoOracle:
            raise NotApplicable("its method needs the set's `nep`") from None
    return result_of(Run(claim, case, constants=constants))


def _method_with(rule: str | None, claim: Claim) -> str | None:
    return next((name for name in claim.methods if rule and claim.allows(name, rule)), None)

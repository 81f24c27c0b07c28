"""Shares a budget among tasks, each of which may have several ways to its answer."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple, TypeAlias

from fwtheory.runtime.budget import Budget, Stage, within
from fwtheory.runtime.errors import Undecided

# One task may take a quarter of its round's time, so that those after it get their turn.
_TURNS = 4


class Found(NamedTuple):
    """What is not final stands only until a later attempt settles the task."""

    items: Sequence[object]
    is_final: bool = True


Attempt: TypeAlias = Callable[[], Found]


@dataclass
class Task:
    """The attempts come in the order of preference. One is listed twice to give it the time left over."""

    title: str
    attempts: list[Attempt]
    finished: list[Attempt] = field(default_factory=list)


def work_off(tasks: list[Task], budget: Budget) -> Iterator[object]:
    """The items found, in rounds: each task's first attempt, then the second of those still open."""
    while (tasks := [task for task in tasks if task.attempts]) and budget.left:
        window, pending = Budget(budget.left / max(len(task.attempts) for task in tasks)), list(tasks)
        while pending and window.left:
            yield Stage(pending[0].title)
            try:
                for found in within(window.left, partial(_attempted, list(pending), window)):
                    yield from _taken(pending.pop(0), found)
                    yield from [Stage(task.title) for task in pending[:1]]
            except Undecided:  # it overran or died, and the rest get a new process
                with suppress(IndexError):
                    pending.pop(0).attempts.pop(0)
        for task in pending:
            task.attempts.pop(0)


def _attempted(tasks: list[Task], window: Budget) -> Iterator[Found | Stage]:
    for index, task in enumerate(tasks):
        yield Stage(task.title, window.left / min(len(tasks) - index, _TURNS))
        yield task.attempts[0]()


def _taken(task: Task, found: Found) -> Sequence[object]:
    is_news = found.is_final or not task.finished
    task.finished.append(task.attempts[0])
    task.attempts = [] if found.is_final else [each for each in task.attempts if each not in task.finished]
    return found.items if is_news else ()

import os
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from fwtheory.checking.schedule import Found, Task, work_off
from fwtheory.runtime.budget import Budget, OutOfTime, Stage, within
from fwtheory.runtime.errors import InputError, Undecided


def call_within(seconds, work):
    return list(within(seconds, lambda: [work()]))


def never():
    time.sleep(600)


def test_work_that_never_ends_is_stopped_even_from_a_thread():
    with ThreadPoolExecutor(1) as pool, pytest.raises(OutOfTime):
        pool.submit(call_within, 0.2, never).result()


def test_an_error_arrives_as_itself_and_a_death_as_undecided():
    def refuse():
        raise InputError("no")

    with pytest.raises(InputError, match="no"):
        call_within(60, refuse)
    with pytest.raises(Undecided, match="died"):
        call_within(60, lambda: os._exit(1))


def test_a_task_that_overruns_costs_the_others_nothing_and_gets_its_next_attempt():
    tasks = [
        Task("slow", [never, lambda: Found(["rough"])]),
        Task("quick", [lambda: Found(["exact"]), never]),
        Task("open", [lambda: Found(["first"], False), lambda: Found(["second"], False)]),
    ]
    found = [item for item in work_off(tasks, Budget(12)) if not isinstance(item, Stage)]
    assert found == ["exact", "first", "rough"]

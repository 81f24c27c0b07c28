from collections import Counter

import numpy as np

from fwtheory.conformance.scoreboard import Scoreboard
from fwtheory.guard.posing import trace_of
from fwtheory.guard.task import Task
from fwtheory.traces.checks import ORACLE, Findings


def test_one_undecided_problem_among_many_is_no_pass():
    vertices = np.array([[0.0], [1.0]])
    data = {"Q": np.eye(1), "c": np.ones(1), "start": vertices[1], "beta": 1.0}
    trace = trace_of(Task(method="fw", rule="open-loop", steps=1, vertices=vertices, **data), vertices[::-1])
    board = Scoreboard([ORACLE], [])
    for _ in range(100):
        board.add(trace, Findings(passed=Counter({ORACLE: 1})))
    assert board.check_results()[0].verdict == "holds"
    board.add(trace, Findings(undecided={ORACLE: "too many ties"}))
    assert board.check_results()[0].verdict == "undecided"

import numpy as np

from fwtheory.conformance.scoreboard import Scoreboard
from fwtheory.guard.posing import trace_of
from fwtheory.guard.task import Task
from fwtheory.traces.checks import ORACLE, TOO_COARSE, Findings


def test_a_pass_needs_nine_problems_in_ten():
    vertices = np.array([[0.0], [1.0]])
    data = {"Q": np.eye(1), "c": np.ones(1), "start": vertices[1], "beta": 1.0}
    trace = trace_of(Task(method="fw", rule="open-loop", steps=1, vertices=vertices, **data), vertices[::-1])
    board = Scoreboard([ORACLE], [])
    judged, coarse = Findings(), Findings()
    judged.hold([ORACLE])
    coarse.leave_open([ORACLE], TOO_COARSE)
    for findings in [judged] * 9 + [coarse]:
        board.add(trace, findings)
    (result,) = board.check_results()
    assert result.verdict == "holds"
    assert result.ledgers[0]["text"] == "9 of 10 problems judged; 1 open: too few digits"
    board.add(trace, coarse)
    assert board.check_results()[0].verdict == "undecided"

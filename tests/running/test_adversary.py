import json

import numpy as np
import pytest

from fwtheory import InputError, adversary, run
from fwtheory.cli import main
from fwtheory.guard.adversary import adversary_results
from fwtheory.guard.subjects import Subject
from fwtheory.guard.testing import plan_of_method


def frank_wolfe(grad, lmo, start, steps):
    x = start
    yield x
    for t in range(1, steps + 1):
        x = x + 2 / (t + 1) * (lmo(grad(x)) - x)
        yield x


def tidying(grad, lmo, start, steps):
    """Drops the oracle's ones wherever the gradient is 0, which is more than a linear oracle tells."""
    return frank_wolfe(grad, lambda g: lmo(g) * (g != 0), start, steps)


def algorithm_1(task, length=1):
    x = task.start
    yield x
    for t in range(1, task.steps + 1):
        eta = 2 / (t + 1)
        direction = task.nep(x - task.grad(x) / (task.beta * eta)) - x
        if direction.any():
            x = x + length * np.clip(-task.grad(x) @ direction / (direction @ direction), 0, 1) * direction
        yield x


def played(function, method, rule=None):
    [result] = adversary_results(Subject(function), plan_of_method(method, rule, {}))
    return result


def test_the_oracle_always_minimises():
    game, random = adversary(30, 2), np.random.default_rng(0)
    for direction in random.integers(-1, 2, (200, 30)) * (random.random((200, 30)) < 0.3):
        vertex = game.lmo(direction)
        assert set(vertex) <= {0, 1}
        assert vertex @ direction == direction.clip(max=0).sum()


def test_the_game_holds_back_frank_wolfe_each_time_that_it_is_played():
    game = adversary(10_000, 1)
    assert game.horizon == 99
    for _ in range(2):
        assert min(map(game.f, frank_wolfe(game.grad, game.lmo, game.start, game.horizon))) >= 1 / 4


def test_the_reference_methods_play_it():
    game = adversary(103, 2)
    errors = {
        method: [game.f(x) for x in run(game.problem, method, steps=game.horizon - 1, exact=False).x]
        for method in ("fc-fw", "pairwise-fw", "nep-fw")
    }
    assert 0.25 <= min(errors["fc-fw"]) < 0.3
    assert min(errors["pairwise-fw"]) >= 0.25 > min(errors["nep-fw"])


@pytest.mark.parametrize(("dim", "m"), [(2, 1), (10, 9), (10, 0), (10.5, 1)])
def test_a_game_needs_room(dim, m):
    with pytest.raises(InputError):
        adversary(dim, m)


def test_the_guard_tells_frank_wolfe_from_a_code_that_leaves_the_hull():
    honest, cheating = played(frank_wolfe, "fw"), played(tidying, "fw")
    assert (honest.claim, honest.verdict, honest.instances) == ("gw21/theorem-2", "holds", 4)
    assert cheating.verdict == "violated"
    assert "adversary(11, 1)" in cheating.message
    assert played(tidying, "any").verdict == "not-applicable"


def test_algorithm_1_must_escape():
    assert played(algorithm_1, "nep-fw", "line-search").verdict == "holds"
    assert played(lambda task: algorithm_1(task, 0.001), "nep-fw", "line-search").verdict == "violated"


def test_what_does_not_play_is_no_pass():
    assert (
        played(lambda grad, start, steps: frank_wolfe(grad, lambda g: g < 0, start, steps), "fw").verdict
        == "undecided"
    )
    assert "ZeroDivisionError" in played(lambda lmo, start: 1 / 0, "fw").message
    for function in (lambda vertices, start: [start], lambda task: task.vertices, ["true"]):
        with pytest.raises(InputError, match="only through lmo or nep"):
            played(function, "fw")


def test_the_command_adds_the_game_to_its_checks(capsys):
    command = ["guard", "--method", "fw", "--examples", "2", "--json", "--adversary"]
    assert main([*command, "--python", f"{__file__}:tidying"]) == 1
    verdicts = {each["claim"]: each["verdict"] for each in json.loads(capsys.readouterr().out)["results"]}
    assert verdicts["gw21/theorem-2"] == "violated"

"""Every name, argument, field, command, flag and claim id of a release is still there."""

from pathlib import Path

import pytest
from commands.surface import facts

from fwtheory import Claim, Sample, strategies, verify
from fwtheory.symbols import gap, h

RELEASES = sorted((Path(__file__).parent.parent / "data" / "releases").glob("*.txt"))


def breaks(released, present):
    """What is gone, and what an old name now needs and did not."""
    names = {fact.split()[0] for fact in released}
    lost = [fact for fact in released if fact not in present and " needs " not in fact]
    needed = [fact for fact in present if " needs " in fact and fact.split()[0] in names]
    return lost + [fact for fact in needed if fact not in released]


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_a_release_keeps_working(release):
    pytest.importorskip("copt")  # the adapters are among the names
    pytest.importorskip("ot")
    released = release.read_text(encoding="utf-8").splitlines()
    assert "fwtheory.check takes the keyword method" in released
    assert breaks(released, facts()) == []


def test_a_loss_and_a_new_need_are_noticed():
    assert len(RELEASES) >= 2
    released = ["f exists", "f takes the keyword a", "f needs a"]
    assert breaks(released, ["f exists", "f needs b", "g needs c"]) == ["f takes the keyword a", "f needs b"]


@pytest.mark.parametrize(("least", "is_drawn"), [(3, True), (4, False)])
def test_a_costly_sample_is_left_out_of_a_small_run(least, is_drawn):
    methods, drawn = {"fw": ["open-loop"]}, []
    cases = strategies.cases(methods, strategies.problems(strategies.simplices(max_dim=3)))
    costly = Sample(cases.map(lambda case: drawn.append(case) or case), least_examples=least)
    claim = Claim(id="a", statement=h <= gap, methods=methods, samples=[Sample(cases), costly])
    assert verify(claim, examples=3).verdict == "holds"
    assert bool(drawn) == is_drawn

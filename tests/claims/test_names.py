"""The name of a user's quantity changes nothing."""

import pytest
import sympy

import fwtheory
from fwtheory import Claim, Free, InputError
from fwtheory.claims.quantities import OF_RUN, OF_STEP
from fwtheory.symbols import D_K, beta, dist, dot, gap, grad, h, h_next, norm, quantity, v, x

SQUARE = {"set": {"family": "hypercube", "dim": 2}, "objective": {"diagonal": [1, 2], "c": ["-1/3", "-1/2"]}}
FW = {"fw": ["open-loop"]}
KEYS = sorted({*OF_RUN, *OF_STEP, "rho"})
USED = ("t", "eta", "h", "h_next", "beta", "dist", "gap", "grad", "x", "v", "D_K")


def sides(own):
    everything = dist**2 + h_next + gap + dot(grad, x - v) + D_K**2
    claim = Claim(id="a", statement=everything <= own, where={own: h / (1000 * beta)}, methods=FW)
    [result] = fwtheory.check(SQUARE, claim, steps=2)
    return result.witness["violation"]["left"], result.witness["violation"]["right"]


@pytest.mark.parametrize("make", [quantity, sympy.Symbol])
@pytest.mark.slow
def test_no_key_of_a_frame_can_be_replaced(make):
    expected = sides(make("other"))
    for name in KEYS:
        if name in USED:
            with pytest.raises(InputError, match=f"called {name}, and so is a standard one"):
                sides(make(name))
        else:
            assert sides(make(name)) == expected, name


def test_a_false_statement_is_not_proved_for_its_name():
    own = quantity("dist_sq")
    claim = Claim(id="a", statement=dist**2 <= own, where={own: h / (1000 * beta)}, methods=FW)
    assert fwtheory.prove(claim, steps=1).verdict == "violated"


@pytest.mark.parametrize(("name", "value"), [("D_K_sq", D_K**2), ("gradient", norm(grad))])
def test_a_quantity_may_be_named_for_what_it_is(name, value):
    own = quantity(name)
    claim = Claim(id="a", statement=own <= 2 * value, where={own: value}, methods=FW)
    assert fwtheory.check(SQUARE, claim, steps=2)[0].verdict == "holds"


def test_a_quantity_called_h_leaves_the_next_error_alone():
    own = quantity("h")
    claim = Claim(id="a", statement=h_next <= own, where={own: 0}, methods=FW)
    assert fwtheory.check(SQUARE, claim, steps=2)[0].verdict == "violated"


def test_a_free_parameter_is_saved_under_its_name():
    own = quantity("width")
    claim = Claim(id="a", statement=h <= own * gap, where={own: Free(1, 0, 1)}, methods=FW)
    witness = fwtheory.verify(claim, examples=5).witness
    assert list(witness["inputs"]) == ["width"]
    assert fwtheory.replay(witness, claim=claim)[0].verdict == "violated"


def test_an_undefined_symbol_of_a_standard_name_is_the_standard_one():
    error, length, step = sympy.symbols("h D_K t")
    claim = Claim(id="a", statement=(sympy.Eq(error, h), length <= 2 * D_K), when=step >= 2, methods=FW)
    [result] = fwtheory.check(SQUARE, claim, steps=3)
    assert (result.verdict, result.checks) == ("holds", 3)


def test_two_quantities_cannot_share_a_name():
    with pytest.raises(InputError, match="two quantities are called c"):
        Claim(
            id="a", statement=h <= quantity("c"), where={quantity("c"): 1, sympy.Symbol("c"): 2}, methods=FW
        )


@pytest.mark.parametrize("name", ["R_share", "rhos", "dist_sq"])
def test_a_name_changes_nothing_on_a_trace(name):
    own = quantity(name)
    claim = Claim(id="a", statement=h <= own * gap, where={own: Free("1/100", 0, 1)}, methods=FW)
    trace = [[1.0, 1.0], [0.0, 0.0], [2 / 3, 2 / 3]]
    result, *_ = fwtheory.check(SQUARE | {"start": [1, 1]}, claim, rule="open-loop", trace=trace)
    assert (result.claim, result.verdict) == ("a", "violated")

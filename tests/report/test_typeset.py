"""Formulas read as a paper prints them, and still mean what they say."""

import re
from xml.etree import ElementTree

import pytest
import sympy
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st
from sympy import Max, Min, Rational, exp, log, sqrt

from fwtheory import Claim, Free
from fwtheory.claims.catalogue import catalogue
from fwtheory.claims.typeset import formula, presentation
from fwtheory.claims.typeset_marks import displayed, number
from fwtheory.report.mathml import typeset
from fwtheory.symbols import alpha, beta, d, eta, h, quantity, t

C, M, G, nu = sympy.symbols("C M G nu", nonnegative=True)


def latex(expression):
    return formula(expression)["latex"].replace(" ", "")


@pytest.mark.parametrize(
    ("expression", "printed"),
    [
        (C * exp(-3 * (t - 1) / (16 * M)), r"C\exp\left(-\frac{3(t-1)}{16M}\right)"),
        (exp(-(t - 1) / 4), r"\exp\left(-\frac{t-1}{4}\right)"),
        (
            sqrt(2 * C * d * nu**2 / alpha * exp(-(t - 1) / (4 * M))),
            r"\sqrt{\frac{2Cd\nu^{2}}{\alpha}\exp\left(-\frac{t-1}{4M}\right)}",
        ),
        (
            Max(Rational(1, 2), beta / alpha * (8 * d * nu**2 + 4)),
            r"\max\left\{\frac{\beta}{\alpha}(4+8d\nu^{2}),\frac{1}{2}\right\}",
        ),
        ((G * (t + 1) / (beta * M)) ** 2, r"\left(\frac{G(t+1)}{\betaM}\right)^{2}"),
        (M * log(t) / t**2 + beta / (2 * (t + 1)), r"\frac{\beta}{2(t+1)}+\frac{M\log(t)}{t^{2}}"),
        (2 * (1 - alpha / beta) ** (t - 1), r"2\left(1-\frac{\alpha}{\beta}\right)^{t-1}"),
        (3 * 2**t, r"3\cdot2^{t}"),
    ],
)
def test_formulas_keep_their_printed_shape(expression, printed):
    assert latex(expression) == printed


@pytest.mark.parametrize(
    ("display", "squared"),
    [
        ("D^*", "D^{*2}"),
        ("D_{ℱ^*}", r"D_{\mathcal{F}^{*}}^{2}"),
        ("f(x_t+1) − f^*", "(f(x_{t+1})-f^{*})^{2}"),
        ("dist(x_t, 𝒳^*)", r"\mathrm{dist}(x_{t},\mathcal{X}^{*})^{2}"),
        ("delta^-1", r"(\delta^{-1})^{2}"),
        ("<b>%", r"(<b>\%)^{2}"),
    ],
)
def test_a_symbol_is_squared_as_a_whole(display, squared):
    mark = displayed(display, number(2))
    assert mark.latex.replace(" ", "") == squared
    assert "b" not in {node.tag for node in ElementTree.fromstring(f"<m>{mark.mathml}</m>").iter()}


def test_the_catalogue_shows_no_internal_symbol():
    for claim in catalogue().values():
        shown = presentation(claim)
        assert not re.search("_slack|rho_share|R_share", str(shown)), claim.id
        assert all("<math" in typeset(each) for each in (*shown["statement"], *shown["definitions"]))


def test_a_free_parameter_is_shown_as_the_range_that_it_spans():
    scale, c = quantity("step_scale", "a share of the usual step"), quantity("c", "a shift")

    def shown(where):
        claim = Claim(id="c", statement=h <= beta, methods={"fw": ["open-loop"]}, where=where)
        return presentation(claim)["definitions"][0]["text"], presentation(claim)["hypotheses"][1:]

    assert shown({eta: scale / t, scale: Free(1, 0, 1)}) == ("0 <= eta <= 1/t", [])
    assert shown({eta: c / (t + c), c: Free(2, 1, 3)}) == ("eta == c/(c + t)", ["any c from 1 to 3"])


VALUES = {"C": 1.3, "M": 0.7, "t": 2.5, "α": 1.9}
_OPERATIONS = [
    lambda a, b, evaluate: sympy.Add(a, b, evaluate=evaluate),
    lambda a, b, evaluate: sympy.Add(a, sympy.Mul(-1, b, evaluate=evaluate), evaluate=evaluate),
    lambda a, b, evaluate: sympy.Mul(a, b, evaluate=evaluate),
    lambda a, b, evaluate: sympy.Mul(a, sympy.Pow(b, -1, evaluate=evaluate), evaluate=evaluate),
    lambda a, b, evaluate: sympy.Mul(sqrt(a, evaluate=evaluate), b, evaluate=evaluate),
    lambda a, b, evaluate: sympy.Pow(a, 2, evaluate=evaluate),
    lambda a, b, evaluate: exp(sympy.Mul(-1, a, evaluate=evaluate), evaluate=evaluate),
]
EXPRESSIONS = st.recursive(
    st.sampled_from([C, M, t, alpha, 1 - t, sqrt(2 * C * M), sympy.Integer(2), Rational(3, 4), Min(C, M)]),
    lambda inner: st.builds(
        lambda f, *rest: f(*rest), st.sampled_from(_OPERATIONS), inner, inner, st.booleans()
    ),
    max_leaves=7,
)


def read(node):
    """The number that a reader would get from the MathML."""
    parts = [child for child in node if child.tag != "mspace"]
    match node.tag:
        case "mn":
            return float(sympy.Rational(node.text))
        case "mi":
            return VALUES.get(node.text, float(sympy.E))
        case "mfrac":
            return read(parts[0]) / read(parts[1])
        case "msup":
            return read(parts[0]) ** read(parts[1])
        case "msqrt":
            return read(parts[0]) ** 0.5
    total, term, function = 0, None, None
    for part in parts:
        if part.text in ("+", "−"):
            total, term = total + (term or 0), 1 if part.text == "+" else -1
        elif part.text in ("exp", "min"):
            function = part.text
        elif part.tag != "mo":
            value = VALUES["M"] if function == "min" else read(part)
            term = (1 if term is None else term) * (float(sympy.E) ** value if function == "exp" else value)
            function = None
    return total + term


@settings(max_examples=250)
@given(EXPRESSIONS)
def test_what_is_printed_has_the_value_of_what_was_stated(expression):
    numbers = {C: 1.3, M: 0.7, t: 2.5, alpha: 1.9}
    try:
        values = [complex(part.subs(numbers)) for part in sympy.preorder_traversal(expression)]
    except (TypeError, OverflowError):
        reject()
    # Hypothesis does not count what is rejected, and fails the test if too much is.
    assume(all(value.imag == 0 and 1e-6 < abs(value) < 1e6 for value in values))
    printed = read(ElementTree.fromstring(formula(expression)["mathml"]))
    assert printed == pytest.approx(values[0].real, rel=1e-7)

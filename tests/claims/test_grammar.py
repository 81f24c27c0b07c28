import math

import pytest
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from fwtheory.claims.symbols import NAMES
from fwtheory.claims.typeset import formula
from fwtheory.formulas.compiling import APPROXIMATE, comparison, compiled
from fwtheory.formulas.parsing import parse_relations as parse_over
from fwtheory.formulas.schedules import parse_schedule
from fwtheory.runtime.errors import InputError, NotApplicable

VALUES = {"h": 0.7, "t": 3.0, "beta": 1.9}


def parse_relations(text, where):
    return parse_over(text, where, NAMES)


def side(text):
    return parse_relations(f"{text} <= 0", "conjecture")[0].lhs


def value(text):
    return compiled(side(text), APPROXIMATE)(VALUES, 0)


def refusal(text):
    with pytest.raises(InputError) as error:
        parse_relations(text, "conjecture")
    assert str(error.value).startswith("conjecture: ") and "\n" not in str(error.value)
    return str(error.value)


def combined(parts):
    def binary(sign, function):
        return st.tuples(parts, parts).map(
            lambda two: (f"({two[0][0]}){sign}({two[1][0]})", function(two[0][1], two[1][1]))
        )

    return st.one_of(
        binary("+", lambda a, b: a + b),
        binary("-", lambda a, b: a - b),
        binary("*", lambda a, b: a * b),
        binary("/", lambda a, b: a / b if abs(b) > 1e-3 else math.nan),
        parts.map(lambda part: (f"-({part[0]})", -part[1])),
        parts.map(lambda part: (f"({part[0]})**2", part[1] ** 2)),
        parts.map(lambda part: (f"max({part[0]}, h)", part[1] * 0 + max(part[1], VALUES["h"]))),
        parts.map(lambda part: (f"sqrt({part[0]})", math.sqrt(part[1]) if part[1] > 1e-3 else math.nan)),
    )


LEAVES = st.sampled_from([*VALUES.items(), ("1", 1.0), ("2", 2.0), ("0.25", 0.25)])
EXPRESSIONS = st.recursive(LEAVES, combined, max_leaves=6).filter(lambda pair: not math.isnan(pair[1]))


@given(EXPRESSIONS)
def test_an_expression_and_its_printed_form_mean_what_python_means(pair):
    text, expected = pair
    assert value(text) == pytest.approx(expected, rel=1e-9, abs=1e-9)
    assert value(formula(side(text))["text"]) == pytest.approx(expected, rel=1e-9, abs=1e-9)


def test_every_name_of_the_interface_is_known():
    names = "t eta h h_next h_1 dist gap d dim_F alpha beta delta mu mu_face D_K D_F D_L D_star"
    assert {symbol.name for symbol in side("+".join(names.split())).free_symbols} == set(names.split())


def test_decimals_are_exact():
    assert side("0.1") == sympy.Rational(1, 10)
    assert side("1e-30") == sympy.Rational(1, 10**30)
    assert side("0.30000000000000000001") == sympy.Rational(3 * 10**19 + 1, 10**20)


@pytest.mark.parametrize("text", ["h/h <= 1", "0/h <= 1", "exp(log(h)) <= 1", "h*h**-1 <= 1"])
def test_nothing_is_cancelled(text):
    relation = comparison(parse_relations(text, "conjecture")[0])
    assert relation.truth({"h": fmpq(1, 2)})
    with pytest.raises(NotApplicable):
        relation.truth({"h": fmpq(0)})


def test_a_relation_that_sympy_could_settle_stays_a_relation():
    assert parse_relations("h >= 0", "conjecture")[0].rel_op == ">="
    assert parse_relations("h < 0", "conjecture")[0].rel_op == "<"


def test_chains_and_conjunctions_give_several_relations():
    relations = parse_relations(" 2 <= t < 5 and\n h > 0", "condition")
    assert [str(relation) for relation in relations] == ["2 <= t", "t < 5", "h > 0"]


def test_a_wrong_name_gets_the_right_ones():
    message = refusal("h <= L/t")
    assert "column 6: 'L'" in message and all(name in message for name in (*NAMES, "sqrt", "max"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("h <= D_K^2", "write ** for a power"),
        ("h ≤ 1", "write <="),
        ("h <= β", "the names are"),
        ("h <= 1 # + t", "'#' is not allowed"),
        ("h <= 2beta", "write an inequality"),
        ("", "write an inequality"),
        ("h", "not a comparison"),
        ("h != 1", "not a comparison"),
        ("h < 1 or h > 2", "not a comparison"),
        ("h <= sin(t)", "'sin' is not a function"),
        ("x <= 1", "has a vector"),
        ("h <= sqrt(x - v)", "has a vector"),
        ("h <= norm(x + 1)", "not a sum of multiples of vectors"),
        ("h <= norm(t)", "not a sum of multiples of vectors"),
        ("h <= dot(x*v, x)", "not a sum of multiples of vectors"),
        ("h <= dot(1/x, x)", "not a sum of multiples of vectors"),
        ("h <= dot(x)", "two arguments"),
        ("h <= sqrt", "not a quantity"),
        ("h <= log(t, 2)", "one argument"),
        ("h <= min(t)", "two or more"),
        ("h <= min(t, key=h)", "not allowed"),
        ("h <= t.real", "not allowed"),
        ("h <= [t][0]", "not allowed"),
        ("h <= (lambda: 1)()", "not allowed"),
        ("h <= 'a'", "not allowed"),
        ("h <= True", "not allowed"),
        ("h <= 1j", "not allowed"),
        ("h <= t % 2", "not allowed"),
        ("h <= 0x10", "not a number"),
        ("h <= 1/0", "divides by zero"),
        ("h <= 0**-1", "undefined"),
        ("h <= log(-1)", "undefined"),
        ("h <= 9**9**9", "limit of ±64"),
        ("h <= t**65", "limit of ±64"),
        ("h <= ((9**60)**60)**60", "multiply to more than"),
        ("h <= (t**t)**t", "multiply to more than"),
        ("h <= exp(exp(exp(9)))", "too large"),
        ("h <= 1e999999999", "beyond the limit"),
        ("h <= " + "-" * 40 + "t", "nests more than"),
        ("h <= " + "(" * 240 + "t" + ")" * 240, "too many nested"),
        ("h <= " + "t+" * 300 + "t", "limit is 500"),
        (None, "expected text"),
    ],
)
def test_what_is_refused_says_why(text, cause):
    assert cause in refusal(text)


def test_the_text_is_never_run(tmp_path):
    mark = tmp_path / "ran"
    refusal(f"h <= open({str(mark)!r}, 'w')")
    assert not mark.exists()


@pytest.mark.parametrize(("text", "expected"), [("t" + "+t" * 200, 603), ("t" + "*t/t" * 100, 3)])
def test_a_long_sum_or_product_does_not_nest(text, expected):
    assert compiled(side(text))({"t": fmpq(3)}, 0) == expected


def test_a_schedule_may_alternate():
    schedule = parse_schedule("(1+(-1)**t)/2")
    assert [schedule.exact(step) for step in (1, 2, 10**6, 10**6 + 1)] == [0, 1, 1, 0]


def test_a_schedule_that_is_too_large_is_not_called_undefined():
    with pytest.raises(InputError, match=r"cannot be computed at t = 7: .* too large"):
        parse_schedule("1/t**t**t")

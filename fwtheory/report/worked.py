"""A counterexample written out as mathematics, to be checked by hand or pasted into a paper."""

import itertools
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpz

from fwtheory.claims.results import Result
from fwtheory.claims.typeset_marks import (
    Mark,
    cases,
    displayed,
    fenced,
    fraction,
    joined,
    number,
    phrase,
    root,
    row,
    scripted,
    sign,
    word,
)
from fwtheory.exact.arrays import to_json
from fwtheory.exact.short import decimal_text
from fwtheory.report import values
from fwtheory.report.saved import entries, mapping
from fwtheory.report.solved import Solved

_MOST_ROWS, _FIRST_ITERATES, _LAST_ITERATES = 12, 4, 3
_EQUALS, _COMMA = sign("="), sign(",")
_GAP = Mark('<mspace width="1em"></mspace>', r"\quad ")
_OPPOSITES = {"<=": ">", ">=": "<", "==": "≠", "!=": "=", "<": "≥", ">": "≤"}
_TEXT_COMMANDS = {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}", "<": "$<$", ">": "$>$"}


class Value(NamedTuple):
    """`symbol` is a formula, and `value` as a witness holds it."""

    symbol: dict[str, str]
    value: Any
    meaning: str


def values_in(violation: dict[str, Any], result: Result) -> list[Value]:
    """A result's notation leaves out the parameters that no formula shows."""
    notation = {entry.get("text"): entry for entry in result.notation}
    stated = " ".join(each.get("text", "") for each in (*result.statement, *result.definitions))
    found = []
    for name, value in mapping(violation.get("values")).items():
        if name in notation:
            found.append(Value(notation[name], value, notation[name].get("meaning", "")))
        elif not notation or name in re.findall(r"\w+", stated):
            found.append(Value(as_formula(displayed(name), name), value, ""))
    return found


def opposite(statement: Any) -> str:
    """The relation that does hold between the sides."""
    match = re.search("[<>=!]=|[<>]", statement) if isinstance(statement, str) else None
    return _OPPOSITES[match[0]] if match else ""


def as_formula(mark: Mark, text: str = "") -> dict[str, str]:
    return {"text": text or mark.latex, "latex": " ".join(mark.latex.split()), "mathml": mark.mathml}


def as_fraction(text: str) -> dict[str, str]:
    return as_formula(_exact(_read(text)), text)


def size_of(text: str) -> float:
    """From 0 to 1, for the shade of an entry."""
    return round(float(min(abs(_read(text)), Fraction(1))), 2)


def problem_lines(case: Solved) -> list[dict[str, str]]:
    """The set, the objective and the optimum, each written out where it is short."""
    optimum = row(displayed("x^*"), _at(case.x_star))
    least = row(displayed("f^*"), _equated(_enclosure(case.f_star)))
    data, in_file = case.problem.objective.describe(), phrase(" is as in the problem file")
    objective = [*_objective(data, len(case.x_star)), *_interpolating(data)] or [row(word("f"), in_file)]
    marks = [*([*_set(case)] or [row(displayed("𝒦"), in_file)]), *objective, optimum, least]
    return [as_formula(mark) for mark in marks]


def iterate_lines(case: Solved) -> list[dict[str, str]]:
    count, marks = len(case.iterates), []
    for index in sorted({*range(min(count, _FIRST_ITERATES)), *range(max(0, count - _LAST_ITERATES), count)}):
        if index == count - _LAST_ITERATES > _FIRST_ITERATES:
            left_out = values.counted(index - _FIRST_ITERATES, "iterate")
            marks.append(row(Mark("<mo>⋮</mo>", r"\vdots"), _GAP, phrase(f"({left_out} left out)")))
        name, point = f"x_{index + case.first}", case.iterates[index]
        value = _equated(_enclosure(case.problem.objective.value(point)))
        marks.append(row(displayed(name), _at(point), _COMMA, _GAP, displayed(f"f({name})"), value))
    return [as_formula(mark) for mark in marks]


def latex_of(result: Result, witness: dict[str, Any], case: Solved | None) -> str:
    """Empty where the violation has no sides. It needs amsmath."""
    violation = mapping(witness.get("violation"))
    left, right = (violation.get(side) for side in ("left", "right"))
    if not (
        values.ends_of(left) and values.ends_of(right) and (relation := opposite(violation.get("statement")))
    ):
        return ""
    lines = (*result.statement, *(mapping(line.get("statement")) for line in result.proof))
    stated = [each for each in lines if each.get("text") == violation["statement"]][:1] or result.statement
    definitions = [
        each for each in result.definitions if "part" not in each or stated[:1] != result.statement[:1]
    ]
    method = " ".join(str(witness[key]) for key in ("method", "rule") if witness.get(key))
    known = [
        f"${entry.symbol.get('latex', '')}{' '.join(_equated(entry.value).latex.split()).join((' ', '$'))}"
        for entry in values_in(violation, result)
    ]
    digits = values.telling_digits(left, right)
    sides = row(_valued(left, digits), sign(relation), _valued(right, digits))
    step = f" at step $t = {violation['step']}$" if isinstance(violation.get("step"), int) else ""
    parts = [
        f"\\paragraph{{A counterexample to {_as_text(result.claim)}.}}",
        *(["Let", _gathered(problem_lines(case))] if case else ["Take the problem in the witness file."]),
        *(
            [f"The method \\texttt{{{_as_text(method)}}} gives", _gathered(iterate_lines(case))]
            if case and method
            else []
        ),
        "The claim is",
        _gathered(stated),
        *(["where", _gathered(definitions)] if definitions else []),
        *(["Here " + ",\n".join(known) + "."] if known else []),
        f"It fails{step}, since its two sides are\n\\[ {as_formula(sides)['latex']}. \\]",
    ]
    return "\n".join(parts)


def _gathered(formulas: Sequence[dict[str, str]]) -> str:
    lines = " \\\\\n".join(f"  {each.get('latex', '')}" for each in formulas)
    return f"\\begin{{gather*}}\n{lines}\n\\end{{gather*}}"


def _as_text(text: str) -> str:
    return re.sub(r"[\\^~<>#$%&_{}]", lambda match: _TEXT_COMMANDS.get(match[0], f"\\{match[0]}"), text)


def _enclosure(value: Any) -> dict[str, Any]:
    return dict.fromkeys(("lo", "hi"), to_json(value))


def _read(value: Any) -> Fraction:
    """Fraction itself refuses text of more than 4,300 digits."""
    return values.rational(value) or Fraction(0)


def _exact(value: Fraction) -> Mark:
    size = number(fmpz(abs(value.numerator)))
    size = size if value.denominator == 1 else fraction(size, number(fmpz(value.denominator)))
    return row(sign("−", prefix=True), size) if value < 0 else size


def _near(value: Fraction, digits: int) -> Mark:
    mantissa, _, power = decimal_text(abs(value), digits).partition("e")
    scale = [sign("·"), scripted(number(10), above=_exact(Fraction(power)))] if power else []
    return row(*[sign("−", prefix=True)] * (value < 0), number(mantissa), *scale)


def _valued(enclosure: Any, digits: int = 7) -> Mark:
    """Exactly where that is short."""
    if isinstance(enclosure, list):
        return _point(enclosure)
    low, high = values.ends_of(enclosure) or (Fraction(0), Fraction(0))
    if low == high and values.is_short(low):
        return _exact(low)
    if low > 0 and (square := values.square_of(low, high)):
        return root(_exact(square))
    if decimal_text(low, digits) != decimal_text(high, digits):
        return fenced(row(_near(low, digits), _COMMA, _near(high, digits)), "[]")
    return _near(low, digits)


def _equated(enclosure: Any) -> Mark:
    text = values.equated(enclosure)
    return row(sign("∈" if text.startswith("from") else text[0]), _valued(enclosure))


def _point(coordinates: Any) -> Mark:
    numbers = [_read(each) for each in coordinates]
    marks = [_exact(number) if values.is_short(number) else _near(number, 7) for number in numbers]
    return marks[0] if len(marks) == 1 else fenced(joined(_COMMA, marks))


def _at(coordinates: Any) -> Mark:
    is_exact = all(values.is_short(_read(each)) for each in coordinates)
    return row(_EQUALS if is_exact else sign("≈"), _point(coordinates))


def _set(case: Solved) -> Iterator[Mark]:
    vertices = case.problem.polytope.vertices
    # Bare braces, between which a line may break.
    opening, closing = (Mark(f'<mo stretchy="false">{brace}</mo>', f"\\{brace}") for brace in "{}")
    if len(vertices) <= _MOST_ROWS:
        yield row(
            displayed("𝒦"), _EQUALS, word("conv"), opening, joined(_COMMA, map(_point, vertices)), closing
        )


def _objective(data: dict[str, Any], dimension: int) -> Iterator[Mark]:
    """Of a quadratic or a Huber loss. The coordinates are u, since x_1 is the first iterate."""
    known = {"Q", "diagonal", "A", "b", "c", "constant", "huber"}
    if not set(data) <= known or len(entries(data.get("A"))) > _MOST_ROWS:
        return
    names = ["u"] if dimension == 1 else [f"u_{index + 1}" for index in range(dimension)]
    letters, one, half = [displayed(name) for name in names], Mark("", ""), Fraction(1, 2)
    terms = []
    for a, b in zip(data.get("A", ()), data.get("b", ()), strict=True):
        residual = fenced(_sum([*zip(map(_read, a), letters, strict=True), (-_read(b), one)]))
        huber = Fraction(1), row(word("phi"), residual)
        terms.append(huber if "huber" in data else (half, scripted(residual, above=number(2))))
    squares = [displayed(name, number(2)) for name in names]
    terms += [(_read(q) / 2, square) for q, square in zip(data.get("diagonal", ()), squares, strict=False)]
    for i, j in itertools.combinations_with_replacement(range(len(data.get("Q", ()))), 2):
        entry = _read(data["Q"][i][j])
        terms.append((entry / 2, squares[i]) if i == j else (entry, row(letters[i], letters[j])))
    terms += zip(map(_read, data.get("c", ())), letters, strict=False)
    terms.append((_read(data.get("constant", 0)), one))
    if not all(values.is_short(coefficient) for coefficient, _ in terms):
        return
    yield row(displayed("f(u)"), _EQUALS, _sum(terms))
    if "huber" in data:
        limit, size = _read(data["huber"]), displayed("|r|")
        inner = _sum([(half, displayed("r", number(2)))]), row(phrase("if "), size, sign("≤"), _exact(limit))
        outer = _sum([(limit, size), (-(limit**2) / 2, one)]), phrase("otherwise")
        yield row(displayed("phi(r)"), _EQUALS, cases([inner, outer]))


def _interpolating(data: dict[str, Any]) -> Iterator[Mark]:
    if not 0 < len(entries(data.get("points"))) <= _MOST_ROWS:
        return
    strength = [_exact(_read(data["convexity"])), phrase("-strongly ")] if "convexity" in data else []
    smooth = (
        _exact(_read(data["smoothness"])),
        phrase("-smooth, "),
        *strength,
        phrase("convex function with"),
    )
    yield row(word("f"), phrase(" is the largest "), *smooth)
    for index, (point, value, gradient) in enumerate(
        zip(data["points"], data["values"], data["gradients"], strict=True), start=1
    ):
        name = f"p_{index}"
        yield joined(
            row(_COMMA, _GAP),
            [
                row(displayed(name), _at(point)),
                row(displayed(f"f({name})"), _equated(dict.fromkeys(("lo", "hi"), value))),
                row(displayed(f"∇f({name})"), _at(gradient)),
            ],
        )


def _sum(terms: Sequence[tuple[Fraction, Mark]]) -> Mark:
    marks: list[Mark] = []
    for coefficient, factor in terms:
        if coefficient:
            marks += [sign("−" if coefficient < 0 else "+", prefix=not marks)] * (
                bool(marks) or coefficient < 0
            )
            marks += (
                [factor] if abs(coefficient) == 1 and factor.latex else [_exact(abs(coefficient)), factor]
            )
    return row(*marks) if marks else number(0)

"""The pieces of a typeset formula, each written in MathML and in LaTeX at once."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
)
GREEK = {
    name: unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.replace('bda', 'da').upper()}"
    )
    for name in _GREEK_NAMES.split()
}
_COMMANDS = {
    **{character: f"\\{name} " for name, character in GREEK.items()},
    **{character: f"\\{character}" for character in "{}%&#$_"},
    **{"≤": r"\le ", "≥": r"\ge ", "≠": r"\ne ", "∈": r"\in ", "−": "-", "·": r"\cdot ", "∞": r"\infty "},
    **{"⟨": r"\langle ", "⟩": r"\rangle ", "‖": r"\| ", "∇": r"\nabla ", "∗": "*", "…": r"\dots "},
    **{"⌈": r"\lceil ", "⌉": r"\rceil ", "⌊": r"\lfloor ", "⌋": r"\rfloor ", "\\": r"\backslash "},
    **{"𝒦": r"\mathcal{K}", "ℱ": r"\mathcal{F}", "𝒳": r"\mathcal{X}", "𝔼": r"\mathbb{E}"},
    **{"≈": r"\approx ", "^": r"\wedge ", "~": r"\sim "},
}
_FUNCTIONS = ("exp", "log", "min", "max", "dim")
_SCRIPT = r"\{[^{}]*\}|[^\s_^(),\[\]‖⟩]+"
_TOKEN = re.compile(rf"([A-Za-z]+|\d+| ?[−+,] |.)(?:_({_SCRIPT}))?(?:\^({_SCRIPT}))?", re.DOTALL)


class Mark(NamedTuple):
    """`is_tall` asks for brackets that stretch."""

    mathml: str
    latex: str
    is_tall: bool = False


THIN_SPACE = Mark('<mspace width="0.17em"></mspace>', "")


def _token(tag: str, text: str, attributes: str = "") -> Mark:
    latex = "".join(_COMMANDS.get(character, character) for character in text)
    return Mark(f"<{tag}{attributes}>{escape(text)}</{tag}>", latex)


def number(value: object) -> Mark:
    return _token("mn", str(value))


def sign(text: str, *, prefix: bool = False) -> Mark:
    mark = _token("mo", text, ' form="prefix"' if prefix else "")
    return mark if prefix else mark._replace(latex=f"{'' if text == ',' else ' '}{mark.latex.strip()} ")


def word(text: str) -> Mark:
    """A letter in italics, or a longer name upright."""
    mark = _token("mi", GREEK.get(text, text))
    if len(text) == 1 or text in GREEK:
        return mark
    return mark._replace(latex=f"\\{text} " if text in _FUNCTIONS else rf"\mathrm{{{mark.latex}}}")


def phrase(text: str) -> Mark:
    return Mark(f"<mtext>{text.replace(' ', chr(160))}</mtext>", rf"\text{{{text}}}")


def row(*marks: Mark) -> Mark:
    mathml, latex = "".join(mark.mathml for mark in marks), "".join(mark.latex for mark in marks)
    return Mark(mathml, latex, any(mark.is_tall for mark in marks))


def joined(separator: Mark, marks: Iterable[Mark]) -> Mark:
    return row(*[piece for mark in marks for piece in (separator, mark)][1:])


def _element(tag: str, *children: Mark) -> str:
    return f"<{tag}>{''.join(f'<mrow>{child.mathml}</mrow>' for child in children)}</{tag}>"


def fraction(above: Mark, below: Mark) -> Mark:
    latex = rf"\frac{{{above.latex.strip()}}}{{{below.latex.strip()}}}"
    return Mark(_element("mfrac", above, below), latex, is_tall=True)


def root(inside: Mark) -> Mark:
    return Mark(_element("msqrt", inside), rf"\sqrt{{{inside.latex.strip()}}}", inside.is_tall)


def fenced(inside: Mark, fences: str = "()") -> Mark:
    left, right = (_token("mo", fence, f' stretchy="{str(inside.is_tall).lower()}"') for fence in fences)
    sizes = (r"\left", r"\right") if inside.is_tall else ("", "")
    latex = f"{sizes[0]}{left.latex}{inside.latex.strip()}{sizes[1]}{right.latex}"
    return Mark(f"<mrow>{left.mathml}{inside.mathml}{right.mathml}</mrow>", latex, inside.is_tall)


def scripted(base: Mark, below: Mark | None = None, above: Mark | None = None) -> Mark:
    scripts = [(symbol, script) for symbol, script in (("_", below), ("^", above)) if script]
    if not scripts:
        return base
    tag = "m" + ("sub" if below else "") + ("sup" if above else "")
    latex = base.latex.strip() + "".join(f"{symbol}{{{script.latex.strip()}}}" for symbol, script in scripts)
    return Mark(_element(tag, base, *(script for _, script in scripts)), latex, base.is_tall)


def cases(rows: Sequence[tuple[Mark, Mark]]) -> Mark:
    cell = '<mtd><mstyle displaystyle="true">{}</mstyle></mtd>'
    table = "".join(
        f"<mtr>{cell.format(value.mathml)}{cell.format(when.mathml)}</mtr>" for value, when in rows
    )
    lines = r" \\ ".join(f"{value.latex} & {when.latex}" for value, when in rows)
    mathml = f"<mrow><mo>{{</mo><mtable>{table}</mtable></mrow>"
    return Mark(mathml, rf"\begin{{cases}} {lines} \end{{cases}}", is_tall=True)


def displayed(display: str, power: Mark | None = None) -> Mark:
    """A symbol's display form, such as "eta_t", "D_{ℱ^*}" or "f(x_t+1) − f^*", raised to `power`."""
    tokens = list(_TOKEN.finditer(display))
    if power and not _takes_power(display, tokens):
        return scripted(fenced(displayed(display)), above=power)
    marks = []
    for token in tokens:
        below, above = (displayed(text.strip("{}")) if text else None for text in token.groups()[1:])
        if power and token is tokens[-1]:
            above = row(above, power) if above else power  # D^{*2}, as the paper has it
        marks.append(scripted(_plain(token[1]), below, above))
    return row(*marks)


def is_sum(display: str) -> bool:
    return bool(re.search(" [−+] ", re.sub(r"[(\[‖⟨].*[)\]‖⟩]", "", display)))


def _takes_power(display: str, tokens: Sequence[re.Match[str]]) -> bool:
    if len(tokens) == 1:
        return tokens[0][3] in (None, "*")
    return display.endswith((")", "‖")) and not is_sum(display)


def _plain(text: str) -> Mark:
    if text.isspace():
        return THIN_SPACE
    if text.isalpha() or text == "∇":
        return word(text)
    if text.isdigit():
        return number(text)
    if len(text) > 1:
        return sign(text.strip())
    text = {"-": "−", "*": "∗"}.get(text, text)
    return _token("mo", text, ' stretchy="false"' if text in "()[]‖⟨⟩|" else "")

"""A search that never leaves a strategy, since it changes only the choices that the strategy is given."""

from collections.abc import Callable
from random import Random
from typing import TypeVar

from hypothesis.strategies import SearchStrategy

from fwtheory.strategies.drawing import CHOICES, Refuted, digest, drawn_from

_Value = TypeVar("_Value")
_CHANGES_AT_ONCE = (1, 1, 2, 3, 5)
_SHRINKING_MOVES = 1500


def steer(
    score: Callable[[_Value], float],
    values: SearchStrategy[_Value],
    attempts: int,
    seed: object,
    *,
    starts: int,
) -> None:
    """Scores `starts` independent values, and then variations of the best.

    Once `score` raises Refuted, it gets simpler values, and raises that again for each that will do.
    Hypothesis's own `target` refuted fewer false bounds in as many trials.
    """
    random, ranked = Random(digest(seed)), list[tuple[float, bytes]]()
    for _ in range(attempts):
        rank = min(int(random.expovariate(0.5)), len(ranked) - 1) if len(ranked) >= starts else None
        choices = b"" if rank is None else _varied(ranked[rank][1], random)
        drawn, choices = drawn_from(values, choices + random.randbytes(CHOICES))
        if not drawn:
            continue
        try:
            value = score(drawn[0])
        except Refuted:
            return _simplify(score, values, choices, random)
        if rank is None:
            ranked.append((value, choices))
        elif value >= ranked[rank][0]:
            ranked[rank] = value, choices
        ranked.sort(key=lambda entry: -entry[0])
    return None


def _varied(choices: bytes, random: Random) -> bytes:
    varied = bytearray(choices)
    for _ in range(random.choice(_CHANGES_AT_ONCE) if choices else 0):
        varied[random.randrange(len(varied))] = random.randrange(random.choice([1, 8, 256, 256]))
    return bytes(varied)


def _simplify(
    score: Callable[[_Value], float], values: SearchStrategy[_Value], choices: bytes, random: Random
) -> None:
    """Fewer and smaller choices make a simpler value."""
    seen = {choices}
    for _ in range(_SHRINKING_MOVES if choices else 0):
        start, length = random.randrange(len(choices)), random.choice(_CHANGES_AT_ONCE)
        middle = random.choice([b"", bytes(length), bytes(byte // 2 for byte in choices[start:][:length])])
        drawn, fewer = drawn_from(
            values, choices[:start] + middle + choices[start + length :] + bytes(CHOICES)
        )
        if drawn and fewer and fewer not in seen and (len(fewer), fewer) < (len(choices), choices):
            seen.add(fewer)
            try:
                score(drawn[0])
            except Refuted:
                choices = fewer

"""The named points of a recorded run from one step on, when nothing is known of how it came there."""

import re

from flint import fmpq

from fwtheory.exact.arrays import ONE, ZERO
from fwtheory.proving.checker.goals import MOST_STEPS, Subject
from fwtheory.proving.checker.recording import ORIGIN, TILT, Call, gradient_at
from fwtheory.proving.checker.sums import Sum, combined, minus


class NoFact(Exception):
    """The name is not that of a point, or of an inequality, that is known here."""


def require(holds: object) -> None:
    if not holds:
        raise NoFact


def step_in(name: str) -> int:
    """Of a point or an atom. Those at x* have none, and give 0."""
    found = re.search(r"[0-9]+", name)
    return int(found[0]) if found else 0


class Stretch:
    """The iterate at `first` is an atom here. What the method remembers from before it raises NoFact.

    Beside the recording's points it has `y3`, which the step η would reach, and `u3`, the vertex that gives
    the gap at x3 where the method does not ask for it. Every point lies in the set.
    """

    def __init__(self, subject: Subject, first: int) -> None:
        self._subject, self._run, self.first = subject, subject.recording, first
        self._points: dict[str, Sum] = {ORIGIN: {}}

    def step(self, word: str) -> int:
        require(re.fullmatch(r"[1-9][0-9]?", word) and self.first <= int(word) <= MOST_STEPS + 1)
        return int(word)

    def point(self, name: str) -> Sum:
        if name not in self._points:
            self._points[name] = self._find_point(name)
        return self._points[name]

    def _find_point(self, name: str) -> Sum:
        letter, t = name[:1], self.step(name[1:].partition(".")[0])
        if name == f"u{t}":
            return {name: ONE}
        if name == f"y{t}":
            eta = self._subject.eta(t)
            return combined((1 - eta, self.point(f"x{t}")), (eta, self.point(f"v{t}")))
        if letter == "v":
            require(any(call.answer == name for call in self._run.step(t).calls))
            return {name: ONE}
        require(name == f"x{t}" or (letter == "z" and name in self._run.step(t).probes))
        self._reach(t)
        return {name: ONE} if name == f"x{self.first}" else self._restated(self._run.places[name])

    def probed_as(self, name: str) -> str:
        """The name under which f and its gradient at this point go."""
        self.point(name)
        probed = self._run.probed_as(name)
        self.point(probed)
        return probed

    def gradient(self, name: str) -> Sum:
        return gradient_at(self.probed_as(name))

    def probes(self, t: int) -> list[str]:
        return self._run.step(t).probes

    def calls(self, t: int) -> list[Call]:
        return [self.call(call.answer) for call in self._run.step(t).calls]

    def call(self, answer: str) -> Call:
        self.point(answer)
        require(answer[0] == "v")
        [call] = (call for call in self._run.step(step_in(answer)).calls if call.answer == answer)
        return call._replace(direction=self._restated(call.direction), centre=self._restated(call.centre))

    def gap_call(self, t: int) -> Call:
        """The linear oracle at the gradient of x_t: the method's own call, if it makes one."""
        gradient = self.gradient(f"x{t}")
        for step in range(max(t - 1, self.first), t + 1):
            for call in self._run.step(step).calls:
                if call.weight is None and call.direction == gradient:
                    return call
        return Call(f"u{t}", gradient)

    def _reach(self, t: int) -> None:
        if t > 1:
            self._run.step(t - 1)

    def _restated(self, vector: Sum) -> Sum:
        """Without the atoms of earlier steps, which may enter only as a multiple of the first iterate."""
        earlier = {atom: factor for atom, factor in vector.items() if self._is_earlier(atom)}
        if not earlier:
            return vector
        start = self._run.places[f"x{self.first}"]
        atom, factor = next(iter(start.items()))
        multiple: fmpq = earlier.get(atom, ZERO) / factor
        require(earlier == combined((multiple, start)))
        return combined((1, minus(vector, earlier)), (multiple, {f"x{self.first}": ONE}))

    def _is_earlier(self, atom: str) -> bool:
        return atom != TILT and step_in(atom) < self.first

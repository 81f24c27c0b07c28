"""Functions that polynomial arithmetic lacks. Each value is a new variable, tied down by true facts.

Every fact is true of the real function, and is conditional on the function's domain. So whatever real
numbers meet a query also meet its script, and "unsat" is a proof. The converse fails for exp, log, powers and
floor, of which the facts say only a part.
"""

from fwtheory.smt.script import ONE, ZERO, Script, all_of, any_of, call, implies, number, product, total


class Functions:
    def __init__(self, script: Script) -> None:
        self._script = script
        self._inverses: dict[str, str] = {}
        self._roots: dict[tuple[str, int], str] = {}
        self._exps = {ZERO: ONE}
        self._logs = {ONE: ZERO}
        self._powers: dict[tuple[str, str], str] = {}
        self._floors: dict[str, str] = {}
        self._factorials: dict[str, str] = {}
        self._wholes = [ZERO]

    def inverse(self, a: str) -> str:
        if a not in self._inverses:
            value = self._inverses[a] = self._script.declare("inverse", of=a)
            self._script.know(any_of(call("=", a, ZERO), call("=", product(a, value), ONE)))
        return self._inverses[a]

    def root(self, a: str, degree: int) -> str:
        if (a, degree) not in self._roots:
            value = self._roots[a, degree] = self._script.declare("root", of=a)
            self._script.know(call(">=", value, ZERO))
            self._script.know(implies(call(">=", a, ZERO), call("=", product(*[value] * degree), a)))
        return self._roots[a, degree]

    def exp(self, a: str) -> str:
        """It is positive, and lies above its tangent at each other argument, 0 among them."""
        if a not in self._exps:
            value = self._script.declare("exp", of=a)
            self._script.know(call(">", value, ZERO))
            for b, other in self._exps.items():
                self._script.know(call(">=", value, product(other, total(ONE, call("-", a, b)))))
                self._script.know(call(">=", other, product(value, total(ONE, call("-", b, a)))))
                if b != ZERO:
                    self._doubled(a, value, b, other)
                    self._doubled(b, other, a, value)
            self._exps[a] = value
            for argument, log in list(self._logs.items())[1:]:  # the tangents tell of log 1
                self._inverse_functions(a, value, argument, log)
        return self._exps[a]

    def log(self, a: str) -> str:
        """It lies below its tangent at each other argument, 1 among them."""
        if a not in self._logs:
            value = self._script.declare("log", of=a)
            for b, other in self._logs.items():
                rise, run = call("-", value, other), call("-", a, b)
                tangents = all_of(call("<=", product(b, rise), run), call("<=", run, product(a, rise)))
                self._script.know(implies(all_of(call(">", a, ZERO), call(">", b, ZERO)), tangents))
            self._logs[a] = value
            for argument, exp in self._exps.items():
                self._inverse_functions(argument, exp, a, value)
        return self._logs[a]

    def power(self, base: str, exponent: str) -> str:
        """Nothing is said of a negative base. As in a run, 0⁰ is 1."""
        if (base, exponent) not in self._powers:
            value = self._script.declare("power", of=f"{base} {exponent}")
            self._script.know(implies(call(">", base, ZERO), call(">", value, ZERO)))
            vanishes = all_of(call("=", base, ZERO), call(">", exponent, ZERO))
            self._script.know(implies(vanishes, call("=", value, ZERO)))
            others = {(base, ZERO): ONE, **self._powers}
            for (other_base, other_exponent), other in others.items():
                if other_base == base:
                    self._powers_in_turn(base, exponent, value, other_exponent, other)
                    self._powers_in_turn(base, other_exponent, other, exponent, value)
            self._powers[base, exponent] = value
        return self._powers[base, exponent]

    def floor(self, a: str) -> str:
        if a not in self._floors:
            value = self._floors[a] = self._script.declare("floor", of=a)
            self._script.know(all_of(call("<=", value, a), call("<", a, total(value, ONE))))
            self.note_whole(value)
        return self._floors[a]

    def factorial(self, a: str) -> str:
        if a not in self._factorials:
            value = self._factorials[a] = self._script.declare("factorial", of=a)
            self._script.know(all_of(call(">=", value, ONE), call(">=", value, a)))
        return self._factorials[a]

    def note_whole(self, value: str) -> None:
        for other in self._wholes:
            self.keep_apart(value, other)
        self._wholes.append(value)

    def keep_apart(self, a: str, b: str) -> None:
        """Two whole numbers are equal, or differ by at least 1."""
        difference = call("-", a, b)
        cases = call("<=", difference, number(-1)), call("=", a, b), call(">=", difference, ONE)
        self._script.know(any_of(*cases))

    def _doubled(self, a: str, exp_a: str, b: str, exp_b: str) -> None:
        self._script.know(implies(call("=", total(a, a), b), call("=", product(exp_a, exp_a), exp_b)))

    def _inverse_functions(self, a: str, exp_a: str, b: str, log_b: str) -> None:
        """exp(a) compares with b as a does with log(b), and with 1/b as a does with −log(b)."""
        reciprocal = self._order(product(exp_a, b), ONE, total(a, log_b), ZERO)
        self._script.know(implies(call(">", b, ZERO), reciprocal))
        self._script.know(implies(call(">", b, ZERO), self._order(exp_a, b, a, log_b)))

    @staticmethod
    def _order(a: str, b: str, c: str, d: str) -> str:
        return all_of(*(call("=", call(sign, a, b), call(sign, c, d)) for sign in "<>"))

    def _powers_in_turn(self, base: str, low: str, at_low: str, high: str, at_high: str) -> None:
        exists = any_of(call(">", base, ZERO), all_of(call("=", base, ZERO), call(">=", low, ZERO)))
        rise, stepped = call("-", high, low), product(base, at_low)
        for least_rise, reference in ((ZERO, at_low), (ONE, stepped)):
            follows = all_of(
                implies(
                    any_of(call("<=", base, ONE), call("=", rise, least_rise)), call("<=", at_high, reference)
                ),
                implies(
                    any_of(call(">=", base, ONE), call("=", rise, least_rise)), call(">=", at_high, reference)
                ),
            )
            self._script.know(implies(all_of(exists, call(">=", rise, least_rise)), follows))

"""Algorithm 1 of Garber and Wolf under the guard: pytest examples/guard"""

from fwtheory.guard import parametrize_with_checks


def nep_frank_wolfe(f, grad, nep, start, beta, steps):
    x = start
    yield x
    for t in range(1, steps + 1):
        eta = 2 / (t + 1)
        vertex = nep(x - grad(x) / (beta * eta))
        x = min(x, x + eta * (vertex - x), key=f)
        yield x


@parametrize_with_checks(nep_frank_wolfe, method="nep-fw")
def test_nep_frank_wolfe(check):
    check()

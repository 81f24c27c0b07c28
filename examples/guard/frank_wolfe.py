"""Frank-Wolfe, as a function for the guard and as a program that speaks its protocol.

fwtheory guard --method fw --python examples/guard/frank_wolfe.py:frank_wolfe
fwtheory guard --method fw -- python examples/guard/frank_wolfe.py
"""

import json
import sys

import numpy as np


def frank_wolfe(grad, lmo, start, steps):
    iterates = [start]
    for t in range(1, steps + 1):
        x = iterates[-1]
        iterates.append(x + 2 / (t + 1) * (lmo(grad(x)) - x))
    return iterates


def answer(request):
    vertices, Q, c, start = (np.array(request[key], dtype=float) for key in ("vertices", "Q", "c", "start"))
    iterates = frank_wolfe(
        lambda x: Q @ x + c, lambda g: vertices[np.argmin(vertices @ g)], start, request["steps"]
    )
    return {"x": [x.tolist() for x in iterates]}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)

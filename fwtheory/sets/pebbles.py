"""Whether weights on the edges of a graph are a mixture of forests, in floats or rationals."""

from fwtheory.exact.arrays import Scalar, Vector


def overload(edges: list[tuple[int, int]], weights: Vector) -> Scalar:
    """The most by which some edges outweigh their rank, by the pebble game with divisible pebbles.

    Each node pays for edges out of one unit. An edge is paid for as far as its ends can keep a unit.
    """
    spare: dict[int, Scalar] = {node: 1 for edge in edges for node in edge}
    paid: dict[int, dict[int, Scalar]] = {node: {} for node in spare}
    unpaid: Scalar = 0
    for (left, right), weight in sorted(zip(map(sorted, edges), weights.tolist(), strict=True)):
        if left == right or not weight:
            unpaid += weight
            continue
        while spare[left] + spare[right] < 1 + weight and _fetch(spare, paid, left, right):
            pass
        share = max(0, min(weight, spare[left] + spare[right] - 1))
        unpaid += weight - share
        for payer, other in ((right, left), (left, right)):
            part = min(share, spare[payer])
            spare[payer], share = spare[payer] - part, share - part
            paid[payer][other] = paid[payer].get(other, 0) + part
    return unpaid


def _fetch(spare: dict[int, Scalar], paid: dict[int, dict[int, Scalar]], left: int, right: int) -> bool:
    """Passes payments of two nodes along a shortest path to a node with some to spare, if there is one."""
    paths: dict[int, list[tuple[int, int]]] = {left: [], right: []}
    queue = [left, right]
    for node in queue:
        for other, amount in paid[node].items():
            if amount > 0 and other not in paths:
                paths[other] = path = [*paths[node], (node, other)]
                if spare[other] > 0:
                    moved = min(spare[other], *(paid[tail][head] for tail, head in path))
                    for tail, head in path:
                        paid[tail][head] -= moved
                        paid[head][tail] = paid[head].get(tail, 0) + moved
                    spare[other] -= moved
                    spare[path[0][0]] += moved
                    return True
                queue.append(other)
    return False

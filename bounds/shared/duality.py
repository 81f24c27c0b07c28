"""The best duality gap, in which the rates of open-loop steps are stated."""

from fwtheory.claims.symbols import gap, h, min_so_far, quantity

pd = quantity("duality_gap", "f(x_t) less the best lower bound so far", display="pd_t", follows_t=True)

BEST_DUALITY_GAP = {pd: h + min_so_far(gap - h)}

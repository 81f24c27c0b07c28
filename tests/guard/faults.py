"""Faulty codes. Each replaces one part of a correct one, and names the checks that may catch it."""

import numpy as np
from guard.catching import Entry
from guard.implementations import CLASSES

FAULTS = []


def fault(part, method, rule, checks):
    """The function becomes `part` of the method's class, and gets the correct part as its second argument."""

    def register(function):
        base = CLASSES[method]

        def replaced(self, *arguments):
            return function(self, getattr(base, part).__get__(self), *arguments)

        code = type(function.__name__, (base,), {part: replaced})
        FAULTS.append(
            Entry(function.__name__.replace("_", " "), lambda task: iter(code(task)), method, rule, checks)
        )

    return register


# Oracles


@fault("vertex", "fw", "open-loop", "reply")
def oracle_gives_nan_on_a_zero_gradient(self, right, g):
    return right(g) if g.any() else g * np.nan


@fault("vertex", "fw", "open-loop", "oracle step feasible stall")
def oracle_ignores_the_radius(self, right, g):
    return np.sign(right(g)) if self.task.family == "cross-polytope" else right(g)


@fault("oracle", "fw", "line-search", "oracle step stall descent")
def oracle_ignores_the_widths_of_the_axes(self, right, g):
    return right(g / np.maximum(np.ptp(self.V, axis=0), np.ptp(self.V) / 64))


@fault("vertex", "fw", "open-loop", "oracle step feasible")
def oracle_keeps_entries_from_its_last_call(self, right, g):
    self.buffer = np.where(right(g) != 0, right(g), getattr(self, "buffer", 0))
    return self.buffer


@fault("vertex", "fw", "open-loop", "feasible")
def oracle_fills_every_tied_coordinate(self, right, g):
    return 1.0 * (g == g.min()) if self.task.family == "simplex" else right(g)


@fault("oracle", "fw", "open-loop", "oracle step stall")
def oracle_maximises(self, right, g):
    return right(-g)


@fault("oracle", "fw", "line-search", "oracle step stall")
def oracle_skips_the_last_vertex(self, right, g):
    return np.argmin(self.V[:-1] @ g)


@fault("oracle", "fw", "open-loop", "oracle step stall")
def oracle_ties_within_an_absolute_margin(self, right, g):
    return np.argmax(self.V @ g <= (self.V @ g).min() + 1e-9)


@fault("oracle", "fw", "short", "oracle step stall")
def oracle_is_right_only_to_a_thousandth(self, right, g):
    return np.argmax(self.V @ g <= (self.V @ g).min() + 1e-3 * np.ptp(self.V @ g))


@fault("penalty", "nep-fw", "safeguarded", "oracle step stall")
def penalty_is_left_out(self, right):
    return 0


@fault("penalty", "nep-fw", "safeguarded", "oracle step stall")
def penalty_is_halved(self, right):
    return right() / 2


@fault("penalty", "nep-fw", "open-loop", "oracle step stall")
def penalty_is_2_percent_too_large(self, right):
    return right() * 1.02


@fault("penalty", "nep-fw", "line-search", "oracle step stall")
def penalty_lags_one_step(self, right):
    return self.beta / self.t


@fault("oracle", "nep-fw", "open-loop", "oracle step stall")
def nearest_vertex_assumes_equal_norms(self, right, g):
    return np.argmin(self.V @ (g - 2 * self.penalty() * self.x))


# Step sizes


@fault("eta", "fw", "open-loop", "step")
def steps_count_from_the_wrong_index(self, right):
    return 2 / (self.t + 2)


@fault("eta", "fw", "open-loop", "step")
def open_loop_step_is_a_millionth_short(self, right):
    return right() * (1 - 1e-6)


@fault("eta", "fw", "open-loop", "step")
def step_stops_shrinking_after_250_steps(self, right):
    return 2 / (min(self.t, 250) + 1)


@fault("step", "fw", "short", "step")
def short_step_is_3_percent_short(self, right, g, d, cap):
    return self.parabola(-g @ d, 1.03 * self.beta * (d @ d), cap)


@fault("step", "fw", "short", "reply")
def short_step_divides_0_by_0(self, right, g, d, cap):
    with np.errstate(invalid="ignore"):
        return np.clip(-g @ d / (self.beta * (d @ d)), 0, cap)


@fault("step", "fw", "short", "step descent feasible")
def short_step_forgets_the_square(self, right, g, d, cap):
    return self.parabola(-g @ d, self.beta * np.sqrt(d @ d), cap)


@fault("step", "fw", "short", "step stall")
def short_step_adds_an_epsilon_below(self, right, g, d, cap):
    return self.parabola(-g @ d, self.beta * (d @ d) + 1e-12, cap)


@fault("step", "fw", "line-search", "step")
def line_search_is_1_percent_long(self, right, g, d, cap):
    return min(1.01 * right(g, d, cap), cap)


@fault("step", "fw", "line-search", "step stall descent")
def line_search_uses_a_grid(self, right, g, d, cap):
    return np.round(1000 * right(g, d, cap)) / 1000


@fault("step", "fw", "descent", "feasible")
def armijo_step_exceeds_1(self, right, g, d, cap):
    return self.backtrack(g, d, 2 * cap)


@fault("step", "fw", "descent", "feasible step oracle")
def armijo_step_is_negative_on_a_flat_direction(self, right, g, d, cap):
    return right(g, d, cap) if d @ self.Q @ d > 0 else -0.1


@fault("step", "fw", "descent", "descent")
def backtracking_has_an_absolute_slack(self, right, g, d, cap):
    while self.f(self.x + cap * d) > self.f(self.x) + cap * (g @ d) / 2 + 1.2e-7:
        cap /= 2
    return cap


@fault("step", "fw", "descent", "stall")
def backtracking_gives_up_after_3_halvings(self, right, g, d, cap):
    return next((step for step in cap / 2.0 ** np.arange(4) if self.f(self.x + step * d) < self.f(self.x)), 0)


@fault("step", "nep-fw", "safeguarded", "descent")
def line_5_is_left_out(self, right, g, d, cap):
    return self.eta()


@fault("step", "nep-fw", "safeguarded", "step")
def line_5_accepts_any_descent(self, right, g, d, cap):
    return self.backtrack(g, d, self.eta() / 2)


# State and stopping


@fault("gradient", "fw", "line-search", "oracle step stall descent")
def gradient_goes_stale_after_60_steps(self, right):
    self.cached = right() if self.t <= 60 else self.cached
    return self.cached


@fault("advance", "fw", "descent", "oracle descent stall")
def gradient_is_stale_after_a_failed_search(self, right, g):
    d = self.vertex(getattr(self, "stale", g)) - self.x
    step = self.backtrack(g, d, 1.0)
    if step < 1 / 16:
        self.stale = self.Q @ (self.x + d) + self.c  # that of the rejected point
    else:
        vars(self).pop("stale", None)
        self.x = self.x + step * d


@fault("gradient", "away-fw", "line-search", "oracle step stall descent")
def cached_product_is_not_updated_after_a_drop(self, right):
    count = len(self.active())
    self.frozen = getattr(self, "frozen", False) or count < getattr(self, "count", 0)
    self.count, self.cached = count, self.cached if self.frozen else right()
    return self.cached


@fault("gradient", "fw", "short", "oracle step stall")
def gradient_uses_half_of_Q(self, right):
    return np.triu(self.Q) @ self.x + self.c


@fault("is_done", "fw", "line-search", "stop")
def stops_at_an_absolute_gap(self, right, g):
    return ((self.x - self.V) @ g).max() < 1e-10


@fault("is_done", "fw", "open-loop", "stop")
def stops_when_f_barely_changes(self, right, g):
    before, self.last = getattr(self, "last", np.inf), self.f(self.x)
    return abs(before - self.last) <= 1e-9 * abs(self.last)


@fault("is_done", "away-fw", "line-search", "stop")
def stops_on_the_away_gap(self, right, g):
    return self.t > 1 and g @ (self.V[self.worst(g)] - self.x) <= 1e-12 * np.abs(g).max()


@fault("is_done", "fw", "open-loop", "stop")
def takes_one_step_too_few(self, right, g):
    return self.t == self.task.steps


@fault("__iter__", "fw", "open-loop", "feasible oracle step stall")
def iterates_take_the_type_of_an_integer_start(self, right):
    return (x.astype(self.task.start.dtype) for x in right())


@fault("__iter__", "fw", "line-search", "start feasible oracle step")
def iterates_pass_through_undeclared_float32(self, right):
    return (x.astype(np.float32) for x in right())


@fault("__iter__", "fw", "open-loop", "start reply")
def leaves_out_the_start(self, right):
    return iter(list(right())[1:])


@fault("advance", "fw", "open-loop", "reply")
def overwrites_the_start(self, right, g):
    right(g)
    self.task.start[:] = self.x


@fault("advance", "fw", "open-loop", "feasible oracle step stall")
def clips_iterates_at_zero(self, right, g):
    right(g)
    self.x = np.maximum(self.x, 0)


# Away and pairwise steps


@fault("cap", "away-fw", "line-search", "feasible weights")
def away_step_is_capped_at_1(self, right, a):
    return 1.0


@fault("cap", "pairwise-fw", "short", "feasible weights")
def pairwise_step_is_capped_at_1(self, right, a):
    return 1.0


@fault("cap", "away-fw", "line-search", "step")
def away_step_is_capped_at_the_weight(self, right, a):
    return self.w[a]


@fault("cap", "pairwise-fw", "line-search", "step")
def pairwise_step_leaves_2_percent_behind(self, right, a):
    return 0.98 * right(a)


@fault("active", "away-fw", "line-search", "oracle step stall")
def first_atom_is_never_the_away_vertex(self, right):
    later = right()[(self.V[right()] != self.task.start).any(axis=1)]
    return later if len(later) else right()


@fault("goes_away", "away-fw", "short", "oracle step")
def never_steps_away(self, right, g, s, a):
    return False


@fault("goes_away", "away-fw", "line-search", "oracle step")
def favours_forward_steps_by_5_percent(self, right, g, s, a):
    return right(g, s, a) and g @ (self.V[a] - self.x) > 1.05 * g @ (self.x - self.V[s])


@fault("retreat", "away-fw", "line-search", "oracle step weights feasible stall")
def away_step_does_not_rescale_the_weights(self, right, a, step):
    self.w[a] = max(self.w[a] * (1 + step) - step, 0)


@fault("active", "pairwise-fw", "short", "stall")
def dropped_vertex_stays_with_weight_0(self, right):
    self.seen = np.union1d(getattr(self, "seen", right()), right())
    return self.seen


@fault("shift", "pairwise-fw", "line-search", "oracle step stall")
def known_vertex_loses_its_old_weight(self, right, s, a, step):
    self.w[a] -= step
    self.w[s] = step or self.w[s]


@fault("worst", "dicg", "line-search", "oracle stall")
def away_vertex_ignores_the_support(self, right, g):
    return self.V[np.argmax(self.V @ g)]


@fault("cap", "dicg", "short", "feasible")
def dicg_step_is_capped_by_the_largest_entry(self, right, d):
    return self.x[d < 0].max(initial=0)


# Corrections


@fault("including", "fc-fw", None, "correction descent")
def corrects_over_the_last_3_vertices(self, right, s):
    return right(s)[-3:]


@fault("solve", "fc-fw", None, "correction descent")
def correction_stops_1_percent_short(self, right, hessian, linear):
    return 0.99 * right(hessian, linear) + 0.01 / len(linear)


@fault("advance", "fc-fw", None, "correction")
def line_search_in_place_of_a_correction(self, right, g):
    d = self.vertex(g) - self.x
    self.x = self.x + self.parabola(-g @ d, d @ self.Q @ d, 1.0) * d


@fault("including", "fc-fw", None, "oracle")
def corrects_over_the_whole_set(self, right, s):
    return list(range(len(self.V)))


@fault("penalty", "nep-fc", None, "oracle correction")
def rho_is_halved(self, right):
    return right() / 2


@fault("penalty", "nep-fc", None, "oracle correction")
def rho_is_read_one_step_late(self, right):
    return self.beta * self.task.rho[max(self.t - 2, 0)]


@fault("inner_hessian", "nep-fc-model", None, "correction")
def option_2_in_place_of_option_1(self, right):
    return self.Q


@fault("inner_hessian", "nep-fc-model", None, "correction")
def model_is_3_percent_too_steep(self, right):
    return 1.03 * right()

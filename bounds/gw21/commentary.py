"""The paper's results in words, for a reader of a report who has not read the paper."""

from fwtheory.runtime.exhibits import Commentary

LEMMA_1 = Commentary(
    summary="One step of Algorithm 1 shrinks the error by the factor 1 − η, up to a term in η². For plain "
    "Frank-Wolfe that term has the diameter of the whole set. Here it has only the distance to the optimum, "
    "and the spread D* of the vertices around it."
)
LEMMA_2 = Commentary(
    summary="If x_t turns into the optimum by moving a weight of at most R, then one step of Algorithm 2 "
    "shrinks the error by the factor 1 − η, up to a term that falls with R and with the distance to the "
    "optimum."
)
THEOREM_1A = Commentary(
    summary="With a NEP oracle, Frank-Wolfe keeps its rate 1/t. But the diameter of the whole set gives way "
    "to D* and D_L, which can be far smaller.",
    figure="error-against-d-star",
)
THEOREM_1B = Commentary(
    summary="Under quadratic growth, only D* is left in the 1/t term of Algorithm 1's rate. So where the "
    "optimum is a vertex, the error falls as log t/t².",
    cause="The proof shows a bound h_k ≤ M/(k+1) for k ≥ 2, and then uses it at k = 1 as well. A steep "
    "gradient at a vertex can make α far larger than β, and the first error then breaks that bound.",
    repair="Assume α ≤ 2β. Nothing is lost: where α is larger, 2β is a constant of quadratic growth too.",
)
THEOREM_2_ESCAPE = Commentary(
    summary="Theorem 2's adversary holds a linear oracle back for about √d steps. It has no hold on a NEP "
    "oracle: on the same problem, Algorithm 1 gets below an error of ¼ in a number of steps that is free of "
    "d.",
    figure="lower-bound-game",
)
CUBE_D_STAR = Commentary(
    summary="The centre of a face of the cube is a mean of some corners. D* says how close together those "
    "corners can be, and grows as the root of the face's dimension m.",
    cause="√m is the diameter of the face, from a corner to the opposite one. But a few corners, no two of "
    "them opposite, can surround the centre. For m = 3 they are 000, 011, 101 and 110, which are √2 apart.",
    repair="D*² lies between m/2 and m. The remark needs only the upper bound.",
)
_FACE_IS_NOT_ENOUGH = (
    "To turn x_t into x*, some weight must move between vertices. The proof bounds that weight by √d·μ times "
    "the distance to x*, and takes μ = ψ/ξ from the optimal face alone. But the weight may lie on vertices "
    "off that face, of which the face's μ says nothing. On a long, flat polytope that μ is far too small."
)
MASS_SHIFT = Commentary(
    summary="Write x_t as a weighted mean of vertices. If x_t is near the optimum, then only a little of "
    "that weight has to move to other vertices to reach the optimum.",
    cause=_FACE_IS_NOT_ENOUGH,
    repair="Take μ of the whole polytope in place of μ_F. On a cube or a simplex both are 1.",
)
_WHOLE_POLYTOPE = (
    "Take μ of the whole polytope in place of μ_F. The rate stays linear, and free of the set's diameter, "
    "but its time constant M may grow. On a cube or a simplex both are 1, and nothing changes."
)
THEOREM_3 = Commentary(
    summary="On a polytope, under quadratic growth, Algorithm 2 converges linearly: its bound falls by the "
    "factor e in every 4M steps. M has the diameter of the optimal face, where earlier rates have that of "
    "the whole set.",
    cause=f"{_FACE_IS_NOT_ENOUGH} So M is too small, and the promised rate too fast.",
    repair=_WHOLE_POLYTOPE,
    figure="guarantees-on-the-cube",
)
THEOREM_4A = Commentary(
    summary="Under strict complementarity too, Algorithm 2 converges linearly. Its rate then has the "
    "dimension and the μ of the optimal face, in place of those of the whole polytope."
)
THEOREM_4B = Commentary(
    summary="Under strict complementarity, a second phase begins at a step τ, once the error is below δ²κ. "
    "From there on, the time constant of Algorithm 2 no longer depends on δ.",
    cause="The second induction starts from the iterate x_τ. With a small first error, the theorem's formula "
    "lets τ be negative. There is then no such iterate, and the bound has decayed before the first step.",
    repair="Take τ to be an integer, and at least 1.",
)
THEOREM_5 = Commentary(
    summary="How many steps, and how many sampled gradients, Algorithm 3 needs to bring the expected error "
    "below a given ε."
)
THEOREM_5_COUNT = Commentary(
    summary="The proof of Theorem 5 adds up the batches of Algorithm 3, to bound the sampled gradients that "
    "its T steps use.",
    cause="The sum takes each batch to be equal to its formula. But a batch is a whole number, and the "
    "formula may be far below 1.",
    repair="Add T, which is one more gradient for each step. The orders in Theorem 5 stand.",
)
THEOREM_6 = Commentary(
    summary="Algorithm 2 keeps its linear rate if it searches for its penalty ρ at each step, and so need "
    "not know the constants of the problem.",
    cause=f"{_FACE_IS_NOT_ENOUGH} The penalty ρ is then wrong, and the method may never move.",
    repair=_WHOLE_POLYTOPE,
)
THEOREM_7 = Commentary(
    summary="With sampled gradients and growing batches, Algorithm 3 keeps the rate of Algorithm 1 in "
    "expectation: only D* is in the 1/t term."
)
THEOREM_7_DISTANCE = Commentary(
    summary="The proof of Theorem 7 turns a bound on the expected error into one on the distance to the "
    "optimum, by quadratic growth.",
    cause="The bound on the error holds only from t = 2 on. The proof uses it at t = 1 too, which is safe "
    "only for α ≤ 4β.",
    repair="Use it from t = 2 on, and bound the first step apart. Theorem 7 then holds as printed, for "
    "every α.",
)

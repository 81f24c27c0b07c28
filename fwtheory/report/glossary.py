"""The one glossary. A page explains the terms that it uses from here, and docs/glossary.md lists them all."""

import re
from typing import NamedTuple


class Term(NamedTuple):
    """`typed` is its name in a conjecture, if it has one. `cue` is a pattern for it in a text."""

    name: str
    meaning: str
    typed: str = ""
    cue: str = ""

    def is_in(self, text: str) -> bool:
        return bool(re.search(rf"(?<![\w-])(?:{self.cue or re.escape(self.name)})s?(?![\w-])", text))


_SETTING = (
    Term(
        "the paper",
        "Garber and Wolf, Frank-Wolfe with a Nearest Extreme Point Oracle, COLT 2021. The ids of "
        "its results begin with gw21.",
        cue="[Tt]he paper|Garber and Wolf",
    ),
    Term(
        "problem",
        "A function f, a compact convex set K on which it is minimised, and a start x_1. x* is an "
        "optimum, and f* the least value.",
    ),
    Term(
        "linear oracle",
        "Given a direction g, it returns a point v of K at which ⟨g, v⟩ is least.",
        cue="linear oracle|LMO",
    ),
    Term(
        "NEP oracle",
        "The nearest extreme point oracle. Given any point, it returns the vertex of K that is "
        "nearest to it.",
        cue="NEP",
    ),
    Term("optimal face", "F*, the smallest face of K that holds every optimum."),
    Term(
        "quadratic growth",
        "All over K, the error is at least α/2 times the squared distance to the optimal "
        "set. It is weaker than strong convexity.",
    ),
    Term(
        "strict complementarity",
        "∇f(x*) rises by at least some δ > 0 from x* toward each vertex off the optimal face.",
    ),
)
_SYMBOLS = (
    Term("t", "The step, counted from 1. The start is x_1.", "t"),
    Term(
        "h_t",
        "The error of the iterate x_t, which is h_t = f(x_t) − f*. It is also called the primal gap.",
        "h",
        "h|h_t|[Pp]rimal gap",
    ),
    Term(
        "gap",
        "The Frank-Wolfe gap, or duality gap: the largest ⟨∇f(x_t), x_t − v⟩ over v in K. For a convex f it "
        "is at least the error.",
        "gap",
        "Frank-Wolfe gap|[Dd]uality gap",
    ),
    Term("η", "The step size that the method is given at step t.", "eta"),
    Term("β", "A constant of smoothness: ∇f changes by at most β times the distance moved.", "beta"),
    Term(
        "α",
        "A constant of quadratic growth: h_t ≥ (α/2)·dist², with dist from x_t to the optimal set.",
        "alpha",
    ),
    Term(
        "δ",
        "The constant of strict complementarity: the least ⟨∇f(x*), v − x*⟩ over the vertices v off the "
        "optimal face.",
        "delta",
    ),
    Term("D_K", "The diameter of the set K.", "D_K"),
    Term("D_F", "The diameter of the optimal face.", "D_F"),
    Term(
        "D_L", "The diameter of the initial level set: of the points of K where f is at most f(x_1).", "D_L"
    ),
    Term(
        "D*",
        "The least diameter of a set of vertices whose convex hull holds every optimum. It is 0 where "
        "the optimum is a vertex, and never above D_F.",
        "D_star",
        r"D\*",
    ),
    Term(
        "ξ",
        "Of a face of a polytope {A₁x = b₁, A₂x ≤ b₂}. Take the rows of A₂ that are tight at some of the "
        "face's vertices, and slack at others. ξ is their least positive slack at a vertex of the face.",
        cue="ξ|xi",
    ),
    Term(
        "ψ",
        "The largest spectral norm of as many linearly independent rows as the face has dimensions, "
        "among the rows that define ξ.",
        cue="ψ|psi|psi_sq",
    ),
    Term(
        "μ",
        "ψ/ξ of the whole polytope: a condition number. It is 1 for a cube or a simplex, and large for a "
        "flat polytope.",
        "mu",
    ),
    Term(
        "μ_F", "ψ/ξ of the optimal face alone, which says nothing of the vertices off that face.", "mu_face"
    ),
)
_METHODS = (
    Term(
        "fw",
        "Frank-Wolfe (FW): it steps from x_t toward the linear oracle's answer to the gradient.",
        cue="fw|FW",
    ),
    Term(
        "nep-fw",
        "Algorithm 1 of the paper (NEP FW): Frank-Wolfe that steps toward the vertex nearest to the "
        "gradient step x_t − ∇f(x_t)/(βη).",
        cue="nep-fw|NEP FW|Algorithm 1",
    ),
    Term(
        "nep-fc",
        "Algorithm 2 of the paper, Option 2 (NEP FC). It adds the vertex v that minimises ⟨∇f(x_t), v⟩ + "
        "βρ‖v − x_t‖², and then minimises f over the hull of its vertices.",
        cue="nep-fc|NEP FC|Algorithm 2",
    ),
    Term(
        "nep-fc-model",
        "Algorithm 2, Option 1. It minimises the quadratic upper model of f at x_t in place of f.",
    ),
    Term(
        "nep-sfw",
        "Algorithm 3 of the paper: Algorithm 1 with the mean of a batch of sampled gradients.",
        cue="nep-sfw|Algorithm 3",
    ),
    Term("sfw", "Stochastic Frank-Wolfe: Frank-Wolfe with the mean of a batch of sampled gradients."),
    Term(
        "fc-fw",
        "Fully corrective Frank-Wolfe (FC): after each oracle call it minimises f over the hull of its "
        "vertices.",
        cue="fc-fw|FC",
    ),
    Term(
        "away-fw",
        "Frank-Wolfe with away steps (AFW): it may also step away from the worst vertex in use.",
        cue="away-fw|AFW",
    ),
    Term(
        "pairwise-fw",
        "Pairwise Frank-Wolfe (PFW): it moves weight from the worst vertex in use to the oracle's answer.",
        cue="pairwise-fw|PFW",
    ),
    Term(
        "blended-pairwise-fw",
        "Blended pairwise conditional gradients: a pairwise step among the vertices in "
        "use where that promises enough, and otherwise a Frank-Wolfe step.",
    ),
    Term(
        "dicg",
        "Decomposition-invariant conditional gradients: pairwise steps that take the away vertex from "
        "the smallest face that holds x_t.",
        cue="dicg|DICG",
    ),
    Term("lazy-fw", "Lazy Frank-Wolfe: it reuses an earlier vertex while that promises enough progress."),
    Term(
        "conjugate-fw",
        "Conjugate Frank-Wolfe: it mixes the oracle's answer with its last target, so that "
        "the two directions are conjugate.",
    ),
    Term(
        "random-combination",
        "A player of Theorem 2's game. It calls the linear oracle, and mixes the "
        "answers so far with arbitrary weights.",
    ),
    Term(
        "FISTA", "An accelerated projected gradient method. The experiments solve corrective steps with it."
    ),
    Term("heavy_ball_fw", "Heavy-ball Frank-Wolfe: the oracle is given an average of the gradients so far."),
    Term(
        "primal_dual_fw",
        "Frank-Wolfe that keeps a lower bound on f*, and picks its step to close the gap between f and that.",
    ),
)
_RULES = (
    Term("open-loop", "The step size 2/(t+1), which does not look at f.", cue="open-loop|open loop"),
    Term("line-search", "The step that minimises f on the allowed segment.", cue="line-search|line search"),
    Term(
        "short",
        "The step that minimises the quadratic upper model: −⟨∇f, direction⟩/(β‖direction‖²), "
        "clipped to the allowed segment.",
        cue=r"short(?= step|[,;)]| ×)",
    ),
    Term(
        "safeguarded",
        "Any step that line 5 of Algorithm 1 allows: f ends no higher than at x_t, and no "
        "higher than after the step 2/(t+1).",
    ),
    Term("descent", "Any step on the allowed segment that does not raise f."),
    Term(
        "sufficient",
        "A step at least a tenth as long as the short one, on which f falls by at least 10⁻⁴ of "
        "what the slope promises, or any step as good as that tenth. Armijo's rule is one.",
    ),
    Term(
        "backtracking",
        "The short step with an estimate of β, which is raised until f falls as its model promises.",
    ),
)
_VERDICTS = (
    Term("claim", "One statement that fwtheory checks: an inequality, with its hypotheses and its methods."),
    Term(
        "as printed",
        "In the source's own wording. A claim whose id ends in -printed is known to be false, "
        "and the one without that ending is its repair.",
    ),
    Term("held", "No case that was tried broke the claim. That is evidence, and no proof.", cue="[Hh]eld"),
    Term(
        "proved for every t",
        "A proof, checked by machine, covers every step of every problem that meets the "
        "hypotheses. It may take cited results as given, and then lists them.",
        cue="[Pp]roved for every t",
    ),
    Term(
        "tested little",
        "The claim held, but on runs so easy that a wrong claim might have held too.",
        cue="[Tt]ested little",
    ),
    Term(
        "gap in a proof",
        "There are numbers that meet every line of the proof and break the statement. The "
        "statement may still be true.",
        cue="has a gap",
    ),
    Term("judged", "Decided one way or the other. What is not judged is either excused or open."),
    Term("excused", "There was provably nothing to decide, as where a hypothesis is false."),
    Term(
        "open",
        "It could not be judged, for a stated cause. A pass needs nine in ten of all that is not "
        "excused to be judged.",
        cue="open(?! loop)",
    ),
    Term("instance", "One run on one problem that met the hypotheses and was judged.", cue="[Ii]nstance"),
    Term("check", "One step at which the statement was judged.", cue="[Cc]hecks"),
    Term(
        "tightness",
        "How near a run came to the bound, at its nearest step: 1 attains it, and above 1 breaks it. It is "
        "actual ÷ bound, unless the claim has a measure of its own, which its page names. That of a linear "
        "rate is the exponent promised ÷ the exponent achieved.",
        cue="[Tt]ightness|tightest",
    ),
    Term("exact", "Evidence from rationals and rigorous enclosures, with no tolerance."),
    Term("numerical", "Evidence from floats. A violation must exceed what rounding could explain."),
    Term("statistical", "Evidence from sampling, with a stated chance of a false alarm."),
    Term("witness", "A file with a counterexample, which fwtheory replay decides again."),
    Term("certificate", "A file with a proof, which fwtheory replay checks again."),
    Term("found afresh", "This run's own search found the counterexample, with no stored case to help it."),
)

GLOSSARY = {
    "The setting": _SETTING,
    "Symbols": _SYMBOLS,
    "Methods": _METHODS,
    "Step rules": _RULES,
    "Verdicts and evidence": _VERDICTS,
}
TERMS = {term.name: term for terms in GLOSSARY.values() for term in terms}
SYMBOLS = {term.typed: term for term in _SYMBOLS if term.typed}


def terms_in(text: str) -> list[Term]:
    """With the symbols that their meanings use."""
    found = [term for term in TERMS.values() if term.is_in(text)]
    meanings = " ".join(term.meaning for term in found)
    return [term for term in TERMS.values() if term in found or (term in _SYMBOLS and term.is_in(meanings))]


def as_markdown() -> str:
    """The tables of docs/glossary.md."""
    lines = []
    for topic, terms in GLOSSARY.items():
        lines += [f"## {topic}", "", "| Term | Means |", "| --- | --- |"]
        for term in terms:
            name, meaning = (text.replace("*", r"\*") for text in (term.name, term.meaning))
            typed = f", typed `{term.typed}`" if term.typed not in ("", term.name) else ""
            lines.append(f"| {name}{typed} | {meaning} |")
        lines.append("")
    return "\n".join(lines)

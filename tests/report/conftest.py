import pytest

from fwtheory.claims.results import Result, document

ATTACK = '=1+1</title></pre>"><script>document.title = "run"</script>{{ 7*7 }} $\\frac$ 漢'


def _section(text):
    series = [
        {"name": text, "x": [1, 10, 100], "y": [1.0, 0.0, 1e-12]},
        {"name": "bound", "x": [1, 10, 100], "y": [2.0, None, 0.02], "role": "bound"},
    ]
    labels = dict.fromkeys(("title", "caption", "x_label", "y_label"), text)
    figure = {"id": text, **labels, "x_scale": "log", "y_scale": "log", "series": series}
    table = {"id": text, "title": text, "columns": [text, "n"], "rows": [[text, -1.5], ["-1/3", None]]}
    return {"title": text, "text": text, "figures": [figure], "tables": [table]}


@pytest.fixture
def attack():
    return ATTACK


@pytest.fixture
def sample():
    """A document with a result of each standing, in which `text` fills every place that takes users' text."""

    def build(text="plain", kind="verify"):
        formula = {"text": text, "latex": text, "mathml": "<mfrac><mi>β</mi><mi>t</mi></mfrac>"}
        witness = {
            "problem": {
                "set": {"vertices": [[0, 0], [20, 0], [4, 1]]},
                "objective": {"Q": [[0, 0], [0, 1]], "c": [80, -249]},
                "start": [20, 0],
            },
            "violation": {
                "step": 2,
                "hint": "Try --tol.",
                "statement": text,
                "left": {"lo": "143/2", "hi": "143/2"},
            },
            "iterates": [[20, 0], [4, 1]],
            "reproducer": f"{text}\n{text}",
        }
        full = Result(
            text,
            "holds",
            instances=3,
            checks=1234,
            tightness=0.99996,
            **dict.fromkeys(("title", "source", "note", "message", "evidence_note"), text),
            statement=[formula],
            definitions=[formula | {"mathml": text}],
            notation=[formula | {"meaning": text}],
            hypotheses=[text],
            tightness_spread=[1, *[0] * 8, 2],
            tightest={text: text},
            curve={
                "t": [1, 2, 3],
                "actual": [4, 2, 0],
                "bound": [5, 3, 2],
                "x_scale": "log",
                "y_scale": "log",
            },
            coverage={text: {text: 3}},
            skipped={text: 7},
            band={
                "t": [1, 2],
                "low": [0, 0.1],
                "middle": [0.4, 0.3],
                "high": [0.8, 0.9],
                "tightest": [None, 0.9],
            },
            slope={"measured": -2.04, "proven": -1, "axes": "log-log", "runs": 2},
            proof=[{"statement": formula, "reason": text, "verdict": "holds", "checks": 5, "tightness": 0.5}],
        )
        one_step = {"t": [2], "actual": [71.5], "bound": [69.3], "x_scale": "log", "y_scale": "log"}
        results = [
            full,
            Result("a/weak", "holds", weakness=text),
            Result("a/printed", "violated", expected="violated", witness=witness, curve=one_step),
            Result("a/wrong", "violated", witness={"a": 1}, witness_file="witnesses/w.json", replay=text),
            Result("a/survivor", "holds", expected="violated"),
            Result("a/open", "undecided"),
            Result("a/idle", "not-applicable"),
        ]
        return document(
            kind, results, command=["fwtheory", text], seed=0, sections=[_section(text)], extra=text
        )

    return build

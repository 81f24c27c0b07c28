from fwtheory.claims.results import Result, document
from fwtheory.report.terminal import digest, summary


def exactly(number):
    return {"lo": number, "hi": number}


def test_a_violation_names_its_link_its_line_and_its_values():
    line = {"number": 3, "step": 1, "reason": "smoothness", "statement": {"text": "a <= b"}}
    root = {
        "lo": "1414213562373095048801/1000000000000000000000",
        "hi": "1414213562373095048802/1000000000000000000000",
    }
    violation = {
        **{"step": 2, "link": 2, "statement": "h <= D_K", "line": line | {"values": {"a": exactly("1/3")}}},
        **{"left": exactly("1.000000001"), "right": exactly("1"), "values": {"D_K": root, "x": [1, "1/2"]}},
    }
    result = Result("c", "violated", statement=[{}, {}], witness={"violation": violation})
    text = summary(document("check", [result], notes=["beta was mended\x1b"]))
    for part in (
        "note: beta was mended?",
        "c is violated at step 2, in link 2 of 2",
        "= 1.000000001",
        "D_K = √2 ≈ 1.414, x = (1, 1/2)",
        "line 3 is the first to fail at step 1 (smoothness)",
        "a = 1/3 ≈ 0.3333",
    ):
        assert part in text


def test_a_short_table_never_hides_a_failure(sample):
    text = summary(sample(kind="check"), shown=["plain"])
    rows = [line.split()[0] for line in text.split("\n\n")[0].splitlines()[2:]]
    assert rows == ["plain", "a/printed", "a/wrong"]
    assert "hint:      Try --tol." in text and "Undecided: a/open: Neither shown" in text
    assert "Of the other claims, 2 hold and 1 does not apply" in text


def test_the_digest_names_all_but_what_simply_held(sample):
    found = sample()
    found["results"][2]["found_afresh"] = False
    text = digest(found)
    for part in ("a/wrong is violated", "Not refuted: a/survivor", "Undecided: a/open", "little: a/weak"):
        assert part in text
    assert "Refuted as expected: a/printed*\n  * by its stored case" in text
    assert "plain" not in text.replace("reproduce: plain", "") and "7 claims: 1 violated;" in text


def test_claims_that_are_undecided_for_one_cause_share_a_line():
    results = [Result(name, "undecided", message=cause) for name, cause in zip("abc", "xyx", strict=True)]
    assert summary(document("check", results), shown=[]).startswith("Undecided: a, c: x\nUndecided: b: y\n")

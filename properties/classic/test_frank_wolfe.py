"""The two textbook guarantees, for the baselines and for other people's codes."""

from hypothesis import given

from fwtheory import Sample, assert_holds, verifies
from fwtheory.bounds.classic.frank_wolfe import FW_RATE, GAP_CERTIFICATE
from fwtheory.strategies import cases, hard_problems, mixture, problems

METHODS = {"fw": ["open-loop", "safeguarded", "line-search", "short"], "fc-fw": []}


@verifies(FW_RATE)
@given(
    mixture(
        Sample(cases(METHODS, problems()), share=0.8),
        Sample(cases(METHODS, hard_problems()), share=0.2),
    )
)
def test_rate(case):
    """The rate of Frank-Wolfe."""
    assert_holds(FW_RATE, case)


@verifies(GAP_CERTIFICATE, share=0.5)
@given(cases(GAP_CERTIFICATE.methods, problems()))
def test_gap_certificate(case):
    """The Frank-Wolfe gap bounds the error."""
    assert_holds(GAP_CERTIFICATE, case)

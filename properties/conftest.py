"""Gives properties the `verify` fixture, and turns their results into the table and the report."""

import os
import sys
from dataclasses import asdict, replace
from pathlib import Path

import pytest

from fwtheory.claims.catalogue import catalogue, record_file
from fwtheory.claims.claim import Sample
from fwtheory.claims.results import Result, against_expectations
from fwtheory.cli.options import whole_number
from fwtheory.report.folder import check_folder
from fwtheory.report.publishing import publish
from fwtheory.report.terminal import summary
from fwtheory.support.errors import InputError
from fwtheory.verification import PROFILES, overviews, verify_with_exhibits


def pytest_addoption(parser):
    group = parser.getgroup("fwtheory")
    group.addoption("--profile", choices=PROFILES, default="default", help=f"examples a claim: {PROFILES}")
    group.addoption("--examples", type=whole_number(1, 10**7), help="in place of the profile's")
    group.addoption("--seed", type=whole_number(0, 2**64 - 1), default=0)
    group.addoption("--out", type=Path, help="where the report goes (default: reports)")


def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        try:
            check_folder(config.getoption("out", None) or os.path.relpath(config.rootpath / "reports"))
        except InputError as error:
            raise pytest.UsageError(str(error)) from None
        config.pluginmanager.register(Reporter(config))


@pytest.fixture
def verify(request):
    """Checks a claim, on its own strategies or on `cases`, and fails unless it has its expected verdict."""

    def check(claim, cases=None):
        __tracebackhide__ = True
        source = None if catalogue().get(claim.id) is claim else os.path.relpath(request.path)
        if cases is not None:
            claim = replace(claim, samples=[Sample(cases)])
        examples = (
            request.config.getoption("examples", None)
            or PROFILES[request.config.getoption("profile", "default")]
        )
        result, sections = verify_with_exhibits(
            claim, examples=examples, seed=request.config.getoption("seed", 0)
        )
        # Plain data on the test's report is what reaches the main process under xdist.
        request.node.user_properties.append(("fwtheory", (asdict(result), sections, source)))
        if result.verdict != claim.expected:
            detail = result.message or "see the summary below"
            pytest.fail(
                f"{claim.id}: expected {claim.expected}, found {result.verdict}: {detail}", pytrace=False
            )

    return check


class Reporter:
    def __init__(self, config):
        self.config = config
        self.found = []
        self.text = ""

    def pytest_runtest_logreport(self, report):
        found = [value for name, value in report.user_properties if name == "fwtheory"]
        if report.when == "call":
            self.found += found
        if report.failed and not found:
            self._add_failure(report)

    def pytest_collectreport(self, report):
        if report.failed:
            self._add_failure(report)

    def _add_failure(self, report):
        failure = Result(report.nodeid, "undecided", message="this test failed before it reached a verdict")
        self.found.append((asdict(failure), [], None))

    def pytest_sessionfinish(self, session, exitstatus):
        if not self.found:
            return
        if exitstatus == pytest.ExitCode.INTERRUPTED:
            self.found.append(
                (asdict(Result("the rest", "undecided", message="the run was interrupted")), [], None)
            )
        position = {claim_id: index for index, claim_id in enumerate(catalogue())}
        self.found.sort(key=lambda found: (position.get(found[0]["claim"], len(position)), found[0]["claim"]))
        results = [Result(**fields) for fields, _, _ in self.found]
        for fields, _, source in self.found:
            if source:
                record_file(fields["claim"], Path(source))
        out = self.config.getoption("out", None) or Path(os.path.relpath(self.config.rootpath / "reports"))
        try:
            published = publish(
                "verify",
                results,
                out,
                verdict=against_expectations(results),
                command=["pytest", *self.config.invocation_params.args],
                seed=self.config.getoption("seed", 0),
                sections=overviews(results)
                + [section for _, sections, _ in self.found for section in sections],
            )
        except InputError as error:
            print(f"fwtheory: {error}", file=sys.stderr)
            session.exitstatus = pytest.ExitCode.USAGE_ERROR
        else:
            self.text = f"{summary(published)}\nreport: {out / 'index.html'}"

    def pytest_terminal_summary(self, terminalreporter):
        if self.text:
            terminalreporter.section("fwtheory")
            terminalreporter.write_line(self.text)

"""Gives a project `verify`, its options and the report: `pytest_plugins = ["fwtheory.pytest_plugin"]`.

PYTEST_DONT_REWRITE
"""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Generator, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import pytest
from hypothesis.strategies import SearchStrategy

from fwtheory.claims.catalogue import catalogue, find_claim, record_file
from fwtheory.claims.claim import Claim
from fwtheory.claims.results import EXIT_STATUS, Result, against_expectations, document, shortfall
from fwtheory.cli.options import whole_number
from fwtheory.report.baseline import OBSERVER, Baseline, Comparison, read_baseline
from fwtheory.report.folder import check_folder
from fwtheory.report.publishing import as_json, publish
from fwtheory.report.terminal import digest, label_of
from fwtheory.runtime.errors import InputError
from fwtheory.runtime.exhibits import Section
from fwtheory.search.asserting import assert_holds
from fwtheory.strategies.runs import samples_in
from fwtheory.verification import PROFILES, RUN_PROPERTY, Property, hypothesis_seed, verify_with_exhibits

_OPTIONS: dict[str, dict[str, Any]] = {
    "profile": {"choices": list(PROFILES), "help": f"examples a claim: {PROFILES}"},
    "examples": {"type": whole_number(1, 10**7), "metavar": "N", "help": "in place of the profile's"},
    "seed": {"type": whole_number(0, 2**64 - 1), "metavar": "S", "help": "default: 0"},
    "out": {"metavar": "DIR", "help": "where the report goes (default: reports)"},
    "strict": {"action": "store_true", "help": "fail a pass that left anything open, or that tested little"},
    "baseline": {"metavar": "FILE", "help": "an earlier run's results.json; says what got worse since"},
    "fail-on-regression": {"action": "store_true", "help": "fail a test that is worse than in the baseline"},
}
_REPLAY_SECONDS = 60


class _Finding(NamedTuple):
    """`source` is the file from which `fwtheory replay` can load a claim of the user's."""

    result: Result
    sections: list[Section]
    source: str | None = None
    can_replay: bool = True


_FINDINGS = pytest.StashKey[list[_Finding]]()
_FOLDER_IS_CHECKED = pytest.StashKey[bool]()
_COMPARISON = pytest.StashKey[Comparison]()


class _Observer:
    """Under --out or --baseline, it keeps what holds in a test's calls of `guard`, `check` and `verify`."""

    def __init__(self, baseline: Baseline | None) -> None:
        self.baseline = baseline
        self._item: pytest.Item | None = None
        self._calls = 0

    def begin(self, item: pytest.Item | None) -> None:
        self._item, self._calls = item, 0

    def saw(self, results: Sequence[Result], seed: int | None) -> None:
        if (item := self._item) is None:
            return
        self._calls += 1
        call = f"{item.nodeid} ({self._calls})" if self._calls > 1 else item.nodeid
        # A test may well expect a failure, which is then no news for the report.
        held = [each for each in results if each.verdict == "holds"]
        named = [replace(each, method=f"{each.method} in {call}" if each.method else call) for each in held]
        item.stash.setdefault(_FINDINGS, []).extend(_Finding(each, []) for each in named)
        if self.baseline and named:
            earlier = [old for old in self.baseline.results if f" in {old.method}".endswith(f" in {call}")]
            # The test has its own seed, and pytest's says nothing of it.
            self._note(self.baseline._replace(results=earlier, seed=seed).compare(named, seed))

    def verified(self, result: Result, seed: int) -> None:
        """Several tests may verify one claim, each on its own cases."""
        if self.baseline:
            earlier = [[old] for old in self.baseline.results if label_of(old) == result.claim]
            found = [self.baseline._replace(results=each).compare([result], seed) for each in earlier or [[]]]
            self._note(min(found, key=lambda each: (-each.problems, len(each.worse))))

    def _note(self, comparison: Comparison) -> None:
        if self._item is not None:
            self._item.stash.setdefault(_COMPARISON, Comparison()).absorb(comparison)


_OBSERVER = pytest.StashKey[_Observer]()


def pytest_addoption(parser: pytest.Parser) -> None:
    """--fwtheory-seed is always there. --seed is added last of all, unless another plugin has taken it."""
    group, parse = parser.getgroup("fwtheory"), parser.parse
    for name, settings in _OPTIONS.items():
        group.addoption(f"--fwtheory-{name}", **settings)

    def parse_with_short_names(*arguments: Any, **keywords: Any) -> Any:
        groups = [*parser._groups, parser._anonymous]
        taken = {flag for each in groups for option in each.options for flag in option.names()}
        for name, settings in _OPTIONS.items():
            if f"--{name}" not in taken:
                alias = settings | {"help": f"the same as --fwtheory-{name}"}
                group.addoption(f"--{name}", dest=f"fwtheory_{name.replace('-', '_')}", **alias)
        return parse(*arguments, **keywords)

    vars(parser)["parse"] = parse_with_short_names


def pytest_configure(config: pytest.Config) -> None:
    if config.option.help or config.option.collectonly:
        return
    is_worker = hasattr(config, "workerinput")
    try:
        check_folder(None if is_worker else _option(config, "out"))
        baseline = read_baseline(_option(config, "baseline"), bool(_option(config, "fail_on_regression")))
    except InputError as error:
        raise pytest.UsageError(f"fwtheory: {error}") from None
    config.stash[_OBSERVER] = observer = _Observer(baseline)
    token = OBSERVER.set(observer if baseline or _option(config, "out") else None)
    config.add_cleanup(partial(OBSERVER.reset, token))
    if not is_worker:
        config.pluginmanager.register(_Reporter(config))


def _option(config: pytest.Config, name: str) -> Any:
    return config.getoption(f"fwtheory_{name}", None)


def _is_strict(config: pytest.Config) -> bool:
    """pytest has a --strict of its own, which then serves us both."""
    return bool(_option(config, "strict") or config.getoption("strict", False))


def _folder(config: pytest.Config) -> Path:
    """A test may have changed the working folder."""
    out = config.invocation_params.dir / (_option(config, "out") or config.rootpath / "reports")
    return out.relative_to(Path.cwd()) if out.is_relative_to(Path.cwd()) else out


def _seed(config: pytest.Config) -> int:
    seed: int | None = _option(config, "seed")
    return hypothesis_seed() if seed is None else seed


def _begin(item: pytest.Item) -> None:
    """The default folder is no business of a run that verifies nothing, so it is checked only now."""
    item.stash.setdefault(_FINDINGS, [])
    if item.config.stash.get(_FOLDER_IS_CHECKED, False):
        return
    try:
        check_folder(_folder(item.config))
    except InputError as error:
        item.session.shouldfail = "the report cannot be written"
        raise pytest.fail.Exception(f"fwtheory: {error}", pytrace=False) from None
    item.config.stash[_FOLDER_IS_CHECKED] = True


def _check(item: pytest.Item, claim: Claim, test: Property | None = None) -> Result:
    """Fails the test unless the claim has its expected verdict."""
    __tracebackhide__ = True
    _begin(item)
    config = item.config
    examples = _option(config, "examples") or PROFILES[_option(config, "profile") or "default"]
    result, sections = verify_with_exhibits(claim, examples=examples, seed=_seed(config), test=test)
    item.stash[_FINDINGS].append(_finding(claim, result, sections, config))
    config.stash[_OBSERVER].verified(result, _seed(config))
    if result.verdict != claim.expected:
        detail = result.message or "see the summary below"
        pytest.fail(f"{claim.id}: expected {claim.expected}, found {result.verdict}: {detail}", pytrace=False)
    if _is_strict(config) and (why := shortfall(result)):
        pytest.fail(f"{claim.id}: not enough for --strict: {why}", pytrace=False)
    return result


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, None, None]:
    """Gives the tests under `@verifies` and `@refutes` the options, and a place in the report."""
    __tracebackhide__ = True
    token = RUN_PROPERTY.set(partial(_check, item))
    observer = item.config.stash[_OBSERVER]
    observer.begin(item)
    try:
        yield
    finally:
        RUN_PROPERTY.reset(token)
        observer.begin(None)
    comparison = item.stash.get(_COMPARISON, Comparison())
    if comparison.worse and _option(item.config, "fail_on_regression"):
        pytest.fail(str(comparison), pytrace=False)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> None:
    """So that -k finds a property by its claim's id."""
    for item in items:
        claim = getattr(getattr(item, "obj", None), "claim", None)
        if isinstance(claim, Claim):
            item.extra_keyword_matches.add(claim.id)


@pytest.fixture
def verify(request: pytest.FixtureRequest) -> Callable[..., Result]:
    """Checks a claim, on its own strategies or on `cases`, and fails unless it has its expected verdict."""
    _begin(request.node)

    def check(claim: Claim | str, cases: SearchStrategy[Any] | None = None) -> Result:
        __tracebackhide__ = True
        try:
            claim = find_claim(claim)
        except InputError as error:  # raised anew, so that the traceback ends in the user's test
            raise InputError(str(error)) from None
        if cases is None:
            return _check(request.node, claim)
        if not isinstance(cases, SearchStrategy):
            raise InputError(f"cases: expected a Hypothesis strategy, not {type(cases).__name__}")
        return _check(request.node, claim, Property(samples_in(cases), partial(assert_holds, claim)))

    return check


def _finding(claim: Claim, result: Result, sections: list[Section], config: pytest.Config) -> _Finding:
    if not result.witness or claim.typed or catalogue().get(claim.id) is claim:
        return _Finding(result, sections)
    source = _file_with(claim)
    if source and _replays(result, source, config.invocation_params.dir):
        return _Finding(result, sections, source)
    return _Finding(result, sections, can_replay=False)


def _file_with(claim: Claim) -> str | None:
    """That of the first module which holds the claim at its top level, where `--load` looks for it."""
    for module in list(sys.modules.values()):
        names = vars(module) if type(module) is ModuleType else {}
        listed = names["CLAIMS"] if isinstance(names.get("CLAIMS"), list | tuple) else ()
        if any(value is claim for value in (*names.values(), *listed)):
            return names.get("__file__")
    return None


def _replays(result: Result, source: str, folder: Path) -> bool:
    """Only trying tells, since a test's file may import what pytest alone can find."""
    with contextlib.suppress(OSError, ValueError, subprocess.TimeoutExpired):
        with tempfile.NamedTemporaryFile("w", suffix=".json") as witness:
            print(json.dumps(as_json(result.witness)), file=witness, flush=True)
            command = [sys.executable, "-P", "-m", "fwtheory", "replay", witness.name, "--load", source]
            replayed = subprocess.run(command, cwd=folder, capture_output=True, timeout=_REPLAY_SECONDS)
        # Python exits with 1 too, if it cannot import fwtheory, but then it prints no result.
        return replayed.returncode == EXIT_STATUS["violated"] and bool(replayed.stdout)
    return False


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    if _FINDINGS in item.stash:
        findings = item.stash[_FINDINGS]
        # Text on the test's report is what reaches the main process under xdist.
        plain = [(asdict(each.result), *each[1:]) for each in findings]
        vars(report)["fwtheory_findings"] = json.dumps(as_json(plain))
        findings.clear()
    if _COMPARISON in item.stash and report.when == "call":
        vars(report)["fwtheory_comparison"] = json.dumps(asdict(item.stash[_COMPARISON]))
    return report


class _Reporter:
    """Gathers the findings in the main process, and ends the run with the report and a short summary."""

    def __init__(self, config: pytest.Config) -> None:
        self._config, self._text = config, ""
        self._findings: list[_Finding] = []
        self._broken: list[pytest.TestReport | pytest.CollectReport] = []
        self._files_that_verify: set[str] = set()
        self._comparison = Comparison()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        found = json.loads(getattr(report, "fwtheory_findings", "null"))
        if found is not None:
            self._files_that_verify.add(report.fspath)
        findings = [_Finding(Result(**fields), *rest) for fields, *rest in found or ()]
        self._findings += findings
        compared = Comparison(**json.loads(getattr(report, "fwtheory_comparison", "{}")))
        self._comparison.absorb(compared)
        if compared.worse and _option(self._config, "fail_on_regression"):
            return
        if report.failed and not any(self._fails(each.result) for each in findings):
            self._broken.append(report)

    def _fails(self, result: Result) -> bool:
        return result.verdict != result.expected or bool(_is_strict(self._config) and shortfall(result))

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._broken.append(report)

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        is_wanted = _option(self._config, "out") is not None
        results = self._results(is_interrupted=exitstatus == pytest.ExitCode.INTERRUPTED)
        has_baseline = _option(self._config, "baseline") is not None
        if not results or not (self._files_that_verify or is_wanted):
            self._text = "No test gave a result to compare with the baseline." * has_baseline
            return
        details: dict[str, Any] = {
            "verdict": against_expectations(results),
            "command": ["pytest", *map(str, self._config.invocation_params.args)],
            "seed": _seed(self._config),
            "sections": [section for finding in self._findings for section in finding.sections],
        }
        if has_baseline:
            details = self._comparison.added_to(details)
        out = _folder(self._config)
        unreplayable = {finding.result.claim for finding in self._findings if not finding.can_replay}
        try:
            published = publish("verify", results, out, unreplayable=unreplayable, **details)
            self._text = f"{digest(published)}\nreport: {out / 'index.html'}"
        except InputError as error:
            self._text = f"{digest(document('verify', results, **details))}\nno report: {error}"
            session.exitstatus = pytest.ExitCode.USAGE_ERROR
        if has_baseline:
            self._text += f"\n\n{self._comparison}"

    def _results(self, *, is_interrupted: bool) -> list[Result]:
        position = {claim_id: index for index, claim_id in enumerate(catalogue())}
        self._findings.sort(
            key=lambda each: (position.get(each.result.claim, len(position)), each.result.claim)
        )
        for result, _, source, _ in self._findings:
            if source:
                record_file(result.claim, Path(os.path.relpath(source)))
        results = [finding.result for finding in self._findings] + [
            Result(report.nodeid, "undecided", message="this test failed apart from any verdict")
            for report in self._broken
            if report.when == "collect" or report.fspath in self._files_that_verify
        ]
        rest = Result("the rest", "undecided", message="the run was interrupted")
        return [*results, rest] if results and is_interrupted else results

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self._text:
            terminalreporter.section("fwtheory")
            terminalreporter.write_line(self._text)

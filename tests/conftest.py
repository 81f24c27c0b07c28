import json
import os
from pathlib import Path

import pytest
from hypothesis import settings

from fwtheory.cli import main

ROOT = Path(__file__).parent.parent

settings.register_profile("tests", derandomize=True, database=None, deadline=None)
settings.load_profile("tests")


@pytest.fixture(scope="session", autouse=True)
def _options_stay_with_this_run():
    """Tests start pytest in projects of their own, which know nothing of these markers."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTEST_ADDOPTS", raising=False)
        yield


def _other_peoples(variable, what):
    path = os.environ.get(variable)
    if not path or not Path(path).exists():
        pytest.skip(f"set {variable} to {what}")
    return Path(path)


@pytest.fixture(scope="session")
def cdd_examples():
    return _other_peoples("FWTHEORY_CDD_EXAMPLES", "a folder of cddlib's example files")


@pytest.fixture(scope="session")
def video_data():
    return _other_peoples("FWTHEORY_VIDEO_DATA", "aeroplane_data_small.mat")


@pytest.fixture(scope="session")
def problems():
    return ROOT / "bounds" / "problems"


class Finished:
    def __init__(self, status, out, err):
        self.status, self.out, self.err = status, out, err

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command line in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Finished(status, *capsys.readouterr())

    return run

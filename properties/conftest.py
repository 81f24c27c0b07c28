"""Turns on fwtheory's plugin, and spreads the properties over the machine's cores."""

import pytest

from fwtheory.claims.catalogue import catalogue
from fwtheory.runtime.garbage import collect_rarely
from fwtheory.runtime.workers import available_cores

# Each worker takes some hundreds of megabytes.
MOST_WORKERS = 8


def pytest_addoption(pluginmanager):
    # pytest allows `pytest_plugins` only in the root folder, where it would also apply to tests/.
    pluginmanager.import_plugin("fwtheory.pytest_plugin")


def pytest_configure():
    collect_rarely()


def pytest_collection_modifyitems(items):
    """The paper leads. A result's claims follow each other, so that a worker reuses the solver's answers."""
    groups = [claim.group for claim in catalogue().values()]

    def position(item):
        claim = getattr(item.obj, "claim", None)
        return groups.index(claim.group) if claim and claim.group in groups else len(groups)

    items.sort(key=position)


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    option = config.option
    option.fwtheory_out = option.fwtheory_out or str(config.rootpath / "reports")
    if config.pluginmanager.hasplugin("xdist") and not hasattr(config, "workerinput"):
        is_watched = option.usepdb or option.capture == "no"
        if option.numprocesses is None and not (is_watched or option.tx) and available_cores() > 1:
            option.numprocesses = min(available_cores(), MOST_WORKERS)
        if option.numprocesses and option.dist == "no":
            option.dist = "worksteal"
    return (yield)

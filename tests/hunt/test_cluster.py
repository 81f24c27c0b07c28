import socket

import pytest

from fwtheory import InputError
from fwtheory.claims.catalogue import find_claim
from fwtheory.hunt import cluster, hunt

distributed = pytest.importorskip("distributed")

# The first worker to reach a step is killed there, in the middle of its round.
CLAIM = """
import os, signal
from pathlib import Path
from fwtheory import Claim
from fwtheory.symbols import D_K, beta, h, quantity, t

def one(step):
    try:
        Path(__file__).with_suffix(".killed").touch(exist_ok=False)
        os.kill(os.getpid(), signal.SIGKILL)
    except FileExistsError:
        return step.run.number(1)

c = quantity("c", "one")
RATE = Claim(
    id="rate",
    statement=h <= c * beta * D_K**2 / t**2,
    when=t >= 2,
    where={c: one},
    methods={"fw": ("open-loop",)},
)
"""


@pytest.mark.slow
def test_the_hunt_outlives_a_worker(tmp_path):
    path = tmp_path / "rate.py"
    path.write_text(CLAIM)
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as local:
        address = local.scheduler_address
        result = hunt("rate", load=path, scheduler=address, trials=50_000, seconds=3600)
        assert path.with_suffix(".killed").exists()
        assert result.verdict == "violated" and not result.undecided

        result = hunt(
            method="fw", conjecture="h <= beta*D_K**2", assume="t == 2", scheduler=address, trials=1
        )
        assert result.verdict == "holds" and 0.4 < result.tightness <= 0.5


def test_only_plain_data_is_sent():
    with pytest.raises(InputError, match="a claim's id"):
        hunt(find_claim("lemma-1"), scheduler="tcp://127.0.0.1:1")


def test_a_scheduler_that_does_not_answer_gets_a_message(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as closed, pytest.raises(InputError, match="cannot connect"):
        closed.bind(("127.0.0.1", 0))
        hunt("lemma-1", scheduler=f"tcp://127.0.0.1:{closed.getsockname()[1]}")


def test_a_hunt_that_loses_its_scheduler_keeps_what_it_found(tmp_path, monkeypatch):
    receive, found = cluster.ClusterWorkers.receive, []

    def receive_and_then_lose(workers, seconds):
        news = receive(workers, seconds)
        if news and not found:
            found.extend(each.result for each in news)
            local.close()
        return news

    monkeypatch.setattr(cluster.ClusterWorkers, "receive", receive_and_then_lose)
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 3)
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as local:
        conjecture = {"method": "fw", "conjecture": "h <= beta*D_K**2", "assume": "t == 2"}
        result = hunt(**conjecture, scheduler=local.scheduler_address, seconds=3600)
    assert result.instances == found[0].instances > 0 and result.tightness == found[0].tightness
    assert "the scheduler was lost" in result.message

import itertools

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from fwtheory.bounds.gw21.experiments.trellis import Trellis
from fwtheory.bounds.gw21.experiments.video import solved
from fwtheory.bounds.gw21.experiments.video_file import read_video
from fwtheory.sets.base import cycling

FRAMES, BOXES = (3, 2), 3
SIZE = sum(FRAMES) * BOXES


def cells(tables):
    array = np.empty((1, len(tables)), dtype=object)
    for index, table in enumerate(tables):
        array[0, index] = scipy.sparse.csc_matrix(table)
    return array


def edges(block):
    return cells([np.kron(np.eye(frames, k=1), block) for frames in FRAMES])


FULL, BANDED = np.ones((BOXES, BOXES)), np.eye(BOXES) + np.eye(BOXES, k=1)


def write(path, **changes):
    """A small problem in the real file's layout."""
    random = np.random.default_rng(0)
    root = random.normal(size=(2 * SIZE, SIZE)) / 100
    places = [
        (v + 1, f + 1, b + 1) for v, count in enumerate(FRAMES) for f in range(count) for b in range(BOXES)
    ]
    variables = {
        "A": root.T @ root,
        "b": random.normal(size=(SIZE, 1)) / 1000,
        "var_index": np.array(places, dtype=np.uint8),
        "edge_index": edges(FULL),
    } | changes
    scipy.io.savemat(path, {name: value for name, value in variables.items() if value is not None})
    return path


def every_path(block):
    def within(frames):
        boxes = itertools.product(range(BOXES), repeat=frames)
        return [path for path in boxes if all(block[pair] for pair in itertools.pairwise(path))]

    return np.array([np.eye(BOXES)[[*a, *b]].ravel() for a, b in itertools.product(*map(within, FRAMES))])


@pytest.mark.parametrize("block", [FULL, BANDED], ids=["full", "banded"])
def test_the_set_is_the_one_that_the_edges_define(tmp_path, block):
    data, vertices = read_video(write(tmp_path / "v.mat", edge_index=edges(block))), every_path(block)
    assert isinstance(data.paths, Trellis) == (block is BANDED)
    for vector in np.random.default_rng(0).integers(-2, 3, (30, SIZE)).astype(float):
        scores, distances = vertices @ vector, ((vertices - vector) ** 2).sum(axis=1)
        for ties in (cycling([0]), cycling([1, 2])):
            assert data.paths.lmo(vector, ties).tolist() in vertices[scores == scores.min()].tolist()
            assert data.paths.nep(vector, ties).tolist() in vertices[distances == distances.min()].tolist()
    problem, optimum = solved(data)
    gradient = problem.objective.gradient(optimum)
    assert gradient @ optimum - (vertices @ gradient).min() < 1e-15


def test_b_may_be_a_row(tmp_path):
    assert read_video(write(tmp_path / "v.mat", b=np.arange(SIZE))).linear.tolist() == list(range(SIZE))


def test_missing_edges_leave_dicg_out(cli, tmp_path):
    data = write(tmp_path / "v.mat", edge_index=edges(BANDED))
    finished = cli("experiment", "video", "--data", data, "--runs", 1, "--out", tmp_path / "out")
    assert finished.status == 0
    assert "NEP FC" in finished.out and "DICG" not in finished.out
    assert "DIFFERS  Non-zero coordinates" in finished.out
    assert "DICG is left out" in (tmp_path / "out" / "index.html").read_text()


def test_the_real_data(cli, tmp_path, video_data):
    finished = cli("experiment", "video", "--data", video_data, "--runs", 1, "--out", tmp_path, "--json")
    document = finished.json
    assert finished.status == 0
    assert abs(document["f_star"] - 0.098418577079457) < 1e-13
    assert document["f_star_duality_gap"] < 1e-13
    assert document["non_zeros"] == 185
    assert set(document["methods"]) == {"fw", "away-fw", "pairwise-fw", "dicg", "fc-fw", "nep-fw", "nep-fc"}
    assert document["methods"]["nep-fc"]["primal_gap"] <= 1e-12
    assert document["methods"]["nep-fc"]["iterations"] < document["methods"]["fc-fw"]["iterations"]
    differing = [
        one["topic"] for one in document["findings"] if not (one["agrees"] or one["depends_on_timing"])
    ]
    assert "Non-zero coordinates of x*" in differing
    fw, nep_fw, classic, *theorems = (
        np.array(s["y"]) for s in document["sections"][-1]["figures"][0]["series"]
    )
    assert (fw < classic).all() and len(theorems) == 2 and all((nep_fw < rate).all() for rate in theorems)


def assert_refused(finished, cause):
    assert (finished.status, finished.out, finished.err.count("\n")) == (2, "", 1)
    assert cause in finished.err and "linearFW" in finished.err


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"b": None}, "no variable b"),
        ({"b": np.zeros((2, 1))}, "b has the shape"),
        ({"b": np.full((SIZE, 1), np.nan)}, "finite"),
        ({"A": "text"}, "A h"),
        ({"A": np.zeros((0, 0))}, "A is empty"),
        ({"A": -np.eye(SIZE)}, "positive semidefinite"),
        ({"A": scipy.sparse.eye(6000, format="csc")}, "more than 5000"),
        ({"edge_index": np.ones((1, 2))}, "one matrix for each"),
        ({"edge_index": edges(0 * FULL)}, "no path"),
        ({"edge_index": cells([np.eye(9), np.eye(6)])}, "next frame"),
        ({"edge_index": cells([np.eye(2), np.eye(6)])}, "edge_index{1} has the shape"),
    ],
)
def test_a_wrong_file_is_named_with_its_cause(cli, tmp_path, changes, cause):
    assert_refused(cli("experiment", "video", "--data", write(tmp_path / "v.mat", **changes)), cause)


def test_a_missing_or_damaged_file_says_where_the_right_one_is(cli, tmp_path):
    path = tmp_path / "v.mat"
    assert_refused(cli("experiment", "video"), "--data")
    assert_refused(cli("experiment", "video", "--data", path), "no such file")
    for content in (b"", b"<!DOCTYPE html>" * 50, write(path).read_bytes()[:-40]):
        path.write_bytes(content)
        assert_refused(cli("experiment", "video", "--data", path), "cannot be read")

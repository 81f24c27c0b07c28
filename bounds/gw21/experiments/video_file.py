"""Reads the video co-localization problem of Joulin, Tang and Fei-Fei from its MATLAB file."""

import itertools
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from fwtheory.exact.arrays import Matrix, Vector
from fwtheory.formats.arrays.matlab import loaded
from fwtheory.formats.text import read_bytes
from fwtheory.runtime.errors import InputError
from fwtheory.sets.base import FeasibleSet

from .trellis import path_polytope

WHERE = (
    "get aeroplane_data_small.mat from FW_video_colocalization/data/ "
    "in https://github.com/Simon-Lacoste-Julien/linearFW"
)
_VARIABLES = ("A", "b", "var_index", "edge_index")
_MOST_BOXES = 5000


class VideoData(NamedTuple):
    """The objective is ½ xᵀAx + bᵀx. `frames` holds each frame's coordinates."""

    hessian: Matrix
    linear: Vector
    eigenvalues: Vector
    frames: list[Vector]
    paths: FeasibleSet


def read_video(path: Path) -> VideoData:
    try:
        return _checked(_load(path))
    except InputError as error:
        cause = str(error).removeprefix(f"{path}: ")
        raise InputError(f"{path}: {cause}; {WHERE}") from None


def _load(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError("there is no such file")
    content = read_bytes(path)
    try:
        variables = loaded(content)
    except InputError:
        raise
    except Exception:  # SciPy's reader raises errors of many kinds on a damaged file
        raise InputError("it cannot be read as a MATLAB file") from None
    if missing := [name for name in _VARIABLES if name not in variables]:
        raise InputError(f"it has no variable {missing[0]}")
    if large := [name for name in _VARIABLES if max(variables[name].shape) > _MOST_BOXES]:
        raise InputError(f"{large[0]} has more than {_MOST_BOXES} rows or columns")
    return variables


def _numbers(name: str, value: Any, shape: tuple[int, int]) -> Matrix:
    if value.shape != shape:
        raise InputError(f"{name} has the shape {value.shape}, and should have {shape}")
    array = value.toarray() if scipy.sparse.issparse(value) else value
    if array.dtype.kind not in "biuf" or not np.isfinite(array).all():
        raise InputError(f"{name} holds something other than finite real numbers")
    return array.astype(float)


def _checked(variables: dict[str, Any]) -> VideoData:
    size = variables["A"].shape[0]
    if not size:
        raise InputError("A is empty")
    hessian = _numbers("A", variables["A"], (size, size))
    hessian = (hessian + hessian.T) / 2
    eigenvalues = np.linalg.eigvalsh(hessian)
    if not eigenvalues[0] >= -1e-12 * eigenvalues[-1] or eigenvalues[-1] <= 0:
        raise InputError("A is zero or not positive semidefinite")
    linear = _numbers("b", variables["b"].T if variables["b"].shape[0] == 1 else variables["b"], (size, 1))[
        :, 0
    ]
    places = _numbers("var_index", variables["var_index"], (size, 3))
    members = _groups(places[:, 0])
    adjacency = variables["edge_index"]
    if not adjacency.dtype.hasobject or adjacency.size != len(members):
        raise InputError(f"edge_index should hold one matrix for each of the {len(members)} videos")
    videos = []
    for number, (boxes, edges) in enumerate(zip(members, adjacency.flat, strict=True), start=1):
        table = _numbers(f"edge_index{{{number}}}", edges, (len(boxes), len(boxes))) != 0
        frames = _groups(places[boxes, 1])
        joined = [table[np.ix_(*pair)] for pair in itertools.pairwise(frames)]
        if sum(block.sum() for block in joined) != table.sum():
            raise InputError(f"edge_index{{{number}}} has an edge that does not lead to the next frame")
        videos.append(([boxes[frame] for frame in frames], joined))
    every_frame = [frame for frames, _ in videos for frame in frames]
    return VideoData(hessian, linear, eigenvalues, every_frame, path_polytope(videos))


def _groups(labels: Vector) -> list[Vector]:
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]

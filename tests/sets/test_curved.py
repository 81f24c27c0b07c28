import numpy as np
import pytest
from flint import fmpq

from fwtheory.exact.arrays import exact, norm_sq, zeros
from fwtheory.runtime.errors import NotApplicable
from fwtheory.sets.base import cycling
from fwtheory.sets.box import hypercube
from fwtheory.sets.cross import max_norm_ball
from fwtheory.sets.curved import EuclideanBall, NuclearBall, Spectrahedron, SpectralBall

RADIUS = 2.5
SETS = [
    EuclideanBall(3, fmpq(5, 2)),
    Spectrahedron(3, fmpq(5, 2)),
    NuclearBall(2, 3, fmpq(5, 2)),
    NuclearBall(3, 1, fmpq(5, 2)),
    SpectralBall(3, 2, fmpq(5, 2)),
    SpectralBall(2, 3, fmpq(5, 2)),
]
each_set = pytest.mark.parametrize("curved", SETS, ids=lambda curved: curved.family)


def unit(random, size):
    vector = random.normal(size=size)
    return vector / np.linalg.norm(vector)


def random_extreme_point(curved, random):
    if isinstance(curved, EuclideanBall):
        return RADIUS * unit(random, curved.ambient_dim)
    if isinstance(curved, Spectrahedron):
        vector = unit(random, curved.size)
        return RADIUS * np.outer(vector, vector).ravel()
    if isinstance(curved, NuclearBall):
        return RADIUS * np.outer(*(unit(random, size) for size in curved.shape)).ravel()
    frame = np.linalg.qr(random.normal(size=sorted(curved.shape, reverse=True)))[0]
    frame *= random.choice([-1, 1], frame.shape[1])
    return RADIUS * (frame if frame.shape == curved.shape else frame.T).ravel()


def is_extreme(curved, point):
    if isinstance(curved, EuclideanBall):
        return np.isclose(np.linalg.norm(point), RADIUS)
    if isinstance(curved, Spectrahedron):
        matrix = point.reshape(curved.size, -1)
        spectrum = [0] * (curved.size - 1) + [RADIUS]
        return np.allclose(matrix, matrix.T) and np.allclose(np.linalg.eigvalsh(matrix), spectrum)
    values = np.linalg.svd(point.reshape(curved.shape), compute_uv=False)
    return np.isclose(values[0], RADIUS) and np.allclose(
        values[1:], RADIUS * isinstance(curved, SpectralBall)
    )


@each_set
def test_no_sampled_extreme_point_beats_the_oracles(curved):
    random = np.random.default_rng(0)
    rivals = np.array([random_extreme_point(curved, random) for _ in range(2000)])
    assert all(is_extreme(curved, rival) for rival in rivals[:20])
    for vector in random.normal(size=(20, curved.ambient_dim)):
        lowest, nearest = curved.lmo(vector), curved.nep(vector)
        assert is_extreme(curved, lowest) and is_extreme(curved, nearest)
        assert lowest @ vector <= (rivals @ vector).min()
        assert norm_sq(nearest - vector) <= ((rivals - vector) ** 2).sum(axis=1).min()


@each_set
@pytest.mark.parametrize("choices", [[0], [1], [2, 1]])
def test_zero_gradients_and_ties_give_extreme_points(curved, choices):
    size = curved.ambient_dim
    shape = getattr(curved, "shape", (3, size // 3))
    for direction in (np.zeros(size), np.ones(size), np.eye(*shape).ravel(), np.eye(1, size)[0]):
        answer = curved.lmo(direction, cycling(choices))
        assert is_extreme(curved, answer)
        assert answer @ direction == pytest.approx(curved.lmo(direction) @ direction, abs=1e-12)
        assert is_extreme(curved, curved.nep(direction, cycling(choices)))


@pytest.mark.parametrize("curved", [SETS[0], SETS[1], SETS[2], SETS[4]], ids=lambda curved: curved.family)
def test_the_tie_break_is_honoured(curved):
    zero = np.zeros(curved.ambient_dim)
    assert not np.allclose(curved.lmo(zero), curved.lmo(zero, cycling([1])))


@each_set
@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_the_scale_of_the_direction_does_not_matter(curved, scale):
    direction = np.random.default_rng(1).normal(size=curved.ambient_dim)
    np.testing.assert_allclose(curved.lmo(scale * direction), curved.lmo(direction), atol=1e-12)


@pytest.mark.parametrize("kind", ["random", "identity", "singular", "zero", "kernel", "shifted kernel"])
def test_one_eigenvector_agrees_with_a_full_decomposition(kind):
    size = 200
    grid = np.linspace(0, 1, size)
    kernel = np.exp(-30 * (grid[:, None] - grid) ** 2) / size  # nearly all its eigenvalues are close to 0
    matrix = {
        "random": np.random.default_rng(2).normal(size=(size, size)),
        "identity": np.eye(size),
        "singular": np.diag(np.arange(size, dtype=float)),
        "zero": np.zeros((size, size)),
        "kernel": kernel,
        "shifted kernel": kernel - np.eye(size),
    }[kind]
    expected = np.linalg.eigvalsh(matrix + matrix.T)[0] / 2, -np.linalg.norm(matrix, 2)
    sets = Spectrahedron(size, fmpq(5, 2)), NuclearBall(size, size, fmpq(5, 2))
    for curved, least in zip(sets, expected, strict=True):
        answer = curved.lmo(matrix.ravel())
        assert is_extreme(curved, answer)
        assert answer @ matrix.ravel() == pytest.approx(RADIUS * least, abs=1e-9)


@each_set
def test_an_exact_question_is_not_answered_in_floats(curved):
    with pytest.raises(NotApplicable, match="irrational"):
        curved.lmo(zeros(curved.ambient_dim))


def test_the_norm_uniform_shortcut_holds_on_the_max_norm_ball_and_fails_on_the_hypercube():
    point = exact([1, 3]) / 4
    ball, cube = max_norm_ball(2, fmpq(2)), hypercube(2)
    assert ball.lmo(-2 * point).tolist() == ball.nep(point).tolist() == [2, 2]
    assert cube.lmo(-2 * point).tolist() == [1, 1]
    assert cube.nep(point).tolist() == [0, 1]

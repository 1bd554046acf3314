import numpy as np
import pytest

from stacking.errors import DataError
from stacking.maps import fit_map
from stacking.maps.projections import Albers, Azimuthal, EqualEarth


def fit(lon, lat, limits=None):
    return fit_map(np.array(lon, float), np.array(lat, float), names=("E", "N"), limits=limits)


def scatter(west, east, south, north, rows=300, seed=0):
    rng = np.random.default_rng(seed)
    return rng.uniform(west, east, rows), rng.uniform(south, north, rows)


@pytest.mark.parametrize(
    ("box", "kind", "lon0"),
    [
        ((-180, 180, -60, 75), EqualEarth, 0),
        ((0, 360, -60, 75), EqualEarth, 0),
        ((100, 290, -50, 60), EqualEarth, 150),
        ((-124, -68, 25, 49), Albers, -96),
        ((113, 154, -39, -11), Albers, 133.5),
        ((-10, 30, 36, 68), Azimuthal, 10),
        ((165, 189, -38, -10), Azimuthal, 177),
        ((-180, 180, 62, 90), Azimuthal, 0),
        ((-180, 180, -90, -62), Azimuthal, 0),
    ],
)
def test_the_projection_suits_the_region(box, kind, lon0):
    projection = fit(*scatter(*box)).projection
    assert type(projection) is kind
    assert projection.lon0 == pytest.approx(lon0, abs=1)


def test_any_points_lie_inside_a_frame_of_sound_shape():
    rng = np.random.default_rng(3)
    for seed in range(150):
        west, (south, north) = rng.uniform(-180, 0), np.sort(rng.uniform(-90, 90, 2))
        lon, lat = scatter(west, west + 360 * rng.random() ** 2, south, north, 20, seed)
        frame = fit(lon, lat)
        x0, y0, x1, y1 = frame.bounds
        x, y = frame.projection.forward(lon, lat)
        assert ((x0 < x) & (x < x1) & (y0 < y) & (y < y1)).all()
        assert 1 / 1.301 < (x1 - x0) / (y1 - y0) < 2.401


def test_row_order_leaves_no_trace():
    lon, lat = scatter(170, 200, -30, 10, rows=450_000)
    assert fit(lon, lat) == fit(lon[::-1], lat[::-1])


def test_points_either_side_of_the_seam_are_neighbours():
    frame = fit([179.9, -179.9], [0, 0])
    x, _ = frame.projection.forward([179.9, -179.9], [0, 0])
    assert x[1] - x[0] == pytest.approx(22.24, abs=0.01)
    assert frame.bounds == pytest.approx(fit([179.9, 180.1], [0, 0]).bounds)


@pytest.mark.parametrize(
    ("lon", "lat"),
    [([], []), ([np.nan, 1], [1, np.inf]), ([5], [52]), ([0], [90]), ([0, 0], [90, -90])],
)
def test_degenerate_input_still_gets_ground(lon, lat):
    x0, y0, x1, y1 = fit(lon, lat).bounds
    assert 100 < x1 - x0 < 40_000 and 100 < y1 - y0 < 20_000


def test_limits_set_the_frame_and_may_cross_the_seam():
    frame = fit([0], [0], limits=(170, -170, -25, -10))
    assert frame.holds(180, -17) and frame.holds(171, -24) and not frame.holds(165, -17)
    assert fit([0], [0], limits=(-180, 180, -90, 90)).projection == EqualEarth(0)


@pytest.mark.parametrize(
    "limits", [(0, 0, 1, 2), (0, 1, 5, 2), (0, 1, 0, 99), (0, np.nan, 0, 1), (1,)]
)
def test_bad_limits(limits):
    with pytest.raises(DataError, match="west, east, south, north"):
        fit([0], [0], limits)


@pytest.mark.parametrize(
    ("lon", "lat", "message"),
    [
        ([35.7], [139.7], "swapped.*lon='N', lat='E'"),
        ([500_000], [6_000_000], "look like metres.*degrees.*`crs`"),
        ([1, 2, -9999], [1, 2, 3], "'E' is -9999 in row 2"),
        ([120, 121], [45, 95], r"'N' is 95 in row 1, but a latitude lies in -90\.\.90\.$"),
    ],
)
def test_values_that_are_not_degrees(lon, lat, message):
    with pytest.raises(DataError, match=message):
        fit(lon, lat)

import numpy as np
import pyproj
import pytest

from stacking.maps.projections import RADIUS, Albers, Azimuthal, EqualEarth, wrap

PROJECTIONS = {
    "eqearth +lon_0=0": EqualEarth(0),
    "eqearth +lon_0=150": EqualEarth(150),
    "aea +lon_0=-96 +lat_0=38 +lat_1=29.5 +lat_2=45.5": Albers(-96, 38, (29.5, 45.5)),
    "aea +lon_0=134 +lat_0=-27 +lat_1=-36 +lat_2=-18": Albers(134, -27, (-36, -18)),
    "laea +lon_0=179 +lat_0=-20": Azimuthal(179, -20),
    "laea +lon_0=0 +lat_0=90": Azimuthal(0, 90),
    "laea +lon_0=0 +lat_0=-90": Azimuthal(0, -90),
}


@pytest.mark.parametrize("definition", PROJECTIONS)
def test_forward_matches_proj_and_inverse_undoes_it(definition):
    rng = np.random.default_rng(1)
    lon, lat = rng.uniform(-180, 360, 2000), rng.uniform(-89, 89, 2000)
    x, y = PROJECTIONS[definition].forward(lon, lat)
    expected = pyproj.Proj(f"+proj={definition} +R={RADIUS * 1000}")(lon, lat)
    np.testing.assert_allclose([x, y], np.array(expected) / 1000, rtol=0, atol=1e-5)
    back = PROJECTIONS[definition].inverse(x, y)
    np.testing.assert_allclose(back, [wrap(lon), lat], rtol=0, atol=1e-6)


@pytest.mark.parametrize("projection", PROJECTIONS.values())
def test_missing_stays_missing_and_poles_are_finite(projection):
    x, y = projection.forward([np.nan, 1, np.inf, 5, 5], [1, np.nan, 1, 90, -90])
    for values in (x, y, *projection.inverse(x, y)):
        assert np.isnan(values).tolist() == [True, True, True, False, False]


@pytest.mark.parametrize("projection", PROJECTIONS.values())
def test_there_is_nothing_off_the_globe(projection):
    assert np.isnan(projection.inverse([9e4, 0], [0, 9e4])).all()


def test_threads_and_strides_change_nothing():
    points = np.random.default_rng(2).uniform(-80, 80, (500_000, 2))
    x, _ = EqualEarth(0).forward(*points.T)
    np.testing.assert_array_equal(x[-9:], EqualEarth(0).forward(*points[-9:].T.copy())[0])

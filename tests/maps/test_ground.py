import numpy as np
import pytest
import shapely

from stacking.errors import DataError
from stacking.maps import atlas, fit_map, ground

WORLD, PACIFIC = (-180, 180, -90, 90), (-30, 330, -90, 90)
US, NEW_ENGLAND, EUROPE = (-125, -66, 24, 50), (-74, -67, 41, 47.5), (-10, 30, 36, 68)
FIJI, ARCTIC, ANTARCTIC = (176, -177, -20, -15), (-180, 180, 60, 90), (-180, 180, -90, -60)


def frame_of(limits):
    return fit_map(np.empty(0), np.empty(0), names=("lon", "lat"), limits=limits)


def area(triangles):
    return shapely.area(shapely.polygons(triangles)).sum()


def is_land(frame, drawn, lon, lat):
    x, y = frame.projection.forward(lon, lat)
    return shapely.intersects_xy(shapely.polygons(drawn.land), x, y).any()


def segments(lines):
    return np.concatenate([np.empty((0, 2, 2)), *(np.stack([a[:-1], a[1:]], 1) for a in lines)])


@pytest.mark.parametrize("limits", [WORLD, PACIFIC])
def test_the_world_has_its_known_areas(limits):
    drawn = ground(frame_of(limits))
    assert area(drawn.sea) == pytest.approx(510.07e6, rel=0.001)
    assert area(drawn.land) == pytest.approx(147e6, rel=0.02)


def test_antarctica_is_whole_with_no_slit_to_the_pole():
    drawn = ground(frame_of((-180, 180, -90, -64)))
    assert area(drawn.land) == pytest.approx(12.3e6, rel=0.03)
    assert np.hypot(*np.concatenate(drawn.coasts).T).min() > 450


@pytest.mark.parametrize(
    ("limits", "land", "sea"),
    [
        (WORLD, [(10, 23), (-178, 67), (0, -88)], [(-30, 30), (0, 88), (51, 42), (-20, 67)]),
        (PACIFIC, [(180, 67), (180, -88), (-40, 75)], [(180, 0)]),
        (US, [(-98, 38), (-80, 47), (-106, 28)], [(-90, 26), (-87, 43), (-87, 48)]),
        (FIJI, [(178, -17.8), (179.3, -16.6)], [(180, -19.7)]),
        # Central Park, Prospect Park and Staten Island; the Hudson and the two bays.
        (
            (-74.3, -73.7, 40.5, 40.9),
            [(-73.965, 40.782), (-73.969, 40.66), (-74.15, 40.58)],
            [(-74.0, 40.78), (-74.045, 40.665), (-74.05, 40.52)],
        ),
        ((-87.9, -87.4, 41.6, 42.1), [(-87.63, 41.88)], [(-87.58, 41.9)]),  # Chicago
        ((6.0, 7.0, 46.1, 46.7), [(6.63, 46.54)], [(6.55, 46.44)]),  # Lake Geneva
        ((139.5, 140.1, 35.3, 35.8), [(139.75, 35.685)], [(139.88, 35.52)]),  # Tokyo
        ((9.9, 10.1, 49.9, 50.1), [(10, 50), (9.95, 49.95), (10.05, 50.05)], []),  # Four cells
        (ARCTIC, [(-40, 75), (180, 67)], [(0, 90), (0, 70)]),
        (ANTARCTIC, [(0, -90), (180, -87), (0, -80)], [(180, -70)]),
    ],
)
def test_known_places(limits, land, sea):
    frame = frame_of(limits)
    drawn = ground(frame)
    assert [place for place in land if not is_land(frame, drawn, *place)] == []
    assert [place for place in sea if is_land(frame, drawn, *place)] == []


@pytest.mark.parametrize("limits", [WORLD, PACIFIC, US, (-165, -66, 24, 70), EUROPE, ARCTIC])
def test_ground_is_light_and_draws_each_segment_once(limits):
    drawn = ground(frame_of(limits))
    lines = segments(drawn.coasts + drawn.borders + drawn.graticule)
    assert len(lines) < 8000 and len(drawn.land) < 8000
    assert len(np.unique(lines.mean(axis=1), axis=0)) > 0.995 * len(lines)


def test_any_frame_is_clipped_and_has_no_coast_along_its_edge():
    rng = np.random.default_rng(4)
    for _ in range(25):
        west, south = rng.uniform(-180, 180), rng.uniform(-90, 80)
        frame = frame_of((west, west + rng.uniform(5, 170), south, min(south + 40, 90)))
        drawn = ground(frame)
        size = frame.bounds[2] - frame.bounds[0]
        edge = shapely.Polygon(drawn.outline)
        points = np.vstack([drawn.land.reshape(-1, 2), *drawn.coasts, *drawn.borders])
        assert shapely.contains_xy(edge.buffer(size / 2000), *points.T).all()
        coasts = shapely.linestrings(segments(drawn.coasts))
        long = coasts[shapely.length(coasts) > size / 20]
        assert not shapely.within(long, edge.boundary.buffer(size / 1000)).any()


def test_no_coast_runs_along_the_49th_parallel():
    drawn = ground(frame_of((-115, -100, 47.5, 49.5)), "countries")
    frame = frame_of((-115, -100, 47.5, 49.5))
    lon, lat = frame.projection.inverse(*segments(drawn.coasts).transpose(2, 0, 1))
    assert np.ptp(lon, axis=1)[(np.abs(lat - 49) < 0.02).all(axis=1)].sum() < 0.3
    lon, lat = frame.projection.inverse(*segments(drawn.borders).transpose(2, 0, 1))
    assert np.abs(lat - 49).max() < 0.02 and np.ptp(lon, axis=1).sum() > 14.5


def test_auto_adds_states_then_counties():
    def counts(limits, basemap):
        drawn = ground(frame_of(limits), basemap)
        return len(drawn.borders), len(drawn.minor_borders)

    assert counts(US, "auto") == counts(US, "states") != counts(US, "countries")
    assert counts((-155, -68, 25, 65), "auto") == counts((-155, -68, 25, 65), "states")
    assert counts(NEW_ENGLAND, "auto") == counts(NEW_ENGLAND, "counties")
    assert counts(NEW_ENGLAND, "auto")[1] > 100
    assert ground(frame_of(EUROPE)).credit == "Natural Earth"


@pytest.mark.parametrize("basemap", [None, "none"])
def test_no_basemap_is_plain_land(basemap):
    drawn = ground(frame_of(US), basemap)
    assert area(drawn.land) == area(drawn.sea)
    assert drawn.graticule and not (drawn.coasts or drawn.borders or drawn.credit)


@pytest.mark.parametrize("limits", [WORLD, US, FIJI, (-0.02, 0.02, 51.47, 51.49)])
def test_labels_name_the_place_they_stand_on(limits):
    frame = frame_of(limits)
    labels = ground(frame).graticule_labels
    assert {side for *_, side in labels} == {"south", "west"}
    for x, y, text, side in labels:
        number, _, letter = text.partition("°")
        degrees = float(number) * (-1 if letter in ("S", "W") else 1)
        found = frame.projection.inverse(x, y)[side == "west"]
        assert abs((found - degrees + 180) % 360 - 180) < (limits[3] - limits[2]) / 200


def test_unknown_basemap():
    with pytest.raises(DataError, match=r"'roads'.*countries, states, counties"):
        ground(frame_of(US), "roads")


@pytest.mark.parametrize(
    ("name", "count", "code", "label", "place"),
    [
        ("countries-110m", 177, "643", "Russia", (-178, 67)),
        ("countries-50m", 241, "010", "Antarctica", (0, -89)),
        ("states", 56, "08", "Colorado", (-105, 39)),
        ("counties", 3231, "06037", "Los Angeles", (-118.2, 34.1)),
    ],
)
def test_features_keep_their_ids_and_names(name, count, code, label, place):
    (ids, names), shapes = atlas.labels(name), atlas.layer(name, "features")
    assert len(ids) == len(names) == len(shapes) == count
    assert shapely.is_valid(shapes).all()
    (index,) = np.flatnonzero(shapely.contains_xy(shapes, *place))
    assert (ids[index], names[index]) == (code, label)

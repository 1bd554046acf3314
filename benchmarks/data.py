"""The rows that are timed. All are synthetic, except the cities at their own number."""

import numpy as np
import pandas as pd

import dotstack

MANY = 10_000_000
SIZE = 0.01
SEEDS = (0, 1, 2)
_CLUSTERS = 200


def clustered(rows: int, seed: int) -> pd.DataFrame:
    x, y = (column.to_numpy() for _, column in clustered_columns(rows, 2, seed).items())
    return _table(x, y, np.random.default_rng(seed + 1000))


def clustered_columns(rows: int, columns: int, seed: int) -> pd.DataFrame:
    """Gaussian clusters of very unequal weight and spread, rescaled to the unit cube."""
    random = np.random.default_rng(seed)
    centers = random.random((columns, _CLUSTERS))
    weights = random.pareto(1.2, _CLUSTERS) + 0.1
    spreads = random.lognormal(-4.5, 0.8, _CLUSTERS)
    cluster = random.choice(_CLUSTERS, rows, p=weights / weights.sum()).astype(np.uint8)
    sides = (center[cluster] + spreads[cluster] * random.normal(size=rows) for center in centers)
    return pd.DataFrame({f"c{at}": _rescaled(side) for at, side in enumerate(sides)}, copy=False)


def uniform(rows: int, seed: int) -> pd.DataFrame:
    random = np.random.default_rng(seed)
    return _table(random.random(rows), random.random(rows), random)


def normal(rows: int, seed: int) -> pd.DataFrame:
    random = np.random.default_rng(seed)
    return _table(random.normal(size=rows), random.normal(size=rows), random)


def cities(rows: int, seed: int) -> pd.DataFrame:
    """The cities, drawn with replacement and jittered by about 5 km to make up the number."""
    random = np.random.default_rng(seed)
    places = dotstack.sample("cities")
    drawn = random.integers(len(places), size=rows)
    x, y = (
        places[name].to_numpy()[drawn] + random.normal(0, 0.05, rows) for name in ("lon", "lat")
    )
    return _table(x, y, random).assign(lon=x.clip(-180, 180), lat=y.clip(-90, 90))


def trips(rows: int, seed: int) -> pd.DataFrame:
    """One city's taxi trips, with rounded values, gaps, placeholders, strays and text classes."""
    random, places = np.random.default_rng(seed), clustered(rows, seed)
    fare = random.lognormal(2.3, 0.6, rows).round(1)
    paid = pd.Series(["cash", "card", None], dtype="string[pyarrow]")
    table = pd.DataFrame(
        {
            "lon": (places.x / 2 - 74.2).round(5),
            "lat": (places.y / 3 + 40.5).round(5),
            "x": (fare / 3 * random.lognormal(0, 0.25, rows)).round(2),
            "y": fare,
            "paid": paid.array.take(random.integers(3, size=rows)),
        }
    )
    for share, columns, value in (
        (0.005, ["lon", "lat", "x"], np.nan),
        (0.003, ["lon", "lat"], 0.0),
        (0.00001, ["lon", "y"], (-80.0, 9999.0)),
    ):
        table.loc[random.integers(rows, size=int(share * rows)), columns] = value
    return table


def on_a_map(table: pd.DataFrame) -> pd.DataFrame:
    """A table that has no places of its own is spread over Europe."""
    return table if "lon" in table else table.assign(lon=table.x * 50 - 10, lat=table.y * 30 + 35)


TABLES = {"clustered": clustered, "jittered cities": cities, "uniform": uniform, "normal": normal}


def _table(x: np.ndarray, y: np.ndarray, random: np.random.Generator) -> pd.DataFrame:
    kind = pd.Categorical.from_codes(random.integers(4, size=len(x), dtype=np.int8), list("abcd"))
    return pd.DataFrame({"x": _rescaled(x), "y": _rescaled(y), "kind": kind}, copy=False)


def _rescaled(values: np.ndarray) -> np.ndarray:
    return (values - values.min()) / np.ptp(values)

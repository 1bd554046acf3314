"""The wind of Atlantic storms through their first ten days, as stacked curves."""

import pandas as pd

import dotstack


def build() -> dotstack.Plot:
    storms = dotstack.sample("storms")
    time = pd.to_datetime(storms[["year", "month", "day", "hour"]])
    # Names come round again, and a storm can outlast its year.
    storm = (storms["name"].ne(storms["name"].shift()) | (time.diff().dt.days.abs() > 30)).cumsum()
    hours = (time - time.groupby(storm).transform("min")) / pd.Timedelta(hours=1)
    lasted_a_day = hours.groupby(storm).transform("max") >= 24
    plot = dotstack.lines(
        storms.assign(storm=storm, hours=hours)[lasted_a_day & (hours <= 240)].reset_index(
            drop=True
        ),
        "hours",
        "wind",
        by="storm",
        stations=11,
        size=0.08,
        title="Atlantic storms: wind in knots, by hours since the first record",
    )
    plot.camera.azimuth, plot.camera.elevation = 24, 38
    return plot


if __name__ == "__main__":
    build().show()

"""5,000 regression lines from synthetic samples, beside theory (Dang et al., Figure 14)."""

import numpy as np
import pandas as pd

import dotstack

SAMPLES, POINTS, CORRELATION = 5000, 25, 0.7


def build() -> dotstack.Plot:
    covariance = [[1, CORRELATION], [CORRELATION, 1]]
    x, y = np.random.default_rng(0).multivariate_normal([0, 0], covariance, SAMPLES * POINTS).T
    plot = dotstack.regressions(
        pd.DataFrame({"x": x, "y": y, "sample": np.arange(SAMPLES).repeat(POINTS)}),
        "x",
        "y",
        by="sample",
        contours=True,
        title="Lines fitted to 5,000 synthetic samples of 25 normal points, correlation 0.7",
    )
    plot.camera.azimuth, plot.camera.elevation = -78, 24
    return plot


if __name__ == "__main__":
    build().show()

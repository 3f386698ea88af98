"""Times a Python peer. Arguments and output are described in measure.mjs."""
import json
import sys
import time

import numpy as np

method, path = sys.argv[1:3]
curves, times, p, tolerance, repeats = (float(text) for text in sys.argv[3:8])


def iterate(values, distances):
    x = values.mean(axis=0)
    while True:
        weights = 1 / distances(x)
        last, x = x, weights @ values / weights.sum()
        if np.linalg.norm(x - last) * weights.mean() < tolerance:
            return x


def weiszfeld(values):
    return iterate(values, lambda x: np.linalg.norm(values - x, axis=1))


def weiszfeld_blas(values):
    """Expands the square, which makes both halves of a step BLAS calls but loses digits far from zero."""
    squares = np.einsum("ij,ij->i", values, values)
    return iterate(values, lambda x: np.sqrt(squares - 2 * (values @ x) + x @ x))


def hdmedians(values):
    import hdmedians

    return np.asarray(hdmedians.geomedian(values, axis=0, eps=tolerance))


def lbfgs(values):
    from scipy.optimize import minimize

    def objective(x):
        gaps = x - values
        slopes = np.copysign(np.abs(gaps) ** (p - 1), gaps)
        norms = np.einsum("ij,ij->i", slopes, gaps) ** (1 / p)
        return norms.mean(), norms ** (1 - p) @ slopes / len(values)

    options = {"ftol": tolerance**2, "gtol": 0}
    return minimize(objective, values.mean(axis=0), jac=True, method="L-BFGS-B", options=options).x


def median(values):
    return np.median(values, axis=0)


if method == "pandas":
    import pandas as pd

    frame = pd.read_csv(path, parse_dates=["timestamp"], infer_datetime_format=True)
    frame["day"] = frame.timestamp.dt.floor("D")
    frame["clock"] = frame.timestamp - frame.day
    days = frame.pivot(index="day", columns="clock", values="value").to_numpy()
    print(json.dumps({"curve": weiszfeld(days).tolist()}))
else:
    values = np.fromfile(path).reshape(int(curves), int(times))
    seconds = []
    for _ in range(int(repeats)):
        start = time.perf_counter()
        curve = globals()[method](values)
        seconds.append(time.perf_counter() - start)
    print(json.dumps({"seconds": seconds, "curve": curve.tolist()}))

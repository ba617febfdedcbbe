"""NumPy baselines. Each prints one time in seconds for each round."""

import cmath
import json
import math
import sys
import time
from typing import Any, Callable

import numpy as np


def rounds(work: Callable[[], object], count: int, repeats: int = 1) -> None:
    work()
    for _ in range(count):
        start = time.perf_counter()
        work()
        print((time.perf_counter() - start) / repeats)


def track(model: dict[str, Any]) -> list[float]:
    """The default tracker: NumPy for the reservoir, and plain floats for the 2×2 work, where they are faster."""
    drive, readout = np.array(model["drive"]), np.array(model["readout"])
    size = len(drive)
    # The state is (r, u, 1, r²), so that one product gives the drive and one the outputs.
    state = np.zeros(readout.shape[1])
    state[:size], state[size + 3] = model["start"], 1
    nodes, inputs, head, squares = state[:size], state[size : size + 3], state[: size + 4], state[size + 4 :]
    a, b, total, difference, polar = 1 + 0j, 0j, 0.0, 0.0, 0.0
    for sample in np.array(model["samples"]) * model["gain"]:
        inputs[:] = sample
        np.tanh(drive.dot(head), out=nodes)
        np.multiply(nodes, nodes, out=squares)
        d1, d2, d3 = readout.dot(state).tolist()
        turn, c2, s2, c3, s3 = (
            cmath.exp(0.5j * d1),
            math.cos(d2 / 2),
            math.sin(d2 / 2),
            math.cos(d3 / 2),
            math.sin(d3 / 2),
        )
        p, q = turn * complex(c2 * c3, -s2 * s3), turn * complex(s2 * c3, -c2 * s3)
        a, b = p * a - q * b.conjugate(), p * b + q * a.conjugate()
        norm = math.hypot(abs(a), abs(b))
        a, b = a / norm, b / norm
        total += math.remainder(cmath.phase(a) - total, math.tau)
        difference += math.remainder(cmath.phase(b) - difference, math.tau)
        polar = 2 * math.atan2(abs(b), abs(a))
    return [total + difference, polar, total - difference, a.real]


def ridge(features: Any, targets: Any) -> Any:
    return np.linalg.solve(features.T @ features + 1e-7 * np.eye(features.shape[1]), features.T @ targets)


def main() -> None:
    job = json.load(sys.stdin)
    if sys.argv[1] == "track":
        if abs(track(job)[3] - job["corner"]) > 1e-6:
            sys.exit("the NumPy tracker disagrees with Echogate's")
        rounds(lambda: track(job), job["rounds"], len(job["samples"]))
    else:
        random = np.random.default_rng(0)
        features, targets = (random.uniform(-1, 1, (job["rows"], job[key])) for key in ("features", "outputs"))
        rounds(lambda: ridge(features, targets), job["rounds"])


if __name__ == "__main__":
    main()

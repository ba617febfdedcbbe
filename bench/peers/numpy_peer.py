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


def half_drift(model: dict[str, Any]) -> tuple[complex, complex]:
    """The first row of D. The readout gives S, and the step is D·S·D, which is tr(DS)·D − S†."""
    real, imag = model["half_drift"]["real"][0], model["half_drift"]["imag"][0]
    return complex(real[0], imag[0]), complex(real[1], imag[1])


def track_steps(model: dict[str, Any]) -> list[float]:
    """The default tracker: NumPy for the reservoir, and plain floats for the 2×2 work, where they are faster."""
    drive, readout = np.array(model["drive"]), np.array(model["readout"])
    size = len(drive)
    # The state is (r, u, 1, r²), so that one product gives the drive and one the outputs.
    state = np.zeros(readout.shape[1])
    state[:size], state[size + 3] = model["start"], 1
    nodes, inputs, head, squares = state[:size], state[size : size + 3], state[: size + 4], state[size + 4 :]
    a, b, total, difference, polar = 1 + 0j, 0j, 0.0, 0.0, 0.0
    da, db = half_drift(model)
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
        twice = 2 * (da * p - db * q.conjugate()).real
        p, q = twice * da - p.conjugate(), twice * db + q
        a, b = p * a - q * b.conjugate(), p * b + q * a.conjugate()
        norm = math.hypot(abs(a), abs(b))
        a, b = a / norm, b / norm
        total += math.remainder(cmath.phase(a) - total, math.tau)
        difference += math.remainder(cmath.phase(b) - difference, math.tau)
        polar = 2 * math.atan2(abs(b), abs(a))
    return [total + difference, polar, total - difference, a.real]


def track_batches(model: dict[str, Any]) -> list[float]:
    """The same a batch at a time. Only the recurrence is a loop; the products on the group are a scan by doubling."""
    drive, readout, batch = np.array(model["drive"]), np.array(model["readout"]), model["batch"]
    size = len(drive)
    # Row k holds r before step k, its input, and 1.
    rows = np.ones((batch + 1, size + 4))
    rows[-1, :size] = model["start"]
    steps = list(zip(rows[:-1], rows[1:, :size]))
    nodes = rows[1:, :size]
    a, b, phases = np.ones(1, complex), np.zeros(1, complex), np.zeros((2, 1))
    da, db = half_drift(model)
    for samples in (np.array(model["samples"]) * model["gain"]).reshape(-1, batch, 3):
        rows[0, :size], rows[:-1, size:-1] = rows[-1, :size], samples
        for before, after in steps:
            np.tanh(drive.dot(before), after)
        halves = readout.dot(np.hstack([nodes, rows[:-1, size:], nodes * nodes]).T) / 2
        (c1, c2, c3), (s1, s2, s3) = np.cos(halves), np.sin(halves)
        turn = c1 + 1j * s1
        p, q = turn * (c2 * c3 - 1j * s2 * s3), turn * (s2 * c3 - 1j * c2 * s3)
        twice = 2 * (da * p - db * q.conj()).real
        p, q = twice * da - p.conj(), twice * db + q
        for gap in (1 << n for n in range((batch - 1).bit_length())):
            p[gap:], q[gap:] = (
                p[gap:] * p[:-gap] - q[gap:] * q[:-gap].conj(),
                p[gap:] * q[:-gap] + q[gap:] * p[:-gap].conj(),
            )
        a, b = p * a[-1] - q * b[-1].conj(), p * b[-1] + q * a[-1].conj()
        norm = np.hypot(abs(a), abs(b))
        a, b = a / norm, b / norm
        phases = np.unwrap(np.hstack([phases[:, -1:], np.angle([a, b])]))
        polar = 2 * np.arctan2(abs(b), abs(a))
    return [phases[0, -1] + phases[1, -1], polar[-1], phases[0, -1] - phases[1, -1], a[-1].real]


def ridge(features: Any, targets: Any) -> Any:
    return np.linalg.solve(features.T @ features + 1e-7 * np.eye(features.shape[1]), features.T @ targets)


def main() -> None:
    job = json.load(sys.stdin)
    if sys.argv[1] in ("steps", "batches"):
        track = track_steps if sys.argv[1] == "steps" else track_batches
        if abs(track(job)[3] - job["corner"]) > 1e-6:
            sys.exit("the NumPy tracker disagrees with Echogate's")
        rounds(lambda: track(job), job["rounds"], len(job["samples"]))
    else:
        random = np.random.default_rng(0)
        features, targets = (random.uniform(-1, 1, (job["rows"], job[key])) for key in ("features", "outputs"))
        rounds(lambda: ridge(features, targets), job["rounds"])


if __name__ == "__main__":
    main()

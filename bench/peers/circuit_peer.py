"""The GRAPE peer on a circuit, with virtual Z rotations free. Prints the seconds that each gate took, or "unreached".

The JSON job has the Hamiltonian in its carrier's frame, the dressed computational states at the pulse's two ends, and
for each gate the samples that Echogate's own search starts from. Compilation is not timed.
"""

import json
import sys
import time
from typing import Any

import numpy as np
from grape_peer import Complex, Real, compiled, descend, gradient, operator, propagate
from scipy.optimize import Bounds


@compiled
def best_phases(overlaps: Complex) -> Complex:
    """The diagonal of the Z rotations on two qubits that make |Σ phase·overlap| largest."""
    first, second = 1 + 0j, np.exp(1j * np.angle(overlaps[0] * np.conj(overlaps[1])))
    for _ in range(8):
        lower, upper = overlaps[0] + second * overlaps[1], overlaps[2] + second * overlaps[3]
        first = np.exp(1j * np.angle(lower * np.conj(upper)))
        lower, upper = overlaps[0] + first * overlaps[2], overlaps[1] + first * overlaps[3]
        second = np.exp(1j * np.angle(lower * np.conj(upper)))
    return np.array([1 + 0j, second, first, first * second])


@compiled
def infidelity(
    samples: Real, drift: Complex, controls: Complex, first: Complex, last: Complex, gate: Complex, dt: float
) -> tuple[float, Real]:
    """`first` has a column for each computational state, and `last` a row for each one's adjoint."""
    total, angles, bases, before = propagate(samples.reshape(-1, len(controls)), drift, controls, dt)
    reached = last @ total
    overlaps = ((reached @ first) * np.conj(gate)).sum(axis=1)
    phases = best_phases(overlaps)
    overlap = (phases * overlaps).sum() / len(gate)
    weight = first @ np.ascontiguousarray(np.conj(gate.T) * phases) @ reached
    slope = gradient(weight * (-2 * np.conj(overlap) / len(gate)), angles, bases, before, controls, dt)
    return 1 - abs(overlap) ** 2, slope.ravel()


def search(job: dict[str, Any], task: dict[str, Any]) -> str:
    drift, controls = operator(job["drift"]), np.array([operator(control) for control in job["controls"]])
    first = np.ascontiguousarray(operator(job["first"])[:, :4])
    last = np.ascontiguousarray(operator(job["last"])[:, :4].conj().T)
    gate, start = operator(task["gate"]), np.array(task["start"])
    bounds = Bounds(np.resize(job["min"], len(start)), np.resize(job["max"], len(start)))
    start = np.clip(start, bounds.lb, bounds.ub)

    def loss(samples: Real) -> tuple[float, Real]:
        return infidelity(samples, drift, controls, first, last, gate, job["dt"])

    loss(start)
    began = time.perf_counter()
    pulse = descend(loss, start, bounds, job["infidelity"])
    return "unreached" if pulse is None else str(time.perf_counter() - began)


def main() -> None:
    job = json.load(sys.stdin)
    for task in job["tasks"]:
        print(search(job, task))


if __name__ == "__main__":
    main()

"""GRAPE with exact gradients, compiled by Numba, under SciPy's L-BFGS-B. Prints the seconds that each gate took.

The device and the gates come as JSON. Compilation is not timed. Other peers import the kernels and `descend`.
"""

import json
import sys
import time
from typing import Any, Callable, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, minimize

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
Kernel = TypeVar("Kernel")


def compiled(kernel: Kernel) -> Kernel:
    return cast(Kernel, numba.njit(kernel, fastmath=True))


@compiled
def multiply(a: Complex, b: Complex, out: Complex) -> None:
    """out = a·b. Below about six levels a call to BLAS costs more than the product."""
    if len(a) > 5:
        np.dot(a, b, out)
        return
    for i in range(len(a)):
        for j in range(len(a)):
            total = 0j
            for k in range(len(a)):
                total += a[i, k] * b[k, j]
            out[i, j] = total


@compiled
def adjoint(a: Complex, out: Complex) -> None:
    for i in range(len(a)):
        for j in range(len(a)):
            out[i, j] = np.conj(a[j, i])


@compiled
def propagate(samples: Real, drift: Complex, controls: Complex, dt: float) -> tuple[Complex, Real, Complex, Complex]:
    """The propagator U of steps × channels samples. For each step also: λ·dt, V, and V† times the propagator so far."""
    steps, size = len(samples), len(drift)
    angles = np.empty((steps, size))
    bases, before = np.empty((steps, size, size), np.complex128), np.empty((steps, size, size), np.complex128)
    total, work = np.eye(size, dtype=np.complex128), np.empty_like(drift)
    for k in range(steps):
        for i in range(size):
            for j in range(size):
                work[i, j] = drift[i, j]
                for c in range(len(controls)):
                    work[i, j] += samples[k, c] * controls[c, i, j]
        energies, bases[k] = np.linalg.eigh(work)
        adjoint(bases[k], work)
        multiply(work, total, before[k])
        for i in range(size):
            angles[k, i] = energies[i] * dt
            phase = complex(np.cos(angles[k, i]), -np.sin(angles[k, i]))
            for j in range(size):
                work[i, j] = phase * before[k, i, j]
        multiply(bases[k], work, total)
    return total, angles, bases, before


@compiled
def gradient(weight: Complex, angles: Real, bases: Complex, before: Complex, controls: Complex, dt: float) -> Real:
    """The derivative of Re tr(G†U) by each sample, where the weight is G†U. The rest comes from `propagate`."""
    steps, size = angles.shape
    result = np.zeros((steps, len(controls)))
    work, other, mirror = np.empty_like(weight), np.empty_like(weight), np.empty_like(weight)
    for k in range(steps):
        multiply(before[k], weight, work)
        adjoint(before[k], mirror)
        multiply(work, mirror, other)
        # The derivative of an exponential in its own eigenbasis, by divided differences.
        for i in range(size):
            other[i, i] *= -1j * dt
            for j in range(i):
                half = (angles[k, j] - angles[k, i]) / 2
                sine = np.sin(half)
                factor = complex(np.cos(half), sine) * (dt if abs(half) < 1e-9 else dt * sine / half)
                other[i, j] *= -1j * factor
                other[j, i] *= -1j * np.conj(factor)
        multiply(bases[k], other, work)
        adjoint(bases[k], mirror)
        multiply(work, mirror, other)
        for c in range(len(controls)):
            for i in range(size):
                for j in range(size):
                    result[k, c] += (other[j, i] * controls[c, i, j]).real
    return result


@compiled
def infidelity(samples: Real, drift: Complex, controls: Complex, gate: Complex, dt: float) -> tuple[float, Real]:
    """1 − |tr G†U|²/d², as Echogate defines it, and its gradient."""
    total, angles, bases, before = propagate(samples.reshape(-1, len(controls)), drift, controls, dt)
    weight = np.conj(gate.T) @ total
    overlap = np.trace(weight) / len(gate)
    slope = gradient(weight * (-2 * np.conj(overlap) / len(gate)), angles, bases, before, controls, dt)
    return 1 - abs(overlap) ** 2, slope.ravel()


class Reached(Exception):
    """SciPy has no threshold on the loss itself."""


def descend(loss: Callable[[Real], tuple[float, Real]], start: Real, bounds: Any, threshold: float) -> Real | None:
    """The first point whose loss is within the threshold, or None if L-BFGS-B stops short of it."""

    def watched(point: Real) -> tuple[float, Real]:
        value, slope = loss(point)
        if value <= threshold:
            raise Reached(point.copy())
        return value, slope

    try:
        minimize(watched, start, jac=True, method="L-BFGS-B", bounds=bounds, options={"ftol": 1e-15, "gtol": 1e-12})
    except Reached as reached:
        return np.asarray(reached.args[0])
    return None


def operator(matrix: dict[str, Any]) -> Complex:
    return np.asarray(np.array(matrix["real"]) + 1j * np.array(matrix["imag"]))


def main() -> None:
    job = json.load(sys.stdin)
    random = np.random.default_rng(0)
    drift, controls = operator(job["drift"]), np.array([operator(control) for control in job["controls"]])
    dt, count = job["duration"] / job["steps"], job["steps"] * len(controls)
    bounds = Bounds(np.full(count, -job["limit"]), np.full(count, job["limit"]))
    infidelity(np.zeros(count), drift, controls, operator(job["gates"][0]), dt)
    for gate in map(operator, job["gates"]):
        start, pulse = time.perf_counter(), None
        while pulse is None:
            guess = job["limit"] * random.uniform(-0.5, 0.5, count)
            pulse = descend(lambda u: infidelity(u, drift, controls, gate, dt), guess, bounds, job["infidelity"])
        print(time.perf_counter() - start)


if __name__ == "__main__":
    main()

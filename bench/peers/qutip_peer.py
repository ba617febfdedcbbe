"""QuTiP's GRAPE on the device and gates given as JSON. Prints the seconds that each gate took."""

import json
import sys
import time
from typing import Any

import numpy as np
import qutip
from qutip.control import pulseoptim


def operator(matrix: dict[str, Any]) -> Any:
    return qutip.Qobj(np.array(matrix["real"]) + 1j * np.array(matrix["imag"]))


def main() -> None:
    job = json.load(sys.stdin)
    np.random.seed(0)
    drift, controls = operator(job["drift"]), [operator(control) for control in job["controls"]]
    for gate in job["gates"]:
        start, error = time.perf_counter(), 1.0
        # QuTiP's error is 1 − |Tr|/d, which is half of Echogate's near zero.
        while error > job["infidelity"] / 2:
            error = pulseoptim.optimize_pulse_unitary(
                drift,
                controls,
                qutip.qeye(drift.shape[0]),
                operator(gate),
                job["steps"],
                job["duration"],
                amp_lbound=-job["limit"],
                amp_ubound=job["limit"],
                fid_err_targ=job["infidelity"] / 2,
                method_params={"accuracy_factor": 1e3},
                init_pulse_type="RND",
                gen_stats=False,
            ).fid_err
        print(time.perf_counter() - start)


if __name__ == "__main__":
    main()

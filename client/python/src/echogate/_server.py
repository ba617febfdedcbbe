"""A connection to a server, with everything that it can do."""

import re
import weakref
from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from pathlib import Path
from typing import Literal

from numpy.typing import ArrayLike

from . import _batches, _connection, _devices, _experiments, _inputs, _tracking, _tuning
from ._devices import Definition, Device, DeviceLike
from ._errors import InvalidInputError, warn
from ._experiments import Experiment, ExperimentLike, Validation
from ._inputs import Complexes, FilePath, Gate
from ._journal import Journal
from ._lab import SimulatedLab
from ._models import Model, model_of
from ._process import default_home
from ._progress import Progress
from ._pulse import Pulse, pulse_of
from ._schema import Fields
from ._tracking import Estimates, Mark
from ._tuning import Play, PlayBatch, Tuning

_STRATEGIES = ("hybrid", "single-pass", "cold", "surrogate")


def _method(device: Device, strategy: str, robust_detuning: float | str, seed: int) -> Fields:
    """The options of a search that need checking."""
    if strategy.replace("_", "-") not in _STRATEGIES:
        raise InvalidInputError(f"strategy: expected one of {', '.join(_STRATEGIES)}, not {strategy!r}")
    detuning, has_unit = _inputs.quantity(robust_detuning, _inputs.FREQUENCIES, "robust_detuning")
    _devices.check_unit(has_unit, "robust_detuning", device)
    return {
        "strategy": f"STRATEGY_{strategy.replace('-', '_').upper()}",
        "robust_detuning": detuning,
        "seed": _inputs.whole(seed, "seed", least=0),
    }


def connect(
    address: str | None = None,
    *,
    token: str | None = None,
    tls: bool = False,
    tls_ca: FilePath | None = None,
    tls_cert: FilePath | None = None,
    tls_key: FilePath | None = None,
    timeout: float = 10,
    home: FilePath | None = None,
) -> "Server":
    """Starts a private server, or joins the one at `address`, such as "localhost:50051".

    `token` is by default ECHOGATE_TOKEN. `tls_ca` is an authority to trust in place of the usual ones, and `tls_cert`
    and `tls_key` are your own identity; each is a PEM file and implies `tls`. A server has `timeout` seconds to greet
    you. `home` takes the place of ECHOGATE_HOME, for a private server's models and for the counts of `tune`.
    """
    folder = (default_home() if home is None else Path(home).expanduser()).absolute()
    secure = tls or any(path is not None for path in (tls_ca, tls_cert, tls_key))
    if address is None:
        if secure or token is not None:
            raise InvalidInputError("TLS and a token are for joining a server, so give its address too")
        return Server(_connection.start(folder), folder)
    credentials = _connection.tls_credentials(tls_ca, tls_cert, tls_key) if secure else None
    return Server(_connection.join(address, token, credentials, timeout), folder)


class Server:
    """Made by `connect`. Closing it stops a private server, and leaves any other running.

    A `device` is a built-in name, a file's path, a dictionary with a file's keys, or a `Device`. Left out, it is the
    model's device, or else paper-qubit. A `model` is a twin's name. A `duration` is a number or text such as "20 ns",
    and a `controller` is "qblox", "qua" or "zurich".
    """

    def __init__(self, connection: _connection.Connection, home: Path) -> None:
        self._connection = connection
        self._labs: "weakref.WeakSet[SimulatedLab]" = weakref.WeakSet()
        self.home = home
        self.address = connection.address
        # A private server's dashboard asks for its token.
        self.dashboard = connection.private.dashboard if connection.private else None
        self.token = connection.private.token if connection.private else None

    def close(self) -> None:
        for lab in list(self._labs):
            lab.close()
        self._connection.close()

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<{'Private server' if self._connection.private else 'Server'} at {self.address}>"

    def devices(self) -> list[Device]:
        """The built-in devices."""
        listed = self._connection.call("DeviceService/ListDevices", {})
        return [_devices.device_of(info, {"name": info.name}) for info in listed.devices]

    def device(
        self,
        device: DeviceLike | None = None,
        *,
        model: str | None = None,
        duration: float | str | None = None,
        steps: int | None = None,
        modes: int | None = None,
        controller: str | None = None,
    ) -> Device:
        """Checks a device and gives it in numbers. The result keeps these options wherever you pass it."""
        return _devices.describe(self._connection, device, model, duration, steps, modes, controller, True)

    def synthesize(
        self,
        gate: Gate | None = None,
        device: DeviceLike | None = None,
        *,
        model: str | None = None,
        from_state: Gate | None = None,
        to_state: Gate | None = None,
        duration: float | str | None = None,
        steps: int | None = None,
        modes: int | None = None,
        controller: str | None = None,
        infidelity: float | None = None,
        virtual_z: bool = False,
        open_system: bool = False,
        shortest: bool = False,
        robust_detuning: float | str = 0,
        robust_gain: float = 0,
        worst_infidelity: float | None = None,
        strategy: str = "hybrid",
        seed: int = 0,
        train: bool = False,
        batch_size: int = 0,
        no_budget: bool = False,
        name: str | None = None,
        on_improvement: Callable[[Pulse], object] | None = None,
    ) -> Pulse:
        """Finds a pulse for a gate's name, a matrix or a Qobj, or for a transfer between two states.

        The options are those of `echogate synth`. `name` is what files call the pulse. `on_improvement` gets the first
        pulse and each better one. A target that is not reached is no exception, so look at `reached` and `cause`.
        """
        described = _devices.describe(self._connection, device, model, duration, steps, modes, controller)
        request = {
            **_method(described, strategy, robust_detuning, seed),
            "target": _inputs.target(gate, from_state, to_state),
            "model": model,
            "infidelity": infidelity,
            "robust_gain": robust_gain,
            "worst_infidelity": worst_infidelity,
            "shortest": shortest,
            "train": train,
            "batch_size": batch_size,
            "virtual_z": virtual_z,
            "open_system": open_system,
            "no_budget": no_budget,
        }
        pulse = self._search(request, described, name, on_improvement)
        warn(pulse.warnings)
        return pulse

    def synthesize_many(
        self,
        gates: Iterable[Gate],
        device: DeviceLike | None = None,
        *,
        model: str | None = None,
        duration: float | str | None = None,
        steps: int | None = None,
        modes: int | None = None,
        controller: str | None = None,
        infidelity: float | None = None,
        virtual_z: bool = False,
        open_system: bool = False,
        shortest: bool = False,
        robust_detuning: float | str = 0,
        robust_gain: float = 0,
        worst_infidelity: float | None = None,
        strategy: str = "hybrid",
        seed: int = 0,
        train: bool = False,
        batch_size: int = 0,
        no_budget: bool = False,
    ) -> Generator[Pulse, None, None]:
        """Yields a pulse for each gate, in order, from one call. The options are those of `synthesize`.

        A list or a stack of matrices is sent in bulk. An iterator is drawn on another thread, and each of its gates is
        answered without waiting for the next.
        """
        if isinstance(gates, str):
            raise InvalidInputError(f"gates: expected several, as in [{gates!r}]")
        described = _devices.describe(self._connection, device, model, duration, steps, modes, controller)
        setup = {
            **_method(described, strategy, robust_detuning, seed),
            "model": model,
            "infidelity": infidelity,
            "robust_gain": robust_gain,
            "worst_infidelity": worst_infidelity,
            "shortest": shortest,
            "train": train,
            "batch_size": batch_size,
            "virtual_z": virtual_z,
            "open_system": open_system,
            "no_budget": no_budget,
        }
        return _batches.search(self._connection, setup, described, gates)

    def track(
        self,
        samples: ArrayLike,
        device: DeviceLike | None = None,
        *,
        model: str | None = None,
        hardware: Definition | None = None,
        noise_seed: int = 0,
        name: str = "",
        resume: bytes | None = None,
        checkpoint: bool = False,
    ) -> Estimates:
        """The propagator after each sample. `samples` has a row a step, or is complex for I + iQ.

        With `checkpoint`, the result has a state that a later call can `resume` from. Dashboards show `name`.
        """
        estimates = list(
            self.track_stream(
                [samples],
                device,
                model=model,
                hardware=hardware,
                noise_seed=noise_seed,
                name=name,
                resume=resume,
                checkpoint=checkpoint,
            )
        )
        if not estimates:
            raise InvalidInputError("samples: there are no rows")
        return estimates[0]

    def track_stream(
        self,
        blocks: Iterable[ArrayLike | Mark],
        device: DeviceLike | None = None,
        *,
        model: str | None = None,
        hardware: Definition | None = None,
        noise_seed: int = 0,
        name: str = "",
        resume: bytes | None = None,
        checkpoint: bool = False,
    ) -> Generator[Estimates, None, None]:
        """Like `track`, with one result for each block of samples. A block may be one row, and a `Mark` starts a gate.

        `blocks` may be endless. It is read on another thread, at most 33 blocks ahead of the results that you have
        taken. Closing the generator ends the stream.
        """
        described = _devices.describe(self._connection, device, model)
        setup = {
            "device": described._choice,
            "model": model,
            "name": name,
            "hardware": _devices.source(hardware, "hardware"),
            "noise_seed": noise_seed,
            "resume": resume,
        }
        return _tracking.stream(self._connection, described, setup, blocks, checkpoint)

    def settle(self, samples: ArrayLike, device: DeviceLike | None = None, *, model: str | None = None) -> Complexes:
        """A pulse's propagator with the ring-down of a twin's lines. Without a twin, it is the exact one."""
        described = _devices.describe(self._connection, device, model)
        values = _inputs.rows(samples, described.channels).ravel().tolist()
        request = {"device": described._choice, "model": model, "samples": values}
        settled = self._connection.call("ModelService/Settle", request)
        warn(settled.warnings)
        return _inputs.matrix_of(settled.unitary)

    def experiments(
        self,
        device: DeviceLike | None = None,
        *,
        model: str | None = None,
        count: int | None = None,
        longest: int | None = None,
        seed: int = 0,
        gate: Gate | None = None,
        virtual_z: bool = False,
        design: Literal["sequences", "pulses"] = "sequences",
    ) -> list[Experiment]:
        """Sequences of at most `longest` samples to play. They follow up a `model`, and can be spent on one `gate`."""
        if design not in ("sequences", "pulses"):
            raise InvalidInputError(f"design: expected sequences or pulses, not {design!r}")
        described = _devices.describe(self._connection, device, model)
        request = {
            "device": described._choice,
            "model": model,
            "count": None if count is None else _inputs.whole(count, "count"),
            "longest": None if longest is None else _inputs.whole(longest, "longest"),
            "seed": seed,
            "target": None if gate is None else _inputs.target(gate),
            "virtual_z": virtual_z,
            "design": f"DESIGN_{design.upper()}",
        }
        with self._connection.stream("ModelService/DesignExperiments", request) as designed:
            return [_experiments.experiment_of(message, described) for message in designed]

    def calibrate(
        self,
        experiments: Iterable[ExperimentLike],
        device: DeviceLike | None = None,
        *,
        name: str,
        forgetting: float | None = None,
        force: bool = False,
        reverse_bits: bool = False,
        hardware: Definition | None = None,
        progress: bool = True,
    ) -> Model:
        """Fits and stores a twin. Each experiment is an `Experiment` or a pair (samples, counts).

        Those without counts are left out. `forgetting` updates the stored twin, whose earlier counts keep that weight.
        `reverse_bits` reads outcomes in Qiskit's order. A gross misfit raises MisfitError, unless you `force` it.
        """
        described = _devices.describe(self._connection, device, None if forgetting is None else name)
        setup = {
            "name": name,
            "forgetting": forgetting,
            "force": force,
            "reversed_bits": reverse_bits,
            "hardware": _devices.source(hardware, "hardware"),
        }
        model = self._fit(setup, experiments, described, Progress(progress))
        warn(model.warnings)
        return model

    def validate(self, experiments: Iterable[ExperimentLike], model: str, *, reverse_bits: bool = False) -> Validation:
        """A twin's probabilities for each experiment, and how well they fit any counts."""
        described = _devices.describe(self._connection, None, model)
        setup = {"model": model, "reversed_bits": reverse_bits}
        requests = _experiments.requests(setup, experiments, described, measured=False)
        with self._connection.exchange("ModelService/Validate", requests) as responses:
            validation = _experiments.validation_of(list(responses))
        warn(validation.warnings)
        return validation

    def tune(
        self,
        device: DeviceLike,
        play: Play | None = None,
        *,
        name: str,
        shots: int = 200_000,
        gate: Gate | None = None,
        virtual_z: bool = False,
        duration: float | str | None = None,
        controller: str | None = None,
        infidelity: float | None = None,
        resume: bool = False,
        play_batch: PlayBatch | None = None,
        batch_size: int | None = None,
        reverse_bits: bool = False,
        longest: int | None = None,
        rounds: int | None = None,
        shots_per_sequence: int | None = None,
        seed: int = 0,
        progress: bool = True,
    ) -> Tuning:
        """Learns the twin `name` through your lab, with at most `shots` shots in all.

        `play(samples, shots)` starts in the ground state, plays the samples and returns the counts. Or give
        `play_batch(sequences, shots)`, which returns or yields the counts of each of up to `batch_size` sequences.
        `gate` spends the shots on that gate. The run stops early once the twin's bound on the error is at most
        `infidelity`. Each count is saved as it arrives; `resume` goes on from those, and they count towards `shots`.
        """
        lab = _tuning.batched(play, play_batch)
        if not re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,63}", name):
            raise InvalidInputError(f"name: expected 1 to 64 letters, digits or '_', with '.' or '-' within: {name!r}")
        described = _devices.describe(self._connection, device, None, duration, controller=controller)
        _tuning.check_goal(described, gate, infidelity)
        each, totals = _tuning.plan(shots, described.qubits, rounds, shots_per_sequence)
        size = 1 if play else None if batch_size is None else _inputs.whole(batch_size, "batch_size")
        design = _tuning.Design(gate, virtual_z, longest, _inputs.whole(seed, "seed", least=0))
        with closing(Journal(self.home, name, described, resume)) as journal:
            loop = _tuning.Loop(
                self, described, name, lab, size, design, infidelity, reverse_bits, journal, Progress(progress)
            )
            return loop.run(each, totals)

    def simulated_lab(
        self,
        device: DeviceLike,
        *,
        scenario: Definition = "hidden",
        scenario_seed: int | None = None,
        seed: int = 0,
        controller: str | None = None,
    ) -> SimulatedLab:
        """A stand-in for your lab, on this computer. `scenario_seed` draws its faults, and `seed` its shots."""
        described = _devices.describe(self._connection, device, controller=controller)
        lab = SimulatedLab(described, scenario, scenario_seed, seed)
        self._labs.add(lab)
        return lab

    def models(self) -> list[Model]:
        """The twins, without their fitted values, and then the cached default models."""
        return [model_of(info) for info in self._connection.call("ModelService/ListModels", {}).models]

    def model(self, name: str) -> Model:
        """One twin, with its fitted values."""
        return model_of(self._connection.call("ModelService/GetModel", {"name": name}))

    def export_model(self, name: str, path: FilePath) -> None:
        exported = self._connection.call("ModelService/ExportModel", {"name": name})
        _inputs.write_whole(Path(path).expanduser(), exported.file)

    def import_model(self, path: FilePath, name: str, *, replace: bool = False) -> Model:
        request = {"name": name, "file": _inputs.read_bytes(path), "replace": replace}
        return model_of(self._connection.call("ModelService/ImportModel", request))

    def delete_model(self, name: str) -> None:
        self._connection.call("ModelService/DeleteModel", {"name": name})

    def _copy_model(self, name: str, copy: str) -> Model:
        file = self._connection.call("ModelService/ExportModel", {"name": name}).file
        return model_of(
            self._connection.call("ModelService/ImportModel", {"name": copy, "file": file, "replace": True})
        )

    def _search(
        self,
        request: Fields,
        device: Device,
        name: str | None = None,
        on_improvement: Callable[[Pulse], object] | None = None,
    ) -> Pulse:
        request = {**request, "device": device._choice}
        with self._connection.stream("SynthesisService/Synthesize", request) as responses:
            for response in responses:
                if on_improvement and not response.done:
                    on_improvement(pulse_of(response, request, device, self._connection, name))
        return pulse_of(response, request, device, self._connection, name)

    def _fit(self, setup: Fields, experiments: Iterable[ExperimentLike], device: Device, progress: Progress) -> Model:
        requests = _experiments.requests({**setup, "device": device._choice}, experiments, device, measured=True)
        with self._connection.exchange("ModelService/CalibrateWithProgress", requests) as responses:
            try:
                for response in responses:
                    progress.update("Fitting the twin", response.fraction)
            finally:
                progress.clear()
        return model_of(response.model)

import gzip
import json
import queue
from typing import Any
from unittest import mock
from xml.etree import ElementTree

import numpy as np
from support import Case, H, X, Y, Z, infidelity, propagators

import echogate

QUBIT: dict[str, Any] = {
    "name": "bench-qubit",
    "drift": "1.5 MHz Z",
    "controls": [
        {"name": "i", "operator": X / 2, "limit": "40 MHz"},
        {"name": "q", "operator": Y / 2, "limit": "40 MHz"},
    ],
    "pulse": {"sample_rate": "2 GS/s", "duration": "40 ns", "modes": np.int64(4), "zero_ends": True},
}


def made(pulse: echogate.Pulse) -> Any:
    return propagators(2e-3 * np.pi * 1.5 * Z, [X / 2, Y / 2], pulse.samples, 0.5)[-1]


class Synthesis(Case):
    def test_a_matrix_is_reached_on_a_dictionary_device(self) -> None:
        gate = np.array([[0.6, 0.8j], [-0.8, 0.6j]])
        seen: list[echogate.Pulse] = []
        pulse = self.server.synthesize(gate, QUBIT, duration="0.05 us", on_improvement=seen.append)
        self.assertTrue(pulse.reached)
        self.assertEqual(pulse.samples.shape, (100, 2))
        self.assertLess(infidelity(gate, made(pulse)), 1e-10)
        self.assertGreater(seen[0].infidelity, pulse.infidelity)

    def test_a_stack_of_gates_is_answered_in_order(self) -> None:
        gates = np.array([np.cos(angle) * np.eye(2) - 1j * np.sin(angle) * Y for angle in np.linspace(0.2, 1.5, 6)])
        pulses = list(self.server.synthesize_many(gates, QUBIT))
        self.assertEqual(len(pulses), len(gates))
        for gate, pulse in zip(gates, pulses):
            self.assertLess(infidelity(gate, made(pulse)), 1e-10)
        with self.assertRaisesRegex(echogate.InvalidInputError, r"gates\[1\]"):
            list(self.server.synthesize_many(["h", [1, 2, 3]], QUBIT))

    def test_each_gate_of_an_iterator_is_answered_before_the_next_exists(self) -> None:
        # A server from before the call answers its name as it answers any unknown one.
        stub = self.server._connection._channel.stream_stream
        for path in ("SynthesizeMany", "Unknown"):

            def renamed(name: str, *rest: Any) -> Any:
                return stub(name.replace("SynthesizeMany", path), *rest)

            with mock.patch.object(self.server._connection._channel, "stream_stream", renamed):
                gates: queue.Queue[str] = queue.Queue()
                pulses = self.server.synthesize_many(iter(gates.get, ""), QUBIT)
                for name, gate in (("h", H), ("x", X)):
                    gates.put(name)
                    pulse = next(pulses)
                    self.assertEqual(pulse.name, name)
                    self.assertLess(infidelity(gate, made(pulse)), 1e-10)
                gates.put("")
                self.assertEqual(list(pulses), [])

    def test_virtual_z_completes_the_gate(self) -> None:
        pulse = self.server.synthesize("h", QUBIT, virtual_z=True)
        turn = np.diag(np.exp(np.array([-0.5j, 0.5j]) * pulse.virtual_z[0]))
        self.assertLess(infidelity(H, turn @ made(pulse)), 1e-10)

    def test_a_robust_range_takes_units(self) -> None:
        pulse = self.server.synthesize("x", QUBIT, robust_detuning="0.1 MHz")
        detuned = propagators(2e-3 * np.pi * 1.55 * Z, [X / 2, Y / 2], pulse.samples, 0.5)[-1]
        assert pulse.worst_infidelity is not None
        self.assertLess(infidelity(X, detuned), 1.01 * pulse.worst_infidelity)
        self.assertLess(pulse.worst_infidelity, 1e-4)

    def test_a_device_file_is_read_in_any_encoding(self) -> None:
        text = "name: mine # µ\r\ncontrols: [{name: x, operator: X, limit: 2}]\r\n"
        text += "pulse: {duration: 3, steps: 30, modes: 2}"
        encoded = [text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")]
        for content in [*encoded, gzip.compress(text.encode())]:
            (self.folder / "mine.yaml").write_bytes(content)
            self.assertEqual(self.server.device(str(self.folder / "mine.yaml")).channels, ("x",))

    def test_errors_name_their_cause(self) -> None:
        cases: list[tuple[dict[str, Any], str]] = [
            ({"gate": "hadamart"}, "hadamart"),
            ({"gate": [[1, 1], [1, 1]]}, "not unitary"),
            ({"gate": [1, 0]}, "square matrix"),
            ({"gate": "h", "device": "transmom"}, "transmom"),
            ({"gate": "h", "device": "absent.yaml"}, "cannot read absent.yaml"),
            ({"gate": "h", "duration": "20 ns"}, "bare numbers"),
            ({"from_state": 0}, "to_state"),
        ]
        for arguments, cause in cases:
            with self.subTest(cause), self.assertRaisesRegex(echogate.InvalidInputError, cause):
                self.server.synthesize(**arguments)
        with self.assertRaisesRegex(echogate.NotFoundError, "nobody"):
            self.server.synthesize("h", model="nobody")

    def test_files_hold_the_samples(self) -> None:
        pulse = self.server.synthesize("h", QUBIT)
        pulse.save(self.folder / "h.npy")
        np.testing.assert_array_equal(np.load(self.folder / "h.npy"), pulse.samples)
        pulse.save(str(self.folder / "h.csv"), units="MHz")
        table = np.loadtxt(self.folder / "h.csv", delimiter=",", skiprows=1)
        np.testing.assert_allclose(table[:, 1:] * 2e-3 * np.pi, pulse.samples, atol=1e-12)
        for extension, start in (("json", "{"), ("svg", "<svg"), ("qasm", "OPENQASM"), ("quil", "DEFCAL")):
            self.assertIn(start, pulse.save(self.folder / f"h.{extension}")[0].read_text("utf-8"))
        with self.assertRaisesRegex(echogate.InvalidInputError, "unknown format"):
            pulse.save(self.folder / "h.doc")

    def test_a_gate_set_is_saved_for_each_controller(self) -> None:
        for controller, peak in (("qblox", 1), ("qua", 0.5)):
            gates = {name: self.server.synthesize(name, QUBIT, controller=controller) for name in ("sx", "x")}
            file = echogate.save(gates, self.folder / "gates.json")[0]
            waveforms = [
                one.get("data") or one["samples"] for one in json.loads(file.read_text())["waveforms"].values()
            ]
            self.assertEqual(len(waveforms), 4)
            wanted = peak * gates["sx"].samples[:, 0] / gates["sx"].full_scale[0]
            np.testing.assert_allclose(waveforms[0], wanted, atol=1e-6)
        files = self.server.synthesize("x", QUBIT, controller="zurich").save(self.folder / "x.seqc")
        self.assertEqual([file.name for file in files], ["x.seqc", "x_i.csv", "x_q.csv"])

    def test_a_pulse_is_drawn_in_megahertz_with_its_name_as_text(self) -> None:
        pulse = self.server.synthesize("h", QUBIT, name="<b>$_$&")
        self.assertIn("<b>$_$& on bench-qubit", "".join(ElementTree.fromstring(pulse._repr_svg_()).itertext()))
        self.module("matplotlib")
        axes = pulse.plot()
        axes.figure.canvas.draw()
        np.testing.assert_allclose(axes.patches[1].get_data().values * 2e-3 * np.pi, pulse.samples[:, 1])


class Qutip(Case):
    def evolved(self, pulse: echogate.Pulse, start: Any) -> Any:
        qutip = self.module("qutip")
        settings = {"max_step": pulse.dt / 4, "atol": 1e-11, "rtol": 1e-9, "nsteps": 1_000_000}
        options = qutip.Options(**settings) if qutip.__version__.startswith("4") else settings
        return qutip.sesolve(pulse.to_qutip(), start, [0, pulse.duration], options=options).states[-1]

    def test_its_objects_go_in_and_its_solver_agrees(self) -> None:
        qutip = self.module("qutip")
        controls = [{"name": "x", "operator": qutip.sigmax(), "limit": 3}, {"name": "y", "operator": Y, "limit": 3}]
        device = {
            "drift": 0.1 * qutip.sigmaz(),
            "controls": controls,
            "pulse": {"duration": 3, "steps": 30, "modes": 3},
        }
        gate = (-0.4j * qutip.sigmay()).expm()
        start = (qutip.basis(2, 0) + 1j * qutip.basis(2, 1) / 2).unit()
        for pulse in (
            self.server.synthesize(gate, device),
            self.server.synthesize(from_state=start, to_state=gate * start, device=device),
        ):
            self.assertAlmostEqual(abs(self.evolved(pulse, start).overlap(gate * start)), 1, 6)

    def test_a_circuit_has_its_carriers(self) -> None:
        qutip = self.module("qutip")
        circuit = {
            "transmons": [{"name": "q0", "frequency": "2 GHz", "anharmonicity": "-250 MHz"}],
            "drives": [{"name": "d0", "transmon": "q0", "max_rabi": "80 MHz"}],
            "pulse": {"sample_rate": "2 GS/s", "duration": "20 ns", "modes": 4, "zero_ends": True},
        }
        # The carrier makes a whole number of turns, so the lab's frame ends on the qubit's.
        final = self.evolved(self.server.synthesize("sx", circuit), qutip.basis(3, 0))
        self.assertAlmostEqual(abs(final.overlap((qutip.basis(3, 0) - 1j * qutip.basis(3, 1)).unit())), 1, 5)

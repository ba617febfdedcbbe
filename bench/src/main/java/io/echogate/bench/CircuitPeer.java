package io.echogate.bench;

import io.echogate.core.device.Device;
import io.echogate.core.device.FourierGrid;
import io.echogate.core.device.RotatingFrame;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Neighbourhood;
import io.echogate.core.synthesis.PulseSpace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** GRAPE on a circuit, given the lines and the first pulse of Echogate's own search. Finding those is not in its time. */
final class CircuitPeer {
    private CircuitPeer() {}

    /** The seconds for each goal, from a start for each; none unless it reaches them all. They must share their lines and their threshold. */
    static double[] run(Device device, List<Goal> goals, List<Neighbourhood.Solution> firstPulses) {
        PulseSpace space = firstPulses.get(0).guard().space();
        List<double[][]> starts = firstPulses.stream()
                .map(first -> space.waveform(space.coefficients(first.parameters())))
                .toList();
        int[] lines = space.channels();
        RotatingFrame frame = new RotatingFrame(device, lines);
        int[] states = IntStream.range(0, device.dimension()).toArray();
        int[] labels = IntStream.concat(Arrays.stream(device.layout().computational()), Arrays.stream(states))
                .distinct()
                .toArray();
        ComplexMatrix drift = device.drift()
                .plus(ComplexMatrix.diagonal(Arrays.stream(states)
                        .mapToDouble(
                                state -> frame.energy(state) - device.drift().real(state, state))
                        .toArray()));
        List<Device.Control> controls =
                Arrays.stream(lines).mapToObj(device.controls()::get).toList();
        double[] seconds = Peer.run(
                "circuit_peer.py",
                "",
                Map.of(
                        "drift", drift,
                        "controls",
                                controls.stream().map(Device.Control::operator).toList(),
                        "min", controls.stream().map(Device.Control::min).toList(),
                        "max", controls.stream().map(Device.Control::max).toList(),
                        "first", frame.dressed(states, labels, 0),
                        "last", frame.dressed(states, labels, device.shape().duration()),
                        "dt", device.dt(),
                        "infidelity", goals.get(0).infidelity(),
                        "tasks",
                                IntStream.range(0, goals.size())
                                        .mapToObj(n -> Map.of(
                                                "gate", goals.get(n).gate(),
                                                "start",
                                                        FourierGrid.interleave(Arrays.stream(lines)
                                                                .mapToObj(c -> starts.get(n)[c])
                                                                .toArray(double[][]::new))))
                                        .toList()));
        return seconds.length == goals.size() ? seconds : new double[0];
    }
}

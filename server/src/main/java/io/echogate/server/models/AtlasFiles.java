package io.echogate.server.models;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.echogate.core.atlas.Atlas;
import io.echogate.core.atlas.CircuitAtlas;
import io.echogate.core.atlas.Entanglers;
import io.echogate.core.atlas.Family;
import io.echogate.core.atlas.GateFamily;
import io.echogate.core.atlas.TrainedAtlas;
import io.echogate.core.device.Device;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.synthesis.LimitGuard;
import io.echogate.core.synthesis.PulseSpace;
import io.echogate.formats.Messages;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The stored forms of atlases. Each is written in the oldest format that holds it. */
final class AtlasFiles {
    private static final String TAG = "EGAT";

    /** Version 2 holds an atlas in its family's gentle charts, and ends with those that passed validation. */
    private static final int GENTLE = 2;

    /** Version 3 holds a circuit's atlas or a twin's. */
    private static final int CIRCUITS_AND_TWINS = 3;

    /**
     * An atlas with what it was trained for.
     *
     * @param twin the name of the twin that it was trained through, or empty
     */
    record Stored(Device device, TrainedAtlas atlas, String twin) {}

    private AtlasFiles() {}

    static boolean holds(byte[] file) {
        return new String(file, 0, Math.min(file.length, TAG.length()), UTF_8).equals(TAG);
    }

    static byte[] write(Stored stored) {
        TrainedAtlas atlas = stored.atlas();
        int version = atlas instanceof CircuitAtlas || !stored.twin().isEmpty()
                ? CIRCUITS_AND_TWINS
                : GateFamily.of(stored.device()).contains(((Atlas) atlas).family()) ? 1 : GENTLE;
        Packer out = new Packer(TAG, version)
                .bytes(Messages.of(stored.device()).toByteArray())
                .text(atlas.family().label());
        ModelFiles.reservoir(out, atlas.reservoir()).number(atlas.heldOutInfidelity());
        if (version == CIRCUITS_AND_TWINS) {
            out.text(stored.twin());
        }
        if (atlas instanceof CircuitAtlas circuit) {
            out.integer(circuit.charts().size());
            circuit.charts().forEach(chart -> chart(out, chart));
        } else {
            readouts(out, (Atlas) atlas, version);
        }
        return out.finish();
    }

    private static void chart(Packer out, CircuitAtlas.Chart chart) {
        out.number(chart.from())
                .number(chart.to())
                .array(Arrays.stream(chart.guard().space().channels())
                        .asDoubleStream()
                        .toArray())
                .table(chart.readout().weights())
                .integer(chart.gentle() ? 1 : 0);
    }

    private static void readouts(Packer out, Atlas atlas, int version) {
        if (version == CIRCUITS_AND_TWINS) {
            out.array(atlas.family().idleAngle().stream().toArray());
        }
        atlas.readouts().forEach(readout -> out.table(readout.weights()));
        if (version >= GENTLE) {
            out.array(atlas.gentleCharts().stream()
                    .mapToDouble(chart -> chart)
                    .sorted()
                    .toArray());
        }
    }

    static Stored read(byte[] file) {
        return Unpacker.read(file, TAG, CIRCUITS_AND_TWINS, "model", in -> {
            Device device = ModelFiles.device(in);
            String label = in.text();
            Family family = Stream.<Family>concat(GateFamily.of(device).stream(), Entanglers.of(device).stream())
                    .filter(known -> known.label().equals(label))
                    .findFirst()
                    .orElseThrow();
            Reservoir reservoir = ModelFiles.reservoir(in);
            double heldOut = in.number();
            String twin = in.version() == CIRCUITS_AND_TWINS ? in.text() : "";
            return new Stored(
                    device,
                    family instanceof Entanglers entanglers
                            ? new CircuitAtlas(entanglers, reservoir, charts(in, device), heldOut)
                            : plain(in, charted((GateFamily) family, device, in), reservoir, heldOut),
                    twin);
        });
    }

    private static List<CircuitAtlas.Chart> charts(Unpacker in, Device device) {
        Map<String, LimitGuard> guards = new HashMap<>();
        List<CircuitAtlas.Chart> charts = new ArrayList<>();
        for (int count = in.count(); charts.size() < count; ) {
            double from = in.number();
            double to = in.number();
            int[] channels =
                    Arrays.stream(in.array()).mapToInt(channel -> (int) channel).toArray();
            LimitGuard guard = guards.computeIfAbsent(
                    Arrays.toString(channels), key -> new LimitGuard(PulseSpace.whitened(device, channels)));
            charts.add(new CircuitAtlas.Chart(from, to, guard, new Readout(in.table()), in.integer() == 1));
        }
        return List.copyOf(charts);
    }

    private static GateFamily charted(GateFamily family, Device device, Unpacker in) {
        double[] idleAngle = in.version() == CIRCUITS_AND_TWINS ? in.array() : new double[0];
        return idleAngle.length > 0
                ? family.onTwin(device, idleAngle[0])
                : in.version() == GENTLE ? family.gentleOn(device).orElseThrow() : family;
    }

    private static Atlas plain(Unpacker in, GateFamily family, Reservoir reservoir, double heldOut) {
        List<Readout> readouts = Stream.generate(() -> new Readout(in.table()))
                .limit(family.charts())
                .toList();
        Set<Integer> gentleCharts = Arrays.stream(in.version() >= GENTLE ? in.array() : new double[0])
                .mapToObj(chart -> (int) chart)
                .collect(Collectors.toUnmodifiableSet());
        return new Atlas(family, reservoir, readouts, heldOut, gentleCharts);
    }
}

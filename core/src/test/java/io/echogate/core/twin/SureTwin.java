package io.echogate.core.twin;

import io.echogate.core.device.Device;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Twins for tests that need no fit. */
public final class SureTwin {
    private SureTwin() {}

    /** A twin somewhere in its prior, which counts have made a thousand times surer. */
    public static DeviceTwin of(Device device) {
        Structure structure = new Structure(device, new Hookup(2, List.of(), false));
        Belief prior = Belief.initial(structure, true, true);
        Random random = new Random(3);
        double[] best = IntStream.range(0, structure.size())
                .mapToDouble(p -> prior.centres()[p] + 0.1 * prior.widths()[p] * random.nextGaussian())
                .toArray();
        double[] widths =
                Arrays.stream(prior.widths()).map(width -> width / 1000).toArray();
        return new DeviceTwin(
                structure,
                new Belief(best, best, widths, prior.information()),
                new FitReport(100, 1e5, new Misfit(0, 0.5), 1, 1, Coverage.FULL, false, null));
    }
}

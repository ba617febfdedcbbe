package io.echogate.core.reservoir;

import io.echogate.core.input.Fields;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The impairments of an analog reservoir. A zero switches one off.
 *
 * @param dac converts the inputs; its range is in units of each channel's limit
 * @param adc converts the node states for the readout
 * @param stateNoise the s.d. added to each node at each step
 * @param weightMismatch the relative s.d. of each weight and bias, fixed for a chip
 * @param drift the amplitude of a slow sinusoidal offset on each node's bias
 * @param driftSteps its period
 * @param deadNodes the fraction of nodes stuck at zero
 * @param delay the steps by which estimates lag their samples
 * @param chipSeed draws the mismatch, the phases of the drift and the dead nodes
 */
public record Hardware(
        String name,
        Converter dac,
        Converter adc,
        double stateNoise,
        double weightMismatch,
        double drift,
        double driftSteps,
        double deadNodes,
        int delay,
        long chipSeed) {
    public static final List<String> NAMES = List.of("ideal", "precise", "coarse");
    public static final Hardware IDEAL = read(Map.of("name", "ideal"));

    /** Rounds to 2^bits even levels, zero among them, and saturates at the ends of ±range. */
    public record Converter(int bits, double range) {
        public double convert(double value) {
            if (bits == 0) {
                return value;
            }
            double half = 1L << (bits - 1);
            double code = Math.rint(value * (half / range));
            return (code < -half ? -half : code > half - 1 ? half - 1 : code) * (range / half);
        }
    }

    /** A built-in profile. The two that are not ideal illustrate the format; they describe no real chip. */
    public static Hardware named(String name) {
        return switch (name) {
            case "ideal" -> IDEAL;
            case "precise" -> read(Map.of("name", name, "dac_bits", 14, "adc_bits", 10, "state_noise", 1e-3));
            case "coarse" ->
                read(Map.of(
                        "name",
                        name,
                        "dac_bits",
                        8,
                        "adc_bits",
                        8,
                        "state_noise",
                        5e-3,
                        "weight_mismatch",
                        0.05,
                        "drift",
                        2e-3,
                        "dead_nodes",
                        0.05,
                        "delay",
                        2));
            default ->
                throw new InvalidInputException("unknown hardware profile " + Text.quote(name)
                        + "; the built-in profiles are " + String.join(", ", NAMES));
        };
    }

    /** From a parsed profile file. */
    public static Hardware read(@Nullable Object document) {
        Fields fields = Fields.of(
                document,
                "version",
                "name",
                "dac_bits",
                "dac_range",
                "adc_bits",
                "adc_range",
                "state_noise",
                "weight_mismatch",
                "drift",
                "drift_steps",
                "dead_nodes",
                "delay",
                "chip_seed");
        fields.integer("version", 1, 1, 1);
        return new Hardware(
                fields.name("hardware"),
                converter(fields, "dac"),
                converter(fields, "adc"),
                fields.number("state_noise", 0, 1, 0),
                fields.number("weight_mismatch", 0, 1, 0),
                fields.number("drift", 0, 1, 0),
                fields.number("drift_steps", 2, 1e15, 1e5),
                fields.number("dead_nodes", 0, 1, 0),
                fields.integer("delay", 0, 256, 0),
                fields.integer("chip_seed", 0, Integer.MAX_VALUE, 0));
    }

    private static Converter converter(Fields fields, String prefix) {
        if (fields.has(prefix + "_range") && !fields.has(prefix + "_bits")) {
            throw fields.invalid(prefix + "_range", "needs " + prefix + "_bits beside it");
        }
        return new Converter(
                fields.integer(prefix + "_bits", 0, 32, 0), fields.number(prefix + "_range", 1e-3, 1e3, 1));
    }

    /** The document that {@link #read} turns back into this profile. */
    public Map<String, Object> document() {
        Map<String, Object> document = new TreeMap<>(Map.of(
                "name",
                name,
                "dac_bits",
                dac.bits(),
                "dac_range",
                dac.range(),
                "adc_bits",
                adc.bits(),
                "adc_range",
                adc.range()));
        document.putAll(Map.of(
                "state_noise",
                stateNoise,
                "weight_mismatch",
                weightMismatch,
                "drift",
                drift,
                "drift_steps",
                driftSteps,
                "dead_nodes",
                deadNodes,
                "delay",
                delay,
                "chip_seed",
                chipSeed));
        return document;
    }

    /** Whether the features differ from a digital reservoir's. A delay alone leaves them as they are. */
    public boolean impairs() {
        return dac.bits() > 0 || adc.bits() > 0 || stateNoise + weightMismatch + drift + deadNodes > 0;
    }
}

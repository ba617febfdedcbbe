package io.echogate.core.device;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Kernels;
import io.echogate.core.math.SparseBatch;
import io.echogate.core.math.Trig;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Moves states through one held sample after another, exactly, on any device. A circuit's states are in the dressed basis and
 * frames, and its carriers follow a clock that counts samples. A step depends only on the states, the clock and the sample,
 * and allocates nothing once its carriers have been used. It belongs to one thread at a time.
 */
public final class Stepper {
    private static final int BATCH = Kernels.BATCH;
    private static final double TOLERANCE = 1e-15;

    private final Kernels kernels = Kernels.active();
    private final Device device;
    private final @Nullable Circuit circuit;
    private final int size;
    private final int columns;

    /** The columns lie side by side in the kernels' lanes, in this many groups. */
    private final int width;

    private final double[] states;
    private final double[] bare;
    private final double[] zero;
    private final double[][] held;
    private final double[] times = new double[BATCH];

    /** The entries of the dressed basis that are not zero. */
    private final Overlap[] overlaps;

    private final SparseBatch toBare;
    private final SparseBatch toDressed;
    private final int[][] levels;
    private final Oscillator[] frames;
    private final Oscillator[] carriers;
    private final double[] idleAngles;
    private final double[] cos;
    private final double[] sin;

    /** One for each drive's carrier alone, then one for no carrier, and one for them all. */
    private final @Nullable Mode[] modes;

    private final double driftTurn;
    private long clock;
    private double rounding;

    private record Overlap(int label, double amplitude, int inToBare, int inToDressed) {}

    /** A series in the frame of a reference frequency. */
    private record Mode(SampleSeries series, Oscillator reference) {}

    /** Of the whole propagator, from the identity at step 0. */
    public Stepper(Device device) {
        this(device, device.dimension());
    }

    /** Of this many states, which are the lowest until {@link #load} sets them. */
    public Stepper(Device device, int columns) {
        this.device = device;
        this.columns = columns;
        circuit = device.circuit();
        size = device.dimension();
        width = (columns + BATCH - 1) / BATCH;
        states = new double[2 * BATCH * size * width];
        bare = new double[states.length];
        zero = new double[states.length];
        held = new double[device.channels()][BATCH];
        RotatingFrame basis = new RotatingFrame(device, new int[0]);
        toBare = SparseBatch.of(size, e -> basis.amplitude(e / size, e % size) != 0);
        toDressed = SparseBatch.of(size, e -> basis.amplitude(e % size, e / size) != 0);
        overlaps = IntStream.range(0, size * size)
                .filter(e -> basis.amplitude(e / size, e % size) != 0)
                .mapToObj(e -> new Overlap(
                        e % size,
                        basis.amplitude(e / size, e % size),
                        toBare.place(e / size, e % size),
                        toDressed.place(e % size, e / size)))
                .toArray(Overlap[]::new);
        frames = new Oscillator[circuit == null ? 0 : circuit.frames().size()];
        carriers = new Oscillator[circuit == null ? 0 : circuit.drives().size()];
        levels = new int[size][frames.length];
        idleAngles = new double[size];
        if (circuit != null) {
            tune(circuit);
        }
        cos = new double[size];
        sin = new double[size];
        modes = new Mode[carriers.length + 2];
        driftTurn = device.drift().norm() * device.dt();
        for (int k = 0; k < Math.min(size, columns); k++) {
            states[place(k, k)] = 1;
        }
    }

    private void tune(Circuit tuned) {
        Layout layout = device.layout();
        Spectrum spectrum = new Spectrum(device.drift(), layout);
        Arrays.setAll(frames, t -> Oscillator.of(tuned.frames().get(t), device.dt()));
        Arrays.setAll(carriers, d -> Oscillator.of(tuned.carrier(2 * d), device.dt()));
        Arrays.setAll(
                levels,
                state -> IntStream.range(0, frames.length)
                        .map(t -> layout.level(state, t))
                        .toArray());
        Arrays.setAll(idleAngles, state -> (tuned.frameEnergy(layout, state) - spectrum.energy(state)) * device.dt());
    }

    /** The samples since t = 0. */
    public long clock() {
        return clock;
    }

    public void setClock(long step) {
        clock = step;
    }

    /** About the most that rounding, of the energies and in the series, moved a state in the last step. */
    public double rounding() {
        return rounding;
    }

    /** The same for any step that turns a state by at most this angle. */
    public double rounding(double turn) {
        return Math.ulp(1.0) * (16 + 8 * turn + driftTurn);
    }

    /** Sets the states from a matrix with a column each, row by row, each real part before its imaginary part. */
    public void load(double[] interleaved) {
        for (int row = 0, at = 0; row < size; row++) {
            for (int column = 0; column < columns; column++, at += 2) {
                states[place(row, column)] = interleaved[at];
                states[place(row, column) + BATCH] = interleaved[at + 1];
            }
        }
    }

    /** Writes the states as {@link #load} reads them. */
    public void store(double[] interleaved) {
        for (int row = 0, at = 0; row < size; row++) {
            for (int column = 0; column < columns; column++, at += 2) {
                interleaved[at] = states[place(row, column)];
                interleaved[at + 1] = states[place(row, column) + BATCH];
            }
        }
    }

    /** A copy of the states, when there is one for each level. */
    public ComplexMatrix propagator() {
        double[] parts = new double[2 * size * columns];
        store(parts);
        return ComplexMatrix.interleaved(parts);
    }

    private int place(int row, int column) {
        return 2 * BATCH * (row * width + column / BATCH) + column % BATCH;
    }

    /** Plays the sample that starts at {@code samples[at]}. */
    public void advance(double[] samples, int at) {
        double turn = 0;
        if (circuit != null && isIdle(samples, at)) {
            idle();
        } else {
            Mode mode = mode(samples, at);
            hold(samples, at, mode.reference());
            phases(mode.reference(), clock, 0);
            change(toBare, states, bare);
            turn = mode.series().turn(held);
            mode.series().advance(held, times, turn, TOLERANCE, bare);
            phases(mode.reference(), clock + 1, mode.series().shift() * device.dt());
            change(toDressed, bare, states);
        }
        rounding = rounding(turn);
        clock++;
    }

    private boolean isIdle(double[] samples, int at) {
        for (int c = 0; c < held.length; c++) {
            if (samples[at + c] != 0) {
                return false;
            }
        }
        return true;
    }

    /** Dressed states are stationary. */
    private void idle() {
        for (int row = 0; row < size; row++) {
            double c = Trig.cos(idleAngles[row]);
            double s = Trig.sin(idleAngles[row]);
            for (int column = 0; column < columns; column++) {
                int at = place(row, column);
                double real = states[at];
                states[at] = c * real - s * states[at + BATCH];
                states[at + BATCH] = c * states[at + BATCH] + s * real;
            }
        }
    }

    /** The cheapest mode that covers a sample. Under one carrier H is constant in that carrier's frame. */
    private Mode mode(double[] samples, int at) {
        int none = carriers.length;
        int index = none;
        for (int d = 0; d < carriers.length && index <= none; d++) {
            if (samples[at + 2 * d] != 0 || samples[at + 2 * d + 1] != 0) {
                index = index == none ? d : carriers[index].equals(carriers[d]) ? index : none + 1;
            }
        }
        Mode mode = modes[index];
        if (mode == null) {
            mode = newMode(index);
            modes[index] = mode;
        }
        return mode;
    }

    private Mode newMode(int index) {
        int none = carriers.length;
        int[] channels = IntStream.range(0, held.length)
                .filter(c -> c >= 2 * none || index > none || (index < none && carriers[c / 2].equals(carriers[index])))
                .toArray();
        // As RotatingFrame chooses it.
        Oscillator reference = Arrays.stream(channels)
                .filter(c -> circuit != null && circuit.carrier(c) != 0)
                .mapToObj(c -> carriers[c / 2])
                .findFirst()
                .orElse(circuit == null ? new Oscillator(0, 0) : frames[0]);
        return new Mode(
                new SampleSeries(
                        new RotatingFrame(device, channels),
                        IntStream.range(0, size).toArray(),
                        width),
                reference);
    }

    /** Puts the sample in every lane, with each envelope turned by its carrier's lead, so that the series can start at t = 0. */
    private void hold(double[] samples, int at, Oscillator reference) {
        for (int d = 0; d < carriers.length; d++) {
            double lead = Oscillator.radians(carriers[d].phase(clock) - reference.phase(clock));
            double c = Trig.cos(lead);
            double s = Trig.sin(lead);
            Arrays.fill(held[2 * d], c * samples[at + 2 * d] + s * samples[at + 2 * d + 1]);
            Arrays.fill(held[2 * d + 1], c * samples[at + 2 * d + 1] - s * samples[at + 2 * d]);
        }
        for (int c = 2 * carriers.length; c < held.length; c++) {
            Arrays.fill(held[c], samples[at + c]);
        }
    }

    /** Finds the angle by which each dressed state's frame leads the reference at a step, less a common lag. */
    private void phases(Oscillator reference, long step, double lag) {
        for (int state = 0; state < size; state++) {
            long phase = 0;
            for (int t = 0; t < frames.length; t++) {
                phase += levels[state][t] * (frames[t].phase(step) - reference.phase(step));
            }
            cos[state] = Trig.cos(Oscillator.radians(phase) - lag);
            sin[state] = Trig.sin(Oscillator.radians(phase) - lag);
        }
    }

    private void change(SparseBatch basis, double[] from, double[] to) {
        boolean back = to == states;
        for (Overlap overlap : overlaps) {
            int at = back ? overlap.inToDressed() : overlap.inToBare();
            double imag = overlap.amplitude() * sin[overlap.label()];
            Arrays.fill(basis.values(), at, at + BATCH, overlap.amplitude() * cos[overlap.label()]);
            Arrays.fill(basis.values(), at + BATCH, at + 2 * BATCH, back ? imag : -imag);
        }
        kernels.multiplySparse(basis, 1, from, width, width, zero, to);
    }
}

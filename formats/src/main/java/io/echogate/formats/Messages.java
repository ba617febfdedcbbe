package io.echogate.formats;

import com.google.protobuf.Descriptors;
import com.google.protobuf.Internal;
import com.google.protobuf.Message;
import io.echogate.core.device.Device;
import io.echogate.core.device.Pulse;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.Iterate;
import io.echogate.core.synthesis.Outcome;
import io.echogate.core.twin.Trial;
import io.echogate.v1.Counts;
import io.echogate.v1.DeviceInfo;
import io.echogate.v1.Estimates;
import io.echogate.v1.Experiment;
import io.echogate.v1.FourierSeries;
import io.echogate.v1.Matrix;
import io.echogate.v1.Samples;
import io.echogate.v1.Strategy;
import io.echogate.v1.SynthesizeResponse;
import io.echogate.v1.TrackRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Converts between the core's values and the protocol's messages. */
public final class Messages {
    private static final Internal.DoubleList NO_DOUBLES =
            (Internal.DoubleList) FourierSeries.getDefaultInstance().getCosList();

    private Messages() {}

    public static List<Double> list(double[] values) {
        return Arrays.stream(values).boxed().toList();
    }

    public static double[] array(List<Double> values) {
        double[] array = new double[values.size()];
        copy(values, array, 0);
        return array;
    }

    /** Writes the values from {@code out[first]} on. Those of a message are not boxed on the way. */
    public static void copy(List<Double> values, double[] out, int first) {
        int count = values.size();
        if (values instanceof Internal.DoubleList unboxed) {
            for (int i = 0; i < count; i++) {
                out[first + i] = unboxed.getDouble(i);
            }
        } else {
            for (int i = 0; i < count; i++) {
                out[first + i] = values.get(i);
            }
        }
    }

    public static Matrix of(ComplexMatrix matrix) {
        Matrix.Builder message = Matrix.newBuilder();
        double[] entries = matrix.toInterleaved();
        for (int at = 0; at < entries.length; at += 2) {
            message.addReal(entries[at]).addImag(entries[at + 1]);
        }
        return message.build();
    }

    /** Refuses a matrix that is not square and finite. */
    public static ComplexMatrix matrix(Matrix message) {
        int count = Math.max(message.getRealCount(), message.getImagCount());
        int size = (int) Math.round(Math.sqrt(count));
        if (size * size != count
                || size < 2
                || message.getRealCount() != count
                || (message.getImagCount() != count && message.getImagCount() > 0)) {
            throw new InvalidInputException(message.getRealCount() + " real and " + message.getImagCount()
                    + " imaginary parts do not make a square matrix");
        }
        if (size > Device.LARGEST_DIMENSION) {
            throw new InvalidInputException("dimension " + size + " is above the limit of " + Device.LARGEST_DIMENSION);
        }
        ComplexMatrix matrix =
                ComplexMatrix.of(array(message.getRealList()), Arrays.copyOf(array(message.getImagList()), count));
        if (!Double.isFinite(matrix.norm())) {
            throw new InvalidInputException("the matrix is not finite");
        }
        return matrix;
    }

    /** ξ̂ at one row of the estimates. */
    public static double[] coordinates(Estimates estimates, int row) {
        double[] xi = new double[estimates.getXiCount() / estimates.getStepCount()];
        Arrays.setAll(xi, i -> estimates.getXi(row * xi.length + i));
        return xi;
    }

    /** Φ(ξ̂) at one row of the estimates. */
    public static ComplexMatrix unitary(Estimates estimates, int row) {
        int entries = estimates.getUnitaryRealCount() / estimates.getStepCount();
        double[] parts = new double[2 * entries];
        Arrays.setAll(
                parts,
                i -> i % 2 == 0
                        ? estimates.getUnitaryReal(row * entries + i / 2)
                        : estimates.getUnitaryImag(row * entries + i / 2));
        return ComplexMatrix.interleaved(parts);
    }

    /** A Track request with the samples from one index up to another. */
    public static TrackRequest.Builder samples(double[] values, int from, int to) {
        Samples.Builder samples = Samples.newBuilder();
        for (int i = from; i < to; i++) {
            samples.addValues(values[i]);
        }
        return TrackRequest.newBuilder().setSamples(samples);
    }

    public static DeviceInfo of(Device device) {
        return DeviceMessages.of(device);
    }

    public static Device device(DeviceInfo info) {
        return DeviceMessages.device(info);
    }

    public static SynthesizeResponse.Builder of(Device device, Iterate iterate) {
        Pulse pulse = iterate.pulse();
        var message = io.echogate.v1.Pulse.newBuilder().setDt(pulse.shape().dt());
        for (Device.Control control : device.controls()) {
            message.addChannels(control.name());
        }
        message.addAllSamples(unboxed(pulse.samples(), 0, pulse.samples().length));
        for (double[] series : pulse.coefficients()) {
            message.addFourier(fourier(series));
        }
        SynthesizeResponse.Builder response = SynthesizeResponse.newBuilder()
                .setPulse(message)
                .setInfidelity(iterate.infidelity())
                .setLeakage(iterate.leakage())
                .setIterations(iterate.iterations())
                .setStart(
                        iterate.learned()
                                ? SynthesizeResponse.Start.START_LEARNED
                                : SynthesizeResponse.Start.START_COLD);
        Optional.ofNullable(iterate.worstInfidelity()).ifPresent(response::setWorstInfidelity);
        Optional.ofNullable(iterate.believedInfidelity()).ifPresent(response::setBelievedInfidelity);
        Optional.ofNullable(iterate.anyStartInfidelity()).ifPresent(response::setAnyStartInfidelity);
        Optional.ofNullable(iterate.virtualZ())
                .ifPresent(
                        turns -> response.addAllVirtualZ(list(turns.angles())).addAllVirtualZRate(list(turns.rates())));
        return response;
    }

    /** A list that a builder copies in one move. Given the values one by one, it would grow its own many times. */
    private static List<Double> unboxed(double[] values, int from, int to) {
        Internal.DoubleList list = NO_DOUBLES.mutableCopyWithCapacity(to - from);
        for (int i = from; i < to; i++) {
            list.addDouble(values[i]);
        }
        return list;
    }

    private static FourierSeries fourier(double[] series) {
        int modes = series.length / 2;
        return FourierSeries.newBuilder()
                .setConstant(series[0])
                .addAllCos(unboxed(series, 1, modes + 1))
                .addAllSin(unboxed(series, modes + 1, series.length))
                .build();
    }

    /** The last message of a search. */
    public static SynthesizeResponse.Builder of(Device device, Outcome outcome) {
        SynthesizeResponse.Builder response = of(device, outcome.best())
                .setDone(true)
                .setReached(outcome.reached())
                .setCause(outcome.cause());
        Optional.ofNullable(outcome.budget().openInfidelity()).ifPresent(response::setOpenInfidelity);
        Optional.ofNullable(outcome.budget().truncatedInfidelity()).ifPresent(response::setTruncatedInfidelity);
        Optional.ofNullable(outcome.budget().assurance())
                .ifPresent(assurance -> response.setExpectedInfidelity(assurance.expected())
                        .setInfidelityBound(assurance.bound())
                        .setSpillInfidelity(assurance.spill()));
        return response;
    }

    /** Refuses an experiment that does not fit the device. */
    public static Trial trial(Experiment experiment, Device device) {
        List<Trial.Setting> settings = new ArrayList<>();
        for (Counts counts : experiment.getCountsList()) {
            try {
                settings.add(Trial.Setting.of(
                        counts.getPrepare(), counts.getMeasure(), counts.getZeros(), counts.getOnes()));
            } catch (InvalidInputException e) {
                throw e.at("counts[" + settings.size() + "]");
            }
        }
        double[] samples = new double[experiment.getSamplesCount()];
        Arrays.setAll(samples, experiment::getSamples);
        Trial trial = new Trial(samples, settings, Map.copyOf(experiment.getOutcomesMap()));
        trial.check(device);
        return trial;
    }

    /** From its name on the command line, such as "single-pass". */
    public static Strategy strategy(String name) {
        List<String> names = List.of("single-pass", "hybrid", "cold", "surrogate");
        int index = names.indexOf(name.toLowerCase(Locale.ROOT).replace('_', '-'));
        if (index < 0) {
            throw new InvalidInputException(
                    "unknown strategy " + Text.quote(name) + "; the strategies are " + String.join(", ", names));
        }
        return Strategy.forNumber(index + 1);
    }

    /** A message, or a list of them, as maps and lists for {@link Json}. Optional fields that are unset are left out. */
    public static Object plain(Object value) {
        if (value instanceof Message message) {
            Map<String, Object> fields = new LinkedHashMap<>();
            for (Descriptors.FieldDescriptor field :
                    message.getDescriptorForType().getFields()) {
                if (!field.hasPresence() || message.hasField(field)) {
                    fields.put(field.getName(), plain(message.getField(field)));
                }
            }
            return fields;
        }
        if (value instanceof Descriptors.EnumValueDescriptor constant) {
            return constant.getName()
                    .replaceFirst("^[A-Z]+_", "")
                    .toLowerCase(Locale.ROOT)
                    .replace('_', '-');
        }
        return value instanceof List<?> list
                ? list.stream().map(Messages::plain).toList()
                : value;
    }
}

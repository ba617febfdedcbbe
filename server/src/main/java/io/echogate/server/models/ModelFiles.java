package io.echogate.server.models;

import com.google.protobuf.InvalidProtocolBufferException;
import io.echogate.core.device.Device;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.reservoir.Hardware;
import io.echogate.core.reservoir.Readout;
import io.echogate.core.reservoir.Recurrence;
import io.echogate.core.reservoir.Reservoir;
import io.echogate.core.reservoir.ReservoirDesign;
import io.echogate.core.track.ErrorGrowth;
import io.echogate.core.track.ForwardModel;
import io.echogate.core.track.Tracker;
import io.echogate.formats.Messages;
import io.echogate.formats.text.Json;
import io.echogate.v1.DeviceInfo;
import java.io.UncheckedIOException;
import java.util.Arrays;

/** The stored forms of forward models, and the parts that other models share with them. */
public final class ModelFiles {
    private static final String FORWARD = "EGFM";
    private static final int NEWEST_FORWARD = 2;

    private ModelFiles() {}

    /**
     * The oldest format that holds a model, so that its digest never changes. Version 2 has the tracker whose steps are
     * relative to the drift, and ends with the worst errors of its steps.
     */
    public static int version(ForwardModel model) {
        return model.kind() == ForwardModel.Kind.RELATIVE_STEP ? 2 : 1;
    }

    static byte[] write(ForwardModel model) {
        return forward(new Packer(FORWARD, version(model)), model).finish();
    }

    static ForwardModel readForward(byte[] file) {
        return Unpacker.read(file, FORWARD, NEWEST_FORWARD, "model", ModelFiles::forward);
    }

    static Packer forward(Packer out, ForwardModel model) {
        out.bytes(Messages.of(model.device()).toByteArray()).text(model.kind().name());
        reservoir(out, model.reservoir())
                .table(model.readout().weights())
                .array(model.startState())
                .number(model.errorGrowth().linear())
                .number(model.errorGrowth().quadratic())
                .number(model.heldOutInfidelity())
                .text(Json.write(model.hardware().document()));
        return version(model) == 1 ? out : out.array(model.errorGrowth().worstSteps());
    }

    static ForwardModel forward(Unpacker in) {
        ForwardModel model = new ForwardModel(
                device(in),
                ForwardModel.Kind.valueOf(in.text()),
                reservoir(in),
                new Readout(in.table()),
                in.array(),
                new ErrorGrowth(in.number(), in.number()),
                in.number(),
                Hardware.read(Json.parse(in.text())));
        if (version(model) > 1) {
            ErrorGrowth growth = model.errorGrowth();
            model = model.withError(
                    new ErrorGrowth(growth.linear(), growth.quadratic(), in.array()), model.heldOutInfidelity());
        }
        // Sizes that do not fit together fail here, and not in a stream.
        new Tracker(model).play(new double[model.device().channels()]);
        return model;
    }

    static Device device(Unpacker in) {
        try {
            return Messages.device(DeviceInfo.parseFrom(in.bytes()));
        } catch (InvalidProtocolBufferException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A dense matrix is written with no offsets. */
    static Packer reservoir(Packer out, Reservoir reservoir) {
        if (reservoir.recurrence() instanceof Recurrence.Diagonals sparse) {
            out.array(Arrays.stream(sparse.offsets()).asDoubleStream().toArray())
                    .table(sparse.weights());
        } else {
            out.array(new double[0]).table(((Recurrence.Dense) reservoir.recurrence()).columns());
        }
        return out.table(reservoir.input())
                .array(reservoir.bias())
                .array(reservoir.leak())
                .integer(reservoir.squares())
                .array(reservoir.inputGain());
    }

    static Reservoir reservoir(Unpacker in) {
        int[] offsets =
                Arrays.stream(in.array()).mapToInt(offset -> (int) offset).toArray();
        Recurrence recurrence =
                offsets.length == 0 ? new Recurrence.Dense(in.table()) : new Recurrence.Diagonals(offsets, in.table());
        Reservoir reservoir = new Reservoir(
                recurrence, in.table(), in.array(), in.array(), Math.toIntExact(in.integer()), in.array());
        if (reservoir.size() > ReservoirDesign.LARGEST || reservoir.squares() > reservoir.size()) {
            throw new InvalidInputException(
                    "its reservoir is above the limit of " + ReservoirDesign.LARGEST + " nodes");
        }
        return reservoir;
    }
}

package io.echogate.server.models;

import io.echogate.core.input.Text;
import io.echogate.core.reservoir.Hardware;
import io.echogate.core.track.ForwardModel;
import io.echogate.formats.Messages;
import io.echogate.v1.ModelInfo;
import java.util.ArrayList;
import java.util.List;

/** Describes models to clients. */
public final class ModelInfos {
    // The held-out infidelities above which a model gets a warning.
    private static final double POOR_QUBIT = 1e-8;
    private static final double POOR_QUDIT = 1e-5;
    private static final double POOR_IMITATION = 1e-2;

    private ModelInfos() {}

    public static ModelInfo of(String name, ForwardModel model, String digest) {
        ModelInfo.Kind kind = switch (model.kind()) {
            case RELATIVE_STEP, STEP -> ModelInfo.Kind.KIND_TRACKER;
            case WHOLE_PULSE -> ModelInfo.Kind.KIND_WHOLE_PULSE;
            case TWIN -> ModelInfo.Kind.KIND_TWIN;
        };
        return ModelInfo.newBuilder()
                .setName(name)
                .setKind(kind)
                .setDevice(Messages.of(model.device()))
                .setDigest(digest)
                .setReservoirSize(model.reservoir().size())
                .setHeldOutInfidelity(model.heldOutInfidelity())
                .setHorizon(model.horizon())
                .setHardware(model.hardware().name())
                .addAllWarnings(warnings(model))
                .build();
    }

    /** Reasons to doubt a tracker. A twin has its own. */
    private static List<String> warnings(ForwardModel model) {
        String error = "its infidelity after one held-out pulse is " + Text.scientific(model.heldOutInfidelity());
        List<String> warnings = new ArrayList<>();
        if (model.kind() == ForwardModel.Kind.WHOLE_PULSE) {
            if (model.heldOutInfidelity() > POOR_IMITATION) {
                warnings.add(
                        "the whole-pulse model is inaccurate: " + error + "; use the default model for predictions");
            }
        } else if (model.kind() != ForwardModel.Kind.TWIN) {
            if (model.hardware().impairs()) {
                if (model.heldOutInfidelity() > POOR_IMITATION) {
                    warnings.add("the tracker trained badly on hardware "
                            + model.hardware().name() + ": " + error
                            + "; compare with ideal hardware to see how much of that the impairments cause");
                }
            } else if (model.heldOutInfidelity() > (model.device().dimension() == 2 ? POOR_QUBIT : POOR_QUDIT)) {
                warnings.add("the tracker trained badly: " + error
                        + "; the controls turn the state too far in one step, so use more steps or lower limits");
            }
        }
        if (model.kind() == ForwardModel.Kind.STEP) {
            warnings.add("this tracker is kept for version 1 checkpoints, and its error estimate can be far too low"
                    + " under a constant or periodic drive; start a new stream to get the present one");
        }
        return warnings;
    }

    static ModelInfo ofCached(byte[] file) {
        if (!AtlasFiles.holds(file)) {
            ForwardModel model = ModelFiles.readForward(file);
            String name = switch (model.kind()) {
                case RELATIVE_STEP, STEP -> TwinStore.DEFAULT;
                case WHOLE_PULSE -> TwinStore.WHOLE_PULSE;
                case TWIN -> "(a twin on hardware)";
            };
            return of(name, model, Packer.digestOf(file));
        }
        AtlasFiles.Stored stored = AtlasFiles.read(file);
        return ModelInfo.newBuilder()
                .setName(stored.atlas().family().label() + (stored.twin().isEmpty() ? "" : " through " + stored.twin()))
                .setKind(ModelInfo.Kind.KIND_ATLAS)
                .setDevice(Messages.of(stored.device()))
                .setDigest(Packer.digestOf(file))
                .setReservoirSize(stored.atlas().reservoir().size())
                .setHeldOutInfidelity(stored.atlas().heldOutInfidelity())
                .setHardware(Hardware.IDEAL.name())
                .build();
    }
}

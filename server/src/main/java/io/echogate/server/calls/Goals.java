package io.echogate.server.calls;

import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.Goal;
import io.echogate.formats.Messages;
import io.echogate.formats.targets.StateReader;
import io.echogate.v1.State;
import io.echogate.v1.SynthesizeRequest;
import io.echogate.v1.Target;
import io.echogate.v1.Transfer;
import java.util.List;

/** Reads what a request asks a pulse to do. */
public final class Goals {
    private static final double DEFAULT_WORST_INFIDELITY = 1e-4;

    private Goals() {}

    private static ComplexMatrix target(Target target, Device device, List<String> notices) {
        try {
            if (target.hasGate()) {
                ComplexMatrix gate = Gates.parse(target.getGate(), device.levels());
                notices.addAll(Gates.notices(target.getGate()));
                return gate;
            }
            if (target.hasTransfer()) {
                return ComplexMatrix.identity(device.levels());
            }
            if (!target.hasMatrix()) {
                throw new InvalidInputException("give a gate, a matrix or a transfer");
            }
            ComplexMatrix matrix = Messages.matrix(target.getMatrix());
            if (matrix.isUnitary()) {
                return matrix;
            }
            Gates.Projection projection = Gates.project(matrix);
            if (projection.noticeable()) {
                notices.add("the target was projected onto the nearest unitary, which lies "
                        + Text.scientific(projection.distance()) + " from it");
            }
            return projection.unitary();
        } catch (InvalidInputException e) {
            throw e.at("target");
        }
    }

    private static double[] state(String end, State state, Device device, List<String> notices) {
        try {
            return StateReader.read(state, device, notice -> notices.add(end + ": " + notice));
        } catch (InvalidInputException e) {
            throw e.at(end);
        }
    }

    /** Adds to the notices what the user should be told. */
    public static Goal of(SynthesizeRequest request, Device device, List<String> notices) {
        return of(request, request.getTarget(), device, notices);
    }

    /** The same for another target than the request's own. */
    public static Goal of(SynthesizeRequest request, Target target, Device device, List<String> notices) {
        ComplexMatrix gate = target(target, device, notices);
        Transfer ends = target.getTransfer();
        Goal.Transfer transfer = target.hasTransfer()
                ? new Goal.Transfer(
                        state("from", ends.getFromState(), device, notices),
                        state("to", ends.getToState(), device, notices))
                : null;
        Goal.Strategy strategy = switch (request.getStrategy()) {
            case STRATEGY_UNSPECIFIED, STRATEGY_HYBRID -> Goal.Strategy.HYBRID;
            case STRATEGY_SINGLE_PASS -> Goal.Strategy.SINGLE_PASS;
            case STRATEGY_COLD -> Goal.Strategy.COLD;
            case STRATEGY_SURROGATE -> Goal.Strategy.SURROGATE;
            case UNRECOGNIZED ->
                throw new InvalidInputException(
                        "strategy: " + request.getStrategyValue() + " is not known to this server");
        };
        double infidelity = request.hasInfidelity() ? request.getInfidelity() : Goal.defaultInfidelity(device);
        boolean robust = request.getRobustDetuning() != 0 || request.getRobustGain() != 0;
        if (request.hasWorstInfidelity() && !robust) {
            throw new InvalidInputException("worst infidelity: needs a robust detuning or gain beside it");
        }
        double worst = request.hasWorstInfidelity()
                ? request.getWorstInfidelity()
                : Math.max(DEFAULT_WORST_INFIDELITY, infidelity);
        return new Goal(
                gate,
                strategy,
                infidelity,
                robust ? new Goal.Robustness(request.getRobustDetuning(), request.getRobustGain(), worst) : null,
                request.getShortest(),
                request.getSeed(),
                transfer,
                request.getVirtualZ(),
                !request.getOpenSystem()
                        ? Goal.Decay.IGNORED
                        : request.hasInfidelity() ? Goal.Decay.BOUNDED : Goal.Decay.MINIMISED);
    }
}

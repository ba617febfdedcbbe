package io.echogate.core.atlas;

import io.echogate.core.device.Plant;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.FittedPlant;
import io.echogate.core.synthesis.GateObjective;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.LimitGuard;
import io.echogate.core.synthesis.PulseSpace;
import io.echogate.core.synthesis.Refiner;
import io.echogate.core.synthesis.Spill;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Refinement on a plant, toward a gate that can be changed. For one thread.
 *
 * @param careful on a fitted twin it also lowers what spills into the next pulse; otherwise it is the same refiner
 */
record Solver(PulseSpace space, LimitGuard guard, GateObjective objective, Refiner refiner, Refiner careful) {
    /** Against the damping of a Newton step, this trades spill for energy about as a search through the twin does. */
    private static final double SPILL_WEIGHT = 3e-5;

    /** In the space of the readouts' outputs. */
    static Solver plain(Plant plant) {
        return of(plant, new PulseSpace(plant.device()));
    }

    /** In the space where a pulse's squared length is its energy. */
    static Solver whitened(Plant plant) {
        return of(
                plant,
                PulseSpace.whitened(
                        plant.device(),
                        IntStream.range(0, plant.device().channels()).toArray()));
    }

    private static Solver of(Plant plant, PulseSpace space) {
        Goal any = Goal.of(ComplexMatrix.identity(plant.device().levels()), Goal.Strategy.COLD);
        GateObjective objective = GateObjective.of(plant, any, space.channels(), () -> {});
        LimitGuard guard = new LimitGuard(space);
        Refiner refiner = new Refiner(space, guard, objective);
        return new Solver(
                space,
                guard,
                objective,
                refiner,
                plant instanceof FittedPlant twin
                        ? new Refiner(space, guard, Spill.added(objective, twin, space.channels(), SPILL_WEIGHT))
                        : refiner);
    }

    Refiner toward(ComplexMatrix gate) {
        objective.aim(gate);
        return refiner;
    }

    /** The parameters here of a pulse in another solver's space. */
    double[] from(Solver other, double[] parameters) {
        return space.parameters(other.space.coefficients(parameters));
    }

    static double[] scaled(double[] vector, double factor) {
        return Arrays.stream(vector).map(value -> value * factor).toArray();
    }
}

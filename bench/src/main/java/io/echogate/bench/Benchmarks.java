package io.echogate.bench;

import io.echogate.core.math.Kernels;
import java.util.List;

/** Runs the named suites, or all but the soak. */
public final class Benchmarks {
    private Benchmarks() {}

    public static void main(String[] arguments) throws Exception {
        List<String> usual = List.of(
                "accuracy",
                "circuits",
                "twins",
                "pairs",
                "shots",
                "twin-memory",
                "kernels",
                "variants",
                "tracker",
                "transport",
                "shared-memory",
                "synthesis",
                "entanglers",
                "atlases",
                "twin-atlases",
                "training",
                "scaling");
        System.out.println("Java " + Runtime.version() + ", "
                + Runtime.getRuntime().availableProcessors() + " cores, "
                + Kernels.active().description() + " kernels. A ratio is the median of its rounds, with their range.");
        for (String suite : arguments.length == 0 ? usual : List.of(arguments)) {
            System.out.println("\n" + suite);
            switch (suite) {
                case "accuracy" -> AccuracySuite.run();
                case "circuits" -> CircuitSuite.run();
                case "twins" -> TwinSuite.qubits();
                case "pairs" -> TwinSuite.pairs();
                case "shots" -> ShotsSuite.run();
                case "twin-memory" -> TwinSuite.memory();
                case "kernels" -> KernelSuite.beside();
                case "variants" -> KernelSuite.variants();
                case "tracker" -> TrackerSuite.run();
                case "transport" -> TransportSuite.run();
                case "shared-memory" -> SharedMemorySuite.run();
                case "synthesis" -> SynthesisSuite.beside();
                case "entanglers" -> EntanglerSuite.run();
                case "atlases" -> AtlasSuite.nominal();
                case "twin-atlases" -> AtlasSuite.throughTwins();
                case "training" -> TrainingSuite.run();
                case "scaling" -> ScalingSuite.run();
                case "soak" -> new Soak().run();
                default -> {
                    System.err.println("unknown suite; the suites are " + String.join(", ", usual) + " and soak");
                    System.exit(2);
                }
            }
        }
        System.exit(0);
    }
}

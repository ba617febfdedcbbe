package io.echogate.core.math;

import java.util.Objects;

/** Chooses the kernels once. The vector class is loaded by name because its module may be absent. */
final class KernelChoice {
    static final Kernels ACTIVE = choose();

    private KernelChoice() {}

    private static Kernels choose() {
        if ("scalar".equals(System.getProperty("echogate.kernels"))) {
            return new ScalarKernels("scalar (as asked)");
        }
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            return new ScalarKernels("scalar (the JVM was started without --add-modules jdk.incubator.vector)");
        }
        try {
            return Class.forName("io.echogate.core.math.VectorKernels")
                    .asSubclass(Kernels.class)
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException | LinkageError e) {
            return new ScalarKernels(
                    "scalar (" + Objects.requireNonNullElse(e.getCause(), e).getMessage() + ")");
        }
    }
}

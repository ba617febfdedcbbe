package io.echogate.core.math;

/** Gives a stream's kernels the form that {@link KernelChoice} chose. */
final class StreamKernelChoice {
    static final LaneKernels LANES = choose(LaneKernels.class, "VectorLanes", new ScalarLanes());
    static final RowKernels ROWS = choose(RowKernels.class, "VectorRows", new ScalarRows());

    private StreamKernelChoice() {}

    private static <T> T choose(Class<T> kind, String vectorClass, T scalar) {
        if (Kernels.active() instanceof ScalarKernels) {
            return scalar;
        }
        try {
            return Class.forName("io.echogate.core.math." + vectorClass)
                    .asSubclass(kind)
                    .getDeclaredConstructor()
                    .newInstance();
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("the build lacks " + vectorClass, e);
        }
    }
}

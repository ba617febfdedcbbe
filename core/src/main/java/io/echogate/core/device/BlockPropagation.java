package io.echogate.core.device;

import io.echogate.core.math.ComplexMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Exact propagation of any device. The drift and the channels in use split the states into blocks that never mix, and only
 * the blocks of the inputs are followed: flux alone on 27 levels needs blocks of 1, 3 and 6.
 */
final class BlockPropagation implements Propagation {
    private final Partition partition;
    private final int dimension;
    private final Block[] blocks;

    /**
     * The blocks of some inputs under some channels. Immutable, so that searches share it.
     *
     * @param held each block's Hamiltonian, or none where a carrier beats
     */
    record Partition(Device device, List<BlockBasis> bases, List<HeldHamiltonian> held, int[] entries) {
        static Partition of(Device device, int[] channels, int[] inputs) {
            RotatingFrame frame = new RotatingFrame(device, channels);
            boolean[] taken = new boolean[device.dimension()];
            List<BlockBasis> bases = new ArrayList<>();
            for (int input : inputs) {
                if (!taken[input]) {
                    bases.add(BlockBasis.of(frame, frame.reachable(input, taken), inputs));
                }
            }
            boolean beats = Arrays.stream(channels).anyMatch(c -> frame.beat(c) != 0);
            return new Partition(
                    device,
                    bases,
                    beats ? List.of() : bases.stream().map(HeldHamiltonian::new).toList(),
                    bases.stream()
                            .flatMapToInt(basis -> basis.entries(taken.length))
                            .toArray());
        }
    }

    BlockPropagation(Partition partition, Scope scope, Runnable checkpoint) {
        this.partition = partition;
        dimension = partition.device().dimension();
        blocks = new Block[partition.bases().size()];
        boolean segmented =
                scope.detail() != Scope.Detail.EXACT && !partition.held().isEmpty();
        for (int b = 0; b < blocks.length; b++) {
            BlockBasis basis = partition.bases().get(b);
            blocks[b] = !segmented
                    ? new SeriesBlock(basis, scope, checkpoint)
                    : basis.size() == 1
                            ? new LoneState(basis, scope)
                            : new SegmentedBlock(basis, partition.held().get(b), scope, checkpoint);
        }
    }

    @Override
    public ComplexMatrix propagate(double[][] waveform) {
        double[] propagator = new double[2 * dimension * dimension];
        for (Block block : blocks) {
            block.propagate(waveform, propagator, dimension);
        }
        return ComplexMatrix.interleaved(propagator);
    }

    @Override
    public int[] entries() {
        return partition.entries();
    }

    @Override
    public void differentiate(double[][][] jacobian, int first) {
        for (int b = 0, row = first; b < blocks.length; b++) {
            blocks[b].differentiate(jacobian, row);
            row += partition.bases().get(b).rows();
        }
    }
}

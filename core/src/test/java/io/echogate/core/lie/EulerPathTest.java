package io.echogate.core.lie;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.LaneProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EulerPathTest {
    private static final int STEPS = LaneProgram.STEPS;

    /** Each row must give its matrix, and be what the chart finds for that matrix alone from the row before. */
    private static void assertFollows(List<ComplexMatrix> matrices, double[] start, double tolerance) {
        int size = matrices.get(0).size();
        double[] real = matrices.stream()
                .flatMapToDouble(m -> Arrays.stream(m.realParts()))
                .toArray();
        double[] imag = matrices.stream()
                .flatMapToDouble(m -> Arrays.stream(m.imagParts()))
                .toArray();
        double[] path = new double[matrices.size() * start.length];
        double[] xi = start.clone();
        EulerPath follower = new EulerPath(size);
        for (int first = 0; first < matrices.size(); first += STEPS) {
            follower.follow(real, imag, first, Math.min(STEPS, matrices.size() - first), xi, path, first);
        }
        double[] before = start.clone();
        for (int row = 0; row < matrices.size(); row++) {
            double[] found = Arrays.copyOfRange(path, row * xi.length, (row + 1) * xi.length);
            assertThat(EulerChart.element(size, found).distance(matrices.get(row)))
                    .isLessThan(tolerance);
            EulerChart.follow(size, matrices.get(row).toInterleaved(), before);
            assertThat(found).containsExactly(before, within(1000 * tolerance));
            before = found;
        }
        assertThat(xi).isEqualTo(before);
    }

    private static List<ComplexMatrix> haar(int size, Random random) {
        return Stream.generate(() -> ComplexMatrix.haar(size, random).special())
                .limit(3 * STEPS + 5)
                .toList();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4, 5, 8})
    void followsJumpsFromAnyBranch(int size) {
        Random random = new Random(size);
        assertFollows(
                haar(size, random), random.doubles(size * size - 1, -50, 50).toArray(), 1e-12);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4})
    void bringsBackAnglesThatHaveWoundTooFar(int size) {
        Random random = new Random(size);
        assertFollows(
                haar(size, random),
                random.doubles(size * size - 1, 99_995, 100_005).toArray(),
                1e-9);
    }

    /** Permutations with phases put every rotation at a pole, and a mixed pair of levels leaves only some there. */
    @ParameterizedTest
    @ValueSource(ints = {2, 3, 4, 6})
    void keepsTheAnglesThatAPoleLeavesOpen(int size) {
        Random random = new Random(size);
        List<ComplexMatrix> matrices = new ArrayList<>(List.of(sparse(size, random, 0), sparse(size, random, 0)));
        for (int group = 0; group < 80; group++) {
            // From one pole straight to the other, two branches would be equally near.
            matrices.add(ComplexMatrix.haar(size, random).special());
            ComplexMatrix pattern = sparse(size, random, group % 4);
            matrices.add(pattern);
            matrices.add(pattern.times(sparse(size, random, 0)));
        }
        assertFollows(matrices, new double[size * size - 1], 1e-12);
    }

    private static ComplexMatrix sparse(int size, Random random, int swaps) {
        double[] m = ComplexMatrix.diagonal(random.doubles(size, -3, 3).toArray())
                .times(0, 1)
                .exp()
                .toInterleaved();
        for (int swap = 0; swap < swaps; swap++) {
            int upper = random.nextInt(size - 1);
            boolean whole = swap < 2;
            LevelPairs.rotateY(m, size, upper, upper + 1, whole ? 0 : 0.6, whole ? 1 : 0.8);
        }
        return ComplexMatrix.interleaved(m).special();
    }
}

package io.echogate.core.lie;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.echogate.core.Vectors;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.math.Fidelity;
import io.echogate.core.math.Statistics;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ChartTest {
    private static final List<ComplexMatrix> SU2 = Stream.of(Pauli.X, Pauli.Y, Pauli.Z)
            .map(pauli -> pauli.times(0, 0.5))
            .toList();
    private static final List<ComplexMatrix> SO3 = List.of(
            ComplexMatrix.ofReal(0, 0, 0, 0, 0, -1, 0, 1, 0),
            ComplexMatrix.ofReal(0, 0, 1, 0, 0, 0, -1, 0, 0),
            ComplexMatrix.ofReal(0, -1, 0, 1, 0, 0, 0, 0, 0));

    private static WeiNorman zyz(List<ComplexMatrix> basis) {
        return new WeiNorman(List.of(basis.get(2), basis.get(1), basis.get(2)), basis);
    }

    @ParameterizedTest
    @ValueSource(strings = {"su2_zyz", "so3_zyz"})
    void closedFormsAndGeneralCodeMatchTheReference(String name) throws IOException {
        for (Chart chart :
                name.startsWith("su2") ? List.of(new Su2Chart(), zyz(SU2)) : List.of(new So3Chart(), zyz(SO3))) {
            for (var vector : Vectors.of(name)) {
                double[] xi = Vectors.flat(vector.get("xi"));
                assertThat(chart.element(xi).distance(Vectors.matrix(vector.get("phi"))))
                        .isLessThan(1e-13);
                assertThat(chart.weiNormanMatrix(xi).data)
                        .containsExactly(Vectors.flat(vector.get("wei_norman_matrix")), within(1e-8));
            }
        }
    }

    @Property(tries = 200, seed = "1")
    void closedFormVelocitiesSolveTheGeneralEquation(@ForAll long seed) {
        Random random = new Random(seed);
        double[] xi = {9 * random.nextGaussian(), 0.1 + 2.9 * random.nextDouble(), 9 * random.nextGaussian()};
        double[] a = random.doubles(3, -5, 5).toArray();
        assertThat(new Su2Chart().velocity(xi, a)).containsExactly(zyz(SU2).velocity(xi, a), within(1e-9));
        assertThat(new So3Chart().velocity(xi, a)).containsExactly(zyz(SO3).velocity(xi, a), within(1e-9));
    }

    @Test
    void integratesANonCompactAlgebraToFourthOrder() {
        List<ComplexMatrix> sl2 = List.of(ComplexMatrix.ofReal(0, 1, 0, 0), Pauli.Z, ComplexMatrix.ofReal(0, 0, 1, 0));
        WeiNorman chart = new WeiNorman(sl2, sl2);
        double[] a = {0.7, -0.4, 0.9};
        ComplexMatrix exact = ComplexMatrix.ofReal(-0.4, 0.7, 0.9, 0.4).exp();
        IntToDoubleFunction error = steps ->
                chart.element(chart.integrate(new double[3], a, 1, steps)).distance(exact);
        assertThat(error.applyAsDouble(16) / error.applyAsDouble(32)).isBetween(13.0, 19.0);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 1e-15, 1e-9, 1, Math.PI - 1e-9, Math.PI})
    void inversesAreDefinedAtThePoles(double polar) {
        double[] xi = {0.7, polar, -2.1};
        Quaternion q = Su2Chart.quaternion(xi);
        double[] followed = {5, 1, 3};
        Su2Chart.follow(q.w(), q.x(), q.y(), q.z(), followed);
        for (double[] found : List.of(Su2Chart.coordinates(q), followed)) {
            assertThat(new Su2Chart().element(found).distance(q.toMatrix())).isLessThan(1e-13);
        }
        ComplexMatrix rotation = new So3Chart().element(xi);
        assertThat(new So3Chart().element(So3Chart.coordinates(rotation)).distance(rotation))
                .isLessThan(1e-13);
    }

    @Property(tries = 100, seed = "2")
    void eulerAndLocalChartsInvertInEveryDimension(@ForAll @IntRange(min = 2, max = 8) int size, @ForAll long seed) {
        for (ComplexMatrix unitary :
                List.of(ComplexMatrix.haar(size, new Random(seed)).special(), ComplexMatrix.identity(size))) {
            double[] xi = new double[size * size - 1];
            EulerChart.follow(size, unitary.toInterleaved(), xi);
            assertThat(EulerChart.element(size, xi).distance(unitary)).isLessThan(1e-12);
            double[] rebuilt = ComplexMatrix.identity(size).toInterleaved();
            LocalChart.apply(size, LocalChart.coordinates(unitary), rebuilt);
            assertThat(ComplexMatrix.interleaved(rebuilt).distance(unitary)).isLessThan(1e-12);
        }
    }

    @Property(tries = 500, seed = "3")
    void thePapersLipschitzAndFidelityBoundsHold(@ForAll long seed, @ForAll @IntRange(min = -6, max = 1) int decade) {
        Random random = new Random(seed);
        double[] xi = random.doubles(3, -7, 7).toArray();
        double[] eta = Arrays.stream(xi)
                .map(angle -> angle + Math.pow(10, decade) * random.nextGaussian())
                .toArray();
        ComplexMatrix u = new Su2Chart().element(xi);
        ComplexMatrix v = new Su2Chart().element(eta);
        assertThat(u.distance(v)).isLessThanOrEqualTo(Math.sqrt(1.5) * Statistics.distance(xi, eta));
        assertThat(Fidelity.infidelity(u, v)).isLessThanOrEqualTo(Math.pow(u.distance(v), 2) / 2 * (1 + 1e-6));
    }
}

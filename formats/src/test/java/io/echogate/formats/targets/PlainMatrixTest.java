package io.echogate.formats.targets;

import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.core.device.BuiltInDevices;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.formats.Messages;
import io.echogate.formats.text.Json;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlainMatrixTest {
    @Test
    void everyDigitIsRead() {
        Random random = new Random(1);
        for (int size = 2; size < 9; size++) {
            ComplexMatrix gate = ComplexMatrix.haar(size, random);
            assertThat(PlainMatrix.read(Json.write(gate), size).toInterleaved()).containsExactly(gate.toInterleaved());
            assertThat(PlainMatrix.read(Json.write(gate), size + 1)).isNull();
        }
    }

    /** Whatever it accepts of a line with one character changed or cut off, the general readers must read alike. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"real\": [[0.6, 0], [0, 6e-1]], \"imag\": [[0, -0.8], [-0.8, 0.0]]}",
                "{\"matrix\":{\"imag\":[[0,-0.8],[-8E-1,0]],\"real\":[[0.6,0],[0,0.6]]}}",
                "[[(0.6+0j), (0-0.8j)], [0-8e-1j, (0.6+0j)]]"
            })
    void itAgreesWithTheGeneralReaders(String line) {
        assertThat(PlainMatrix.read(line, 2).toInterleaved()).containsExactly(0.6, 0, 0, -0.8, 0, -0.8, 0.6, 0);
        for (int at = 0; at < line.length(); at++) {
            assertThat(PlainMatrix.read(line.substring(0, at), 2)).isNull();
            for (String put : List.of("", " ", "0", "-", "+", ".", "e", ",", "]", "j", "\"", "\0")) {
                for (int dropped = 0; dropped < 2; dropped++) {
                    String changed = line.substring(0, at) + put + line.substring(at + dropped);
                    ComplexMatrix read = PlainMatrix.read(changed, 2);
                    if (read != null && read.isUnitary()) {
                        ComplexMatrix general = Messages.matrix(
                                TargetsReader.arguments(List.of(changed), BuiltInDevices.named("xy-qubit"))
                                        .get(0)
                                        .target()
                                        .getMatrix());
                        assertThat(read.distance(general)).as(changed).isZero();
                    }
                }
            }
        }
    }
}

package io.echogate.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.echogate.core.math.ComplexMatrix;
import java.io.IOException;
import java.util.Arrays;

/** Reference values computed with SciPy. */
public final class Vectors {
    private Vectors() {}

    public static JsonNode of(String section) throws IOException {
        JsonNode cases = new ObjectMapper()
                .readTree(Vectors.class.getResourceAsStream("/vectors.json"))
                .get(section);
        assertThat(cases).isNotEmpty();
        return cases;
    }

    public static double[] flat(JsonNode node) {
        return node.isNumber()
                ? new double[] {node.asDouble()}
                : node.valueStream()
                        .map(Vectors::flat)
                        .flatMapToDouble(Arrays::stream)
                        .toArray();
    }

    public static ComplexMatrix matrix(JsonNode node) {
        return node.isArray()
                ? ComplexMatrix.ofReal(flat(node))
                : ComplexMatrix.of(flat(node.get("real")), flat(node.get("imag")));
    }
}

package io.echogate.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import io.echogate.core.device.Device;
import io.echogate.core.forward.Tracker;
import io.echogate.core.synthesis.Synthesizer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("io.echogate");

    @ParameterizedTest
    @CsvSource({
        "core, ''",
        "bridge, ''",
        "wire, v1",
        "formats, core v1",
        "server, core formats v1 bridge wire",
        "client, v1 bridge wire",
        "sim, core formats v1 client"
    })
    void dependenciesPointOneWay(String module, String allowed) {
        String[] forbidden = Stream.of("core", "v1", "bridge", "wire", "formats", "server", "client", "sim", "cli")
                .filter(other -> !other.equals(module)
                        && !List.of(allowed.split(" ", -1)).contains(other))
                .map(other -> "io.echogate." + other + "..")
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage("io.echogate." + module + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(forbidden)
                .check(PRODUCT);
    }

    @Test
    void theCoreHasNoTransportFilesOrConsoleAndNoCycles() {
        noClasses()
                .that()
                .resideInAPackage("io.echogate.core..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.grpc..", "reactor..", "java.io..", "java.nio.file..", "java.net..")
                .check(PRODUCT);
        SlicesRuleDefinition.slices()
                .matching("io.echogate.core.(*)..")
                .should()
                .beFreeOfCycles()
                .check(PRODUCT);
    }

    @Test
    void theCommandTracksAndSynthesizesOnlyThroughTheClient() {
        noClasses()
                .that()
                .resideInAPackage("io.echogate.cli..")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Tracker.class)
                .orShould()
                .callConstructor(Synthesizer.class, Device.class)
                .check(PRODUCT);
    }
}

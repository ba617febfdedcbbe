package io.echogate.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.dependencies.SlicesRuleDefinition;
import io.echogate.core.device.Device;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.core.track.Tracker;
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
        "ring, ''",
        "formats, core v1",
        "server, core formats v1 bridge wire ring",
        "client, v1 bridge wire ring",
        "sim, core formats v1 client"
    })
    void dependenciesPointOneWay(String module, String allowed) {
        String[] forbidden = Stream.of(
                        "core", "v1", "bridge", "wire", "ring", "formats", "server", "client", "sim", "cli")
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

    @ParameterizedTest
    @CsvSource({
        "core.track, twin synthesis atlas",
        "core.synthesis, atlas",
        "core.device, track twin synthesis atlas reservoir",
        "server.calls, access models track synthesis monitor",
        "server.transport, access models track synthesis monitor",
        "server.access, models track synthesis monitor",
        "server.models, access track synthesis monitor",
        "server.track, access synthesis shm",
        "server.shm, models synthesis transport",
        "server.synthesis, access track monitor"
    })
    void eachJobKeepsOutOfTheOthers(String job, String others) {
        String module = "io.echogate." + job.substring(0, job.indexOf('.') + 1);
        noClasses()
                .that()
                .resideInAPackage("io.echogate." + job + "..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(Stream.of(others.split(" ", -1))
                        .map(other -> module + other + "..")
                        .toArray(String[]::new))
                .check(PRODUCT);
    }

    @Test
    void theServerShowsThreeClassesOverItsJobs() {
        classes()
                .that()
                .resideInAPackage("io.echogate.server")
                .and()
                .arePublic()
                .should()
                .haveNameMatching(".*\\.(EchogateServer|EmbeddedServer|ServerOptions)")
                .check(PRODUCT);
        noClasses()
                .that()
                .resideInAPackage("io.echogate.server.*")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.echogate.server")
                .check(PRODUCT);
        noClasses()
                .that()
                .resideOutsideOfPackage("io.echogate.server..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("io.echogate.server.*")
                .check(PRODUCT);
        SlicesRuleDefinition.slices()
                .matching("io.echogate.server.(*)..")
                .should()
                .beFreeOfCycles()
                .check(PRODUCT);
    }

    @Test
    void theCommandLeavesParsingToTheFormats() {
        noClasses()
                .that()
                .resideInAPackage("io.echogate.cli..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.apache.commons.csv..", "com.fasterxml..", "org.snakeyaml..")
                .check(PRODUCT);
        SlicesRuleDefinition.slices()
                .matching("io.echogate.formats.(*)..")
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

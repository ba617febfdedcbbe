package io.echogate.cli;

import io.echogate.core.input.InvalidInputException;
import java.nio.file.Path;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** One's own TLS certificate, for a server or a client. */
final class IdentityOptions {
    @Option(names = "--tls-cert", paramLabel = "PEM", description = "This side's certificate chain.")
    @Nullable
    Path certificate;

    @Option(names = "--tls-key", paramLabel = "PEM", description = "Its unencrypted PKCS#8 key.")
    @Nullable
    Path key;

    /** Hands over the certificate and the key, if they are given. */
    void apply(BiConsumer<Path, Path> use) {
        if (certificate != null && key != null) {
            use.accept(certificate, key);
        } else if (certificate != null || key != null) {
            throw new InvalidInputException("--tls-cert and --tls-key go together");
        }
    }
}

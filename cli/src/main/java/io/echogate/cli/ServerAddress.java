package io.echogate.cli;

import io.echogate.client.ClientOptions;
import io.echogate.client.EchogateClient;
import io.echogate.client.SharedMemory;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.server.EmbeddedServer;
import io.echogate.server.ServerOptions;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import reactor.core.publisher.Mono;

/** The options that say which server a command uses. */
final class ServerAddress {
    private static final Pattern ADDRESS = Pattern.compile("([A-Za-z0-9][\\w.-]*|\\[[0-9A-Fa-f:.]+])(?::(\\d{1,5}))?");

    @Option(
            names = "--server",
            paramLabel = "HOST:PORT",
            description = "A running server. Without it, the command embeds one.")
    @Nullable
    String server;

    @Option(names = "--tls", description = "Reach the server by TLS.")
    boolean tls;

    @Option(
            names = "--tls-ca",
            paramLabel = "PEM",
            description = "Trust this authority instead of the system's. Implies --tls.")
    @Nullable
    Path authority;

    @Mixin
    IdentityOptions identity = new IdentityOptions();

    @Mixin
    TokenOptions token = new TokenOptions();

    Session open(Terminal terminal) throws IOException {
        if (server == null) {
            EmbeddedServer embedded = new EmbeddedServer(new ServerOptions(terminal.home()).notices(terminal::notice));
            return new Session(terminal, EchogateClient.over(embedded.channel()), embedded::close);
        }
        String target = target(server);
        return new Session(terminal, reach(options(target, terminal), target), () -> {});
    }

    /** Asks the server for the way in to its shared memory. */
    SharedMemory sharedMemory(Terminal terminal) {
        if (server == null) {
            throw new InvalidInputException(
                    "--transport shm needs --server, with the address of an 'echogate serve --shm PATH' on this host");
        }
        return SharedMemory.offeredBy(options(target(server), terminal));
    }

    private static String target(String server) {
        Matcher address = ADDRESS.matcher(server);
        if (!address.matches() || (address.group(2) != null && Integer.parseInt(address.group(2)) > 65_535)) {
            throw new InvalidInputException("--server: expected HOST:PORT, such as localhost:" + ServeCommand.PORT
                    + ", not " + Text.quote(server));
        }
        return address.group(2) == null ? server + ":" + ServeCommand.PORT : server;
    }

    private ClientOptions options(String target, Terminal terminal) {
        ClientOptions options = new ClientOptions(
                        "dns:///" + target.replace("[", "%5B").replace("]", "%5D"))
                .token(token.read(terminal))
                .notices(terminal::notice);
        if (tls || authority != null) {
            options.tls(authority);
        }
        identity.apply(options::identity);
        return options;
    }

    private static EchogateClient reach(ClientOptions options, String target) throws IOException {
        EchogateClient client;
        try {
            client = EchogateClient.connect(options);
        } catch (IllegalArgumentException e) {
            throw new InvalidInputException(String.valueOf(e.getMessage()));
        }
        try {
            client.devices()
                    .timeout(
                            Duration.ofSeconds(10),
                            Mono.error(Status.UNAVAILABLE
                                    .withDescription("no answer in 10 s")
                                    .asRuntimeException()))
                    .block();
            return client;
        } catch (StatusRuntimeException e) {
            client.close();
            if (e.getStatus().getCode() == Status.Code.UNAUTHENTICATED) {
                throw e;
            }
            throw new IOException("cannot reach a server at " + target + ": " + explain(e.getStatus()), e);
        }
    }

    private static String explain(Status status) {
        Throwable cause = status.getCause();
        String reason = String.valueOf(
                        cause == null || cause.getMessage() == null ? status.getDescription() : cause.getMessage())
                .lines()
                .findFirst()
                .orElse("")
                .replaceAll("[\\w.$]+Exception: ", "");
        if (reason.contains("refused")) {
            return "nothing is listening there; start one with 'echogate serve'";
        }
        if (reason.contains("PKIX")) {
            return "its certificate is not trusted; name its authority with --tls-ca";
        }
        if (reason.contains("not an SSL/TLS record")) {
            return "it does not speak TLS";
        }
        return reason.matches("(?i).*(resolve|not known|no answer|name resolution|stopping).*")
                ? reason
                : reason + "; check the gRPC port, and whether it needs --tls, --tls-ca or --tls-cert";
    }
}

package io.echogate.cli;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Ranges;
import io.echogate.core.math.Kernels;
import io.echogate.formats.text.Json;
import io.echogate.server.EchogateServer;
import io.echogate.server.ServerOptions;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(description = "Run the gRPC server, with its dashboard and metrics.")
final class ServeCommand implements Callable<Integer> {
    static final int PORT = 50_051;

    private final Terminal terminal;

    @Option(names = "--host", paramLabel = "H", description = "The address to bind. Default: 127.0.0.1.")
    String host = "127.0.0.1";

    @Option(names = "--port", paramLabel = "P", description = "The gRPC port; 0 takes a free one. Default: 50051.")
    int port = PORT;

    @Option(
            names = "--http-port",
            paramLabel = "P",
            description = "The port of the dashboard, metrics and probes; 0 takes a free one. Default: 8080.")
    int httpPort = 8080;

    @Option(
            names = "--tls-client-ca",
            paramLabel = "PEM",
            description = "Require client certificates that this authority signed.")
    @Nullable
    Path clientAuthority;

    @Option(names = "--insecure", description = "Allow binding beyond loopback without TLS and authentication.")
    boolean insecure;

    @Option(
            names = "--allowed-host",
            split = ",",
            paramLabel = "NAME",
            description = "A name, beside localhost and addresses, by which HTTP clients may reach this server.")
    List<String> allowedHosts = new ArrayList<>();

    @Option(
            names = "--shm",
            paramLabel = "PATH",
            description = "Also offer Track through shared memory, in a private folder such as /dev/shm/echogate.")
    @Nullable
    Path sharedMemory;

    @Option(names = "--max-streams", paramLabel = "N", description = "Open Track streams. Default: 1024.")
    int mostStreams = 1024;

    @Option(
            names = "--cache-mb",
            paramLabel = "N",
            description = "The size of the cache of default models. Default: 512.")
    long cacheMegabytes = 512;

    @Option(names = "--grace", paramLabel = "SECONDS", description = "How long stopping may take. Default: 10.")
    double grace = 10;

    @Option(
            names = "--until-input-ends",
            description = "Stop when standard input closes, as it does when a parent process dies.")
    boolean untilInputEnds;

    @Option(names = "--json", description = "Print the addresses as JSON.")
    boolean json;

    @Mixin
    IdentityOptions identity = new IdentityOptions();

    @Mixin
    TokenOptions token = new TokenOptions();

    ServeCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        Ranges.within("--max-streams", mostStreams, 1, 1e6);
        Ranges.within("--cache-mb", (double) cacheMegabytes, 0, 1e9);
        Ranges.within("--grace", grace, 1, 3600);
        if (clientAuthority != null && identity.certificate == null) {
            throw new InvalidInputException("--tls-client-ca needs --tls-cert and --tls-key");
        }
        terminal.setPatience(Duration.ofMillis((long) (grace * 1000)));
        ServerOptions options = new ServerOptions(terminal.home())
                .host(host)
                .port(port)
                .httpPort(httpPort)
                .token(token.read(terminal))
                .insecure(insecure)
                .allowedHosts(allowedHosts)
                .sharedMemory(sharedMemory)
                .mostStreams(mostStreams)
                .cacheBytes(cacheMegabytes << 20)
                .grace(terminal.patience())
                .notices(terminal::notice);
        identity.apply((certificate, key) -> options.tls(certificate, key, clientAuthority));
        try (EchogateServer server = new EchogateServer(options)) {
            String shown = host.contains(":") ? "[" + host + "]" : host;
            String dashboard = (identity.certificate == null ? "http://" : "https://") + shown + ":"
                    + server.httpPort().orElseThrow() + "/";
            String folder = sharedMemory == null
                    ? null
                    : sharedMemory.toAbsolutePath().normalize().toString();
            Columns table = new Columns().add("gRPC", shown + ":" + server.port());
            if (folder != null) {
                table.add("shared memory", folder);
            }
            terminal.result(
                    json,
                    Json.object(
                            "host",
                            host,
                            "port",
                            server.port(),
                            "http_port",
                            server.httpPort().orElseThrow(),
                            "dashboard",
                            dashboard,
                            "shm",
                            folder),
                    table.add("dashboard", dashboard)
                            .add("models", terminal.home())
                            .add("kernel", Kernels.active().description())
                            .text());
            try {
                ending().await();
            } catch (InterruptedException e) {
                terminal.status("Stopping…");
            }
        }
        return 0;
    }

    /** Input is read on a thread of its own, because a signal cannot interrupt a read. */
    private CountDownLatch ending() {
        CountDownLatch ended = new CountDownLatch(1);
        if (untilInputEnds) {
            Thread reader = new Thread(
                    () -> {
                        try {
                            terminal.in().transferTo(OutputStream.nullOutputStream());
                        } catch (IOException e) {
                            terminal.notice("cannot read standard input: " + e.getMessage());
                        } finally {
                            ended.countDown();
                        }
                    },
                    "echogate-input");
            reader.setDaemon(true);
            reader.start();
        }
        return ended;
    }
}

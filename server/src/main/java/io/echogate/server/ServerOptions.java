package io.echogate.server;

import io.echogate.server.access.AccessSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How a server is to run. The defaults serve gRPC on a free loopback port, with no HTTP. */
public final class ServerOptions {
    final Path home;
    String host = "127.0.0.1";
    int port;

    @Nullable
    Integer httpPort;

    @Nullable
    Path certificate;

    @Nullable
    Path key;

    @Nullable
    Path clientAuthority;

    @Nullable
    String token;

    @Nullable
    Path sharedMemory;

    boolean insecure;
    List<String> allowedHosts = List.of();
    int mostStreams = 1024;
    long cacheBytes = 512L << 20;
    Duration grace = Duration.ofSeconds(10);
    Consumer<String> notices = notice -> {};

    /** A client that answers no ping is dropped within twice this. */
    Duration ping = Duration.ofSeconds(10);

    /** Models are kept under {@code home}. */
    public ServerOptions(Path home) {
        this.home = home;
    }

    public ServerOptions host(String value) {
        host = value;
        return this;
    }

    /** The gRPC port; 0 takes a free one. */
    public ServerOptions port(int value) {
        port = value;
        return this;
    }

    /** Serves the dashboard, metrics and probes on this port; 0 takes a free one. */
    public ServerOptions httpPort(int value) {
        httpPort = value;
        return this;
    }

    /** TLS on both ports, from PEM files. With an authority, clients must show a certificate that it signed. */
    public ServerOptions tls(Path certificateChain, Path privateKey, @Nullable Path clientCa) {
        certificate = certificateChain;
        key = privateKey;
        clientAuthority = clientCa;
        return this;
    }

    /** A bearer token that every call but a health check must carry. */
    public ServerOptions token(@Nullable String value) {
        token = value;
        return this;
    }

    /** Allows binding beyond loopback without TLS and authentication. */
    public ServerOptions insecure(boolean value) {
        insecure = value;
        return this;
    }

    /** Names, beside localhost and the host itself, by which browsers may reach the dashboard. */
    public ServerOptions allowedHosts(List<String> value) {
        allowedHosts = List.copyOf(value);
        return this;
    }

    /** Also offers Track through memory-mapped files in this folder, which is made if need be. Null offers none. */
    public ServerOptions sharedMemory(@Nullable Path folder) {
        sharedMemory = folder;
        return this;
    }

    public ServerOptions mostStreams(int value) {
        mostStreams = value;
        return this;
    }

    /** The oldest cached models are removed beyond this size. Twins do not count. */
    public ServerOptions cacheBytes(long value) {
        cacheBytes = value;
        return this;
    }

    /** How long closing waits for open calls. */
    public ServerOptions grace(Duration value) {
        grace = value;
        return this;
    }

    /** Told, a line at a time, of trouble that no client sees. */
    public ServerOptions notices(Consumer<String> value) {
        notices = value;
        return this;
    }

    AccessSettings access() {
        return new AccessSettings(host, certificate, key, clientAuthority, token, insecure, allowedHosts);
    }
}

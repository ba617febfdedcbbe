package io.echogate.server.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.server.calls.Meters;
import io.grpc.Status;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Who may reach a server: its address, its TLS and its token. The same for gRPC and HTTP. */
public final class Access {
    private final AccessSettings settings;
    private final InetAddress address;

    public Access(AccessSettings settings) {
        this.settings = settings;
        try {
            address = InetAddress.getByName(settings.host());
        } catch (UnknownHostException e) {
            throw new InvalidInputException("cannot find the host " + Text.quote(settings.host()));
        }
        if (settings.token() != null && !settings.token().matches("[!-~]+")) {
            throw new InvalidInputException("the token must be visible ASCII characters, with no spaces");
        }
        boolean guarded =
                settings.certificate() != null && (settings.token() != null || settings.clientAuthority() != null);
        if (!address.isLoopbackAddress() && !guarded && !settings.insecure()) {
            throw new InvalidInputException(
                    "binding to " + settings.host()
                            + " goes beyond loopback, which needs --tls-cert and --tls-key with a --token or --tls-client-ca, or else --insecure");
        }
    }

    public InetSocketAddress socket(int port) {
        if (port < 0 || port > 65_535) {
            throw new InvalidInputException("port " + port + " is outside the range 0 to 65535");
        }
        return new InetSocketAddress(address, port);
    }

    /** Empty without TLS. */
    public Optional<SslContext> tls(UnaryOperator<SslContextBuilder> protocol) {
        if (settings.certificate() == null || settings.key() == null) {
            return Optional.empty();
        }
        try {
            SslContextBuilder builder = SslContextBuilder.forServer(
                    settings.certificate().toFile(), settings.key().toFile());
            if (settings.clientAuthority() != null) {
                builder.trustManager(settings.clientAuthority().toFile()).clientAuth(ClientAuth.REQUIRE);
            }
            return Optional.of(protocol.apply(builder).build());
        } catch (IOException | IllegalArgumentException e) {
            throw new InvalidInputException("cannot set up TLS: " + e.getMessage()
                    + "; certificates must be PEM, and the key unencrypted PKCS#8 PEM");
        }
    }

    /** Whether an Authorization header carries the token, where one is set. */
    public boolean admits(@Nullable String authorization) {
        return settings.token() == null
                || (authorization != null
                        && authorization.regionMatches(true, 0, "Bearer ", 0, 7)
                        && MessageDigest.isEqual(
                                authorization.substring(7).strip().getBytes(UTF_8),
                                settings.token().getBytes(UTF_8)));
    }

    /** Counts a call or a stream that lacks the token, and gives its status. */
    public static Status refuse(Meters meters) {
        meters.refused("unauthenticated");
        return Status.UNAUTHENTICATED.withDescription("the bearer token is missing or wrong");
    }

    public IOException cannotListen(String what, int port, Throwable error) {
        Throwable cause = error;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        String reason = String.valueOf(cause.getMessage());
        boolean inUse = reason.contains("in use") || reason.startsWith("Failed to bind");
        return new IOException(
                "cannot listen for " + what + " on " + settings.host() + ":" + port + ": "
                        + (inUse ? "the port is already in use" : reason),
                error);
    }
}

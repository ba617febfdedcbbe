package io.echogate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.echogate.core.input.Text;
import io.echogate.formats.text.Json;
import java.io.BufferedWriter;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.lang.reflect.Constructor;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The process's streams and environment. Results go to standard output, and everything else to standard error. */
final class Terminal {
    private final InputStream in;
    private final Writer out;

    /** What {@link #out} writes to, where that is known. */
    private final @Nullable OutputStream bytes;

    private final PrintWriter err;
    private final Map<String, String> environment;
    private volatile Duration patience = Duration.ofSeconds(3);

    Terminal(InputStream in, Writer out, Writer err, Map<String, String> environment) {
        this(in, out, null, err, environment);
    }

    private Terminal(
            InputStream in, Writer out, @Nullable OutputStream bytes, Writer err, Map<String, String> environment) {
        this.in = in;
        this.bytes = bytes;
        this.out = out;
        this.err = new PrintWriter(err, true);
        this.environment = environment;
    }

    static Terminal system() {
        OutputStream out = new FileOutputStream(FileDescriptor.out);
        return new Terminal(
                System.in,
                new BufferedWriter(new OutputStreamWriter(out, UTF_8), 1 << 16),
                out,
                new OutputStreamWriter(new FileOutputStream(standardError()), UTF_8),
                System.getenv());
    }

    /** The launcher filters the JVM's own warnings out of descriptor 2, and passes the user's on as another. */
    private static FileDescriptor standardError() {
        Integer number = Integer.getInteger("echogate.stderr");
        try {
            if (number != null) {
                Constructor<FileDescriptor> numbered = FileDescriptor.class.getDeclaredConstructor(int.class);
                numbered.setAccessible(true);
                return numbered.newInstance(number);
            }
            return FileDescriptor.err;
        } catch (ReflectiveOperationException | RuntimeException e) {
            return FileDescriptor.err;
        }
    }

    InputStream in() {
        return in;
    }

    Writer out() {
        return out;
    }

    PrintWriter err() {
        return err;
    }

    /** Whether standard error is a screen, on which a line can be redrawn. */
    boolean interactive() {
        return Boolean.getBoolean("echogate.tty");
    }

    /** Null if it is unset or empty. A line end, which a mounted secret often brings, is dropped. */
    @Nullable
    String variable(String name) {
        String value = environment.get(name);
        return value == null || value.isEmpty() ? null : value.replaceFirst("[\\r\\n]+\\z", "");
    }

    /** Where models are kept. */
    Path home() {
        String chosen = variable("ECHOGATE_HOME");
        if (chosen != null) {
            return Path.of(chosen);
        }
        Path user = Path.of(Objects.requireNonNullElse(variable("HOME"), System.getProperty("user.home")));
        Path usual = user.resolve(
                System.getProperty("os.name").startsWith("Mac") ? "Library/Application Support" : ".local/share");
        return Optional.ofNullable(variable("XDG_DATA_HOME"))
                .map(Path::of)
                .orElse(usual)
                .resolve("echogate");
    }

    /** How long a signal waits for the command to finish. */
    Duration patience() {
        return patience;
    }

    void setPatience(Duration value) {
        patience = value;
    }

    /** One line of results, which may wait in a buffer. */
    void write(String line) {
        try {
            out.write(line);
            out.write('\n');
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write to standard output: " + e.getMessage(), e);
        }
    }

    void flush() {
        try {
            out.flush();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write to standard output: " + e.getMessage(), e);
        }
    }

    /** One line of results, at once. */
    void print(String line) {
        write(line);
        flush();
    }

    /** Whole lines of results in UTF-8, at once. */
    void print(ByteBuffer lines) {
        try {
            if (bytes == null) {
                out.write(UTF_8.decode(lines).toString());
            }
            out.flush();
            if (bytes != null) {
                bytes.write(lines.array(), lines.arrayOffset() + lines.position(), lines.remaining());
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot write to standard output: " + e.getMessage(), e);
        }
    }

    /** One result, as JSON or as text to read. */
    void result(boolean json, Object fields, String text) {
        print(json ? Json.write(fields) : text);
    }

    /** A line of progress. */
    void status(String line) {
        err.println(Text.printable(line));
    }

    /** A warning or an error. */
    void notice(String line) {
        status("echogate: " + line);
    }
}

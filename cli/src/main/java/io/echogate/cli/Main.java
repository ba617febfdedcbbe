package io.echogate.cli;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;

/** The command's entry point. */
public final class Main {
    static final int FAILURE = 1;
    static final int BAD_INPUT = 2;
    static final int UNREACHED = 3;

    /** Held, because the logging framework keeps loggers weakly. The command reports every failure itself. */
    private static final Logger LIBRARY_LOG = Logger.getLogger("");

    private Main() {}

    public static void main(String[] arguments) {
        LIBRARY_LOG.setLevel(Level.OFF);
        System.setProperty("reactor.logging.fallback", "JDK");
        // Looking for these would slow each start.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        System.setProperty("picocli.disable.closures", "true");
        Terminal terminal = Terminal.system();
        Thread worker = Thread.currentThread();
        CompletableFuture<Integer> finished = new CompletableFuture<>();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            if (!finished.isDone()) {
                worker.interrupt();
                finished.completeOnTimeout(
                        Problems.INTERRUPTED, terminal.patience().toMillis(), TimeUnit.MILLISECONDS);
                Runtime.getRuntime().halt(finished.join());
            }
        }));
        int code = run(terminal, arguments);
        finished.complete(code);
        System.exit(code);
    }

    /** Gives the exit code. */
    static int run(Terminal terminal, String... arguments) {
        try {
            int code = Echogate.commandLine(terminal, arguments).execute(arguments);
            terminal.flush();
            return code;
        } catch (RuntimeException | OutOfMemoryError e) {
            return Problems.report(e, terminal);
        }
    }
}

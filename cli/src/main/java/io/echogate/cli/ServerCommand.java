package io.echogate.cli;

import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that works through a server, embedded or remote. */
abstract class ServerCommand implements Callable<Integer> {
    static final String HARDWARE = "An analog hardware profile: ideal, precise, coarse or a file.";

    final Terminal terminal;

    @Option(names = "--json", description = "Print JSON Lines with every digit.")
    boolean json;

    @Mixin
    ServerAddress address = new ServerAddress();

    ServerCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Gives the exit code. */
    abstract int run(Session session) throws IOException;

    @Override
    public Integer call() throws IOException {
        try (Session session = address.open(terminal)) {
            return run(session);
        }
    }
}

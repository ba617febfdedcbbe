package io.echogate.cli;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test an installation of its own. */
abstract class Installed {
    Installation installation;

    @BeforeEach
    void unpack(@TempDir Path folder) throws Exception {
        installation = new Installation(folder);
    }

    @AfterEach
    void endProcesses() {
        installation.close();
    }
}

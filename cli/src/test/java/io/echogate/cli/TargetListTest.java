package io.echogate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.echogate.client.EchogateClient;
import io.echogate.server.EmbeddedServer;
import io.echogate.server.ServerOptions;
import io.grpc.CallOptions;
import io.grpc.Channel;
import io.grpc.ClientCall;
import io.grpc.ClientInterceptor;
import io.grpc.ClientInterceptors;
import io.grpc.MethodDescriptor;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

@Timeout(60)
class TargetListTest {
    /** The command between two pipes, as a variational loop drives it. */
    private static final class Dialogue {
        final StringWriter err = new StringWriter();
        final OutputStream targets;
        final BufferedReader results;
        final FutureTask<Integer> code;
        final Thread thread;

        Dialogue(boolean oldServer, String options) throws IOException {
            Pipe in = Pipe.open();
            Pipe out = Pipe.open();
            targets = Channels.newOutputStream(in.sink());
            results = new BufferedReader(Channels.newReader(out.source(), UTF_8));
            Terminal terminal = new Terminal(
                    Channels.newInputStream(in.source()),
                    Channels.newWriter(out.sink(), UTF_8),
                    err,
                    Map.of("ECHOGATE_HOME", Run.HOME.toString()));
            String[] words = ("synth --targets - " + options).split(" ", -1);
            code = new FutureTask<>(() -> oldServer ? onOldServer(terminal, words) : Main.run(terminal, words));
            thread = new Thread(code);
            thread.start();
        }

        void send(String text) throws IOException {
            targets.write(text.getBytes(UTF_8));
        }

        String ask(String target) throws IOException {
            send(target + "\n");
            return results.readLine();
        }
    }

    /** A released server answers the newer call as it answers any unknown one. */
    private static int onOldServer(Terminal terminal, String[] words) throws IOException {
        ClientInterceptor renaming = new ClientInterceptor() {
            @Override
            public <Q, R> ClientCall<Q, R> interceptCall(
                    MethodDescriptor<Q, R> method, CallOptions options, Channel next) {
                String name = method.getFullMethodName().replace("SynthesizeMany", "Unknown");
                return next.newCall(method.toBuilder().setFullMethodName(name).build(), options);
            }
        };
        SynthCommand command = new SynthCommand(terminal);
        new CommandLine(command).parseArgs(Arrays.copyOfRange(words, 1, words.length));
        try (EmbeddedServer server = new EmbeddedServer(new ServerOptions(Run.HOME))) {
            return command.run(new Session(
                    terminal, EchogateClient.over(ClientInterceptors.intercept(server.channel(), renaming)), () -> {}));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "false, --json --strategy cold, h, rx(0.3)",
        "true, --json --strategy cold, h, rx(0.3)",
        "false, --json --strategy cold --device flux-pair --virtual-z --no-budget, cz, cphase(3)"
    })
    void eachTargetOfAPipeIsAnsweredAtOnceAsItWouldBeAlone(boolean old, String options, String first, String second)
            throws Exception {
        Dialogue dialogue = new Dialogue(old, options);
        for (String gate : new String[] {first, second}) {
            assertThat(dialogue.ask(gate) + "\n")
                    .isEqualTo(Run.of((Object[]) ("synth " + gate + " " + options).split(" ", -1))
                            .succeeded()
                            .out());
        }
        dialogue.targets.close();
        assertThat(dialogue.code.get()).isZero();
    }

    @Test
    void aBadLineOfADialogueIsNamedAfterTheResultsBeforeIt() throws Exception {
        Dialogue dialogue = new Dialogue(false, "--strategy cold");
        assertThat(dialogue.ask("h")).startsWith("h");
        assertThat(dialogue.ask("x\nnonsense\ny")).startsWith("x");
        assertThat(dialogue.code.get()).isEqualTo(Main.BAD_INPUT);
        assertThat(dialogue.err.toString()).contains("standard input, line 3: unknown gate");
    }

    @Test
    void aDialogueThatWaitsForItsNextTargetCanBeInterrupted() throws Exception {
        Dialogue dialogue = new Dialogue(false, "--strategy cold");
        dialogue.ask("h");
        while (dialogue.thread.getState() != Thread.State.TIMED_WAITING) {
            Thread.sleep(1);
        }
        dialogue.thread.interrupt();
        assertThat(dialogue.code.get()).isEqualTo(Problems.INTERRUPTED);
        dialogue.targets.close();
    }

    @Test
    void aListIsCheckedWholeAndAnsweredInOrder() {
        String list =
                IntStream.range(0, 700).mapToObj(i -> "rx(" + i + "/200)\n").collect(Collectors.joining());
        Run run = Run.with(list, Map.of(), "synth", "--targets", "-", "--json", "--train")
                .succeeded();
        assertThat(run.out().lines().map(line -> line.split("\"", -1)[5]))
                .containsExactlyElementsOf(list.lines().toList());
        Run bad = Run.with("h\nx\ncz\n", Map.of(), "synth", "--targets", "-");
        assertThat(bad.code()).isEqualTo(Main.BAD_INPUT);
        assertThat(bad.out()).isEmpty();
        assertThat(bad.err()).contains("line 3");
    }
}

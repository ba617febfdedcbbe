package io.echogate.cli;

import io.echogate.cli.SynthCall.Answer;
import io.echogate.core.device.Device;
import io.echogate.formats.pulses.PulseReport;
import io.echogate.formats.targets.TargetsReader.Entry;
import io.echogate.formats.text.JsonLines;
import io.echogate.v1.SynthesizeResponse;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Prints the results of synth, and says each notice once. */
final class SynthResults implements SynthCall.Results {
    /** So many lines are worth handing to another core. */
    private static final int SHARE = 32;

    private final Terminal terminal;
    private final Device device;
    private final @Nullable Function<PulseReport, String> text;
    private final Map<String, Object> moreFields;
    private final boolean keeps;
    private final Set<String> told;
    private final List<JsonLines> buffers = new ArrayList<>();
    private final List<PulseReport> kept = new ArrayList<>();
    private boolean allReached = true;

    /** Without a way to make text it prints JSON, with the further fields. It is silent about what has been told already. */
    SynthResults(
            Terminal terminal,
            Device device,
            @Nullable Function<PulseReport, String> text,
            Map<String, Object> moreFields,
            List<String> told,
            boolean keeps) {
        this.terminal = terminal;
        this.device = device;
        this.text = text;
        this.moreFields = moreFields;
        this.told = new HashSet<>(told);
        this.keeps = keeps;
    }

    /** On one screen, a notice must stand beside its own result. */
    @Override
    public void add(List<Answer> answers) {
        int printed = 0;
        for (int i = 0; i < answers.size(); i++) {
            SynthesizeResponse result = answers.get(i).result();
            if (!result.getReached() || isNews(result)) {
                Entry entry = answers.get(i).entry();
                print(answers.subList(printed, i));
                tell(entry, result);
                print(answers.subList(i, i + 1));
                printed = i + 1;
                if (!result.getReached()) {
                    allReached = false;
                    terminal.notice(at(entry) + entry.label() + " was not reached: " + result.getCause());
                }
            }
        }
        print(answers.subList(printed, answers.size()));
        if (keeps) {
            answers.forEach(answer -> kept.add(report(answer)));
        }
    }

    private boolean isNews(SynthesizeResponse result) {
        return result.getNoticesCount() + result.getWarningsCount() > 0
                && !(told.containsAll(result.getNoticesList()) && told.containsAll(result.getWarningsList()));
    }

    private PulseReport report(Answer answer) {
        return PulseReport.of(device, answer.entry().label(), answer.entry().target(), answer.result());
    }

    private void print(List<Answer> answers) {
        if (text == null) {
            printJson(answers);
            return;
        }
        for (Answer answer : answers) {
            terminal.write(text.apply(report(answer)));
        }
        terminal.flush();
    }

    /** Writing a qubit's pulse takes as long as finding it, so the cores share that too. */
    private void printJson(List<Answer> answers) {
        int shares = (answers.size() + SHARE - 1) / SHARE;
        while (buffers.size() < shares) {
            buffers.add(new JsonLines());
        }
        if (shares == 1) {
            write(answers, 0);
        } else if (shares > 1) {
            IntStream.range(0, shares).parallel().forEach(share -> write(answers, share));
        }
        for (int share = 0; share < shares; share++) {
            terminal.print(buffers.get(share).drain());
        }
    }

    private void write(List<Answer> answers, int share) {
        for (int i = share * SHARE; i < Math.min(answers.size(), (share + 1) * SHARE); i++) {
            Map<String, Object> fields = report(answers.get(i)).fields();
            fields.putAll(moreFields);
            buffers.get(share).add(fields);
        }
    }

    private void tell(Entry entry, SynthesizeResponse result) {
        for (String notice : result.getNoticesList()) {
            if (told.add(notice)) {
                terminal.notice(at(entry) + notice);
            }
        }
        for (String warning : result.getWarningsList()) {
            if (told.add(warning)) {
                terminal.notice(
                        "warning: " + (result.getTwin().isEmpty() ? "" : "twin " + result.getTwin() + ": ") + warning);
            }
        }
    }

    private static String at(Entry entry) {
        return entry.place().isEmpty() ? "" : entry.place() + ": ";
    }

    boolean allReached() {
        return allReached;
    }

    /** Every report, if it was asked to keep them. */
    List<PulseReport> kept() {
        return kept;
    }
}

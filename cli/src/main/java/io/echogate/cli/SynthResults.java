package io.echogate.cli;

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
import org.jspecify.annotations.Nullable;

/** Prints the results of synth, and says each notice once. */
final class SynthResults implements SynthCall.Results {
    private static final int WRITE_BYTES = 1 << 16;

    private final Terminal terminal;
    private final Device device;
    private final @Nullable Function<PulseReport, String> text;
    private final Map<String, Object> moreFields;
    private final boolean keeps;
    private final Set<String> told;
    private final JsonLines lines = new JsonLines();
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

    @Override
    public void add(Entry entry, SynthesizeResponse result) {
        PulseReport report = PulseReport.of(device, entry.label(), entry.target(), result);
        if (result.getNoticesCount() + result.getWarningsCount() > 0) {
            tell(entry, result);
        }
        if (text != null) {
            terminal.write(text.apply(report));
        } else {
            Map<String, Object> fields = report.fields();
            fields.putAll(moreFields);
            lines.add(fields);
            if (lines.size() > WRITE_BYTES) {
                flush();
            }
        }
        if (!result.getReached()) {
            allReached = false;
            notice(at(entry) + report.target() + " was not reached: " + result.getCause());
        }
        if (keeps) {
            kept.add(report);
        }
    }

    private void tell(Entry entry, SynthesizeResponse result) {
        for (String notice : result.getNoticesList()) {
            if (told.add(notice)) {
                notice(at(entry) + notice);
            }
        }
        for (String warning : result.getWarningsList()) {
            if (told.add(warning)) {
                notice("warning: " + (result.getTwin().isEmpty() ? "" : "twin " + result.getTwin() + ": ") + warning);
            }
        }
    }

    private static String at(Entry entry) {
        return entry.place().isEmpty() ? "" : entry.place() + ": ";
    }

    /** On one screen, it must follow the results before it. */
    private void notice(String line) {
        flush();
        terminal.notice(line);
    }

    @Override
    public void flush() {
        terminal.print(lines.drain());
    }

    boolean allReached() {
        return allReached;
    }

    /** Every report, if it was asked to keep them. */
    List<PulseReport> kept() {
        return kept;
    }
}

package io.echogate.formats.targets;

import io.echogate.core.device.Device;
import io.echogate.core.device.Gates;
import io.echogate.core.device.Operators;
import io.echogate.core.input.Fields;
import io.echogate.core.input.InvalidInputException;
import io.echogate.core.input.Text;
import io.echogate.core.math.ComplexMatrix;
import io.echogate.core.synthesis.Goal;
import io.echogate.core.synthesis.Synthesizer;
import io.echogate.formats.Messages;
import io.echogate.formats.arrays.NpyArray;
import io.echogate.formats.text.Json;
import io.echogate.formats.text.Lines;
import io.echogate.formats.text.Records;
import io.echogate.v1.State;
import io.echogate.v1.Target;
import io.echogate.v1.Transfer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads target gates: JSON objects, names or expressions, and printed matrices. Each is checked against the device. */
public final class TargetsReader {
    /** What MATLAB, Julia and IPython print above a matrix, and the imports of a script. */
    private static final Pattern CAPTION =
            Pattern.compile("\\w+\\s*=|\\d+×\\d+ \\w*(Matrix|Array).*:|Out\\s?\\[\\d+]:|(from \\S+ )?import .*");

    /** What QuTiP 4 and 5 print above a matrix. */
    private static final Pattern QUTIP = Pattern.compile(
            "^(Out\\s?\\[\\d+]:\\s*+)?(Quantum object:.*?\\btype\\s*+=\\s*+'?(?<type>[\\w-]++).*?(?=Qobj data|\\R|$)\\s*+)?(Qobj data\\s*+=\\s*+)?");

    /** Source whose round brackets may stay open at a line's end. */
    private static final Pattern CALL = Pattern.compile("^[^{\"]*?\\b((as)?array|matrix|Qobj|diag|np\\.kron)\\(");

    private static final Pattern OBJECTS = Pattern.compile("\\[?\\s*+\\{");
    private static final Pattern QUOTED = Pattern.compile("^\"(.*)\"$");

    private final Device device;
    private final Consumer<Entry> targets;
    private long count;

    /** A target, with what to call it in results and where it came from. */
    public record Entry(String label, String place, Target target) {}

    private TargetsReader(Device device, Consumer<Entry> targets) {
        this.targets = targets;
        this.device = device;
    }

    /** The targets of a command line. */
    public static List<Entry> arguments(List<String> texts, Device device) {
        List<Entry> entries = new ArrayList<>();
        TargetsReader reader = new TargetsReader(device, entries::add);
        for (String text : texts) {
            if (text.strip().startsWith("{") && Json.parse(text) instanceof Map<?, ?> object) {
                reader.addObject(object, "");
            } else {
                reader.addText(text.strip(), "");
            }
        }
        return entries;
    }

    /** A transfer between two states, which the server reads. */
    public static Entry transfer(String from, String to) {
        Target target = Target.newBuilder()
                .setTransfer(Transfer.newBuilder()
                        .setFromState(State.newBuilder().setText(from))
                        .setToState(State.newBuilder().setText(to)))
                .build();
        return new Entry(label(target, 1), "", target);
    }

    /** What to call a target in results. The number is its place in its set, from 1. */
    public static String label(Target target, int number) {
        return switch (target.getKindCase()) {
            case GATE -> target.getGate();
            case MATRIX -> "matrix " + number;
            case TRANSFER ->
                stateLabel(target.getTransfer().getFromState()) + " → "
                        + stateLabel(target.getTransfer().getToState());
            case KIND_NOT_SET -> "pulse " + number;
        };
    }

    /** A state as it was written, unless that is long. */
    public static String stateLabel(State state) {
        String text = state.getText();
        return text.isEmpty() || text.length() > 40 ? "state" : text.strip().replaceAll("\\s++", " ");
    }

    /** Every target of a file, in order. */
    public static List<Entry> read(Lines lines, Device device) {
        return readAhead(lines, () -> device);
    }

    /** The same, where the device may take a while to come. It is asked for once, as late as possible. */
    public static List<Entry> readAhead(Lines lines, Supplier<Device> device) {
        LeadingMatrices leading = new LeadingMatrices(lines);
        List<Entry> entries = leading.entries;
        TargetsReader reader = new TargetsReader(device.get(), entries::add);
        if (leading.first != null) {
            try {
                reader.checkSize(leading.first);
            } catch (InvalidInputException e) {
                throw e.at(entries.get(0).place());
            }
        }
        reader.count = entries.size();
        reader.addRest(lines);
        return entries;
    }

    /** Hands over each target as soon as its last line has been read. */
    public static void read(Lines lines, Device device, Consumer<Entry> targets) {
        new TargetsReader(device, targets).addRest(lines);
    }

    private void addRest(Lines lines) {
        Optional<NpyArray> array = lines.array();
        if (array.isPresent()) {
            addArray(array.get(), lines);
            return;
        }
        Records records = new Records(
                lines,
                line -> !line.startsWith("{")
                        && line.contains("(")
                        && CALL.matcher(line).find());
        while (addNext(records, lines)) {
            // The JIT compiles a method that is called for each entry long before it compiles a loop.
        }
        if (count == 0) {
            throw lines.invalidFile("no targets; write a gate's name, {\"gate\": \"h\"} or a matrix on each line");
        }
    }

    /** False at the end. */
    private boolean addNext(Records records, Lines lines) {
        Records.Entry entry = records.next();
        if (entry == null) {
            return false;
        }
        ComplexMatrix plain = PlainMatrix.read(entry.text(), device.levels());
        if (plain != null) {
            addAt(plain, lines.place(entry.line()));
        } else if (OBJECTS.matcher(entry.text()).lookingAt()) {
            records.objects(entry, this::addObject);
        } else if (!CAPTION.matcher(entry.text()).matches()) {
            addPlain(entry.text(), records, lines.place(entry.line()));
        }
        return true;
    }

    static String withoutQutipCaption(String text, String type, String what) {
        Matcher caption = QUTIP.matcher(text);
        if (caption.lookingAt()
                && caption.group("type") != null
                && !caption.group("type").equals(type)) {
            throw new InvalidInputException("this QuTiP object has the type " + Text.quote(caption.group("type"))
                    + ", but " + what + " has the type '" + type + "'");
        }
        return caption.replaceFirst("");
    }

    /** One matrix, or a stack of them along the first axis. */
    private void addArray(NpyArray array, Lines file) {
        int[] shape = array.shape();
        int axes = shape.length;
        if (axes < 2 || axes > 3 || shape[axes - 1] != shape[axes - 2] || shape[axes - 1] != device.levels()) {
            String square = device.levels() + ", " + device.levels() + ")";
            throw file.invalidFile("the array has the shape " + array.describeShape() + ", but a gate on "
                    + device.name() + " has the shape (" + square + ", and a stack of n gates has (n, " + square);
        }
        for (int k = 0; k < (axes == 2 ? 1 : shape[0]); k++) {
            addAt(matrix(array, k), axes == 2 ? file.name() : file.name() + ", matrix " + (k + 1));
        }
    }

    private ComplexMatrix matrix(NpyArray stack, int index) {
        int count = device.levels() * device.levels();
        double[] entries = new double[2 * count];
        for (int i = 0; i < count; i++) {
            entries[2 * i] = stack.real(index * count + i);
            entries[2 * i + 1] = stack.imag(index * count + i);
        }
        return ComplexMatrix.interleaved(entries);
    }

    private void addAt(ComplexMatrix matrix, String place) {
        try {
            add(matrix, place);
        } catch (InvalidInputException e) {
            throw e.at(place);
        }
    }

    private void addPlain(String entry, Records records, String place) {
        try {
            String text = withoutQutipCaption(entry, "oper", "a gate");
            if (text.isEmpty()) {
                return;
            }
            if (!MatrixText.isNumeric(text) || text.contains("[")) {
                addText(text, place);
                return;
            }
            List<String> rows = new ArrayList<>(List.of(text));
            for (Records.Entry next;
                    rows.size()
                                    < Math.max(
                                            device.levels(),
                                            Math.min(Device.LARGEST_DIMENSION + 1, MatrixText.width(text)))
                            && (next = records.next()) != null; ) {
                rows.add(next.text());
            }
            add(MatrixText.square(rows), place);
        } catch (InvalidInputException e) {
            throw e.at(place);
        }
    }

    private void addText(String text, String place) {
        if (text.contains("[")) {
            add(MatrixSource.evaluate(withoutQutipCaption(text, "oper", "a gate")), place);
            return;
        }
        String gate = QUOTED.matcher(text).replaceFirst("$1");
        checkSize(Gates.parse(gate, device.levels()));
        hand(new Entry(gate, place, Target.newBuilder().setGate(gate).build()));
    }

    private void addObject(Map<?, ?> object, String place) {
        Fields fields = Records.known(object, "version", "gate", "matrix", "target", "real", "imag");
        List<String> given = Stream.of("gate", "matrix", "target", fields.has("real") ? "real" : "imag")
                .filter(fields::has)
                .toList();
        if (given.size() != 1) {
            throw new InvalidInputException("expected either {\"gate\": \"h\"} or {\"real\": [[…]], \"imag\": [[…]]}");
        }
        Object value = fields.get(given.get(0));
        if (fields.has("real") || fields.has("imag")) {
            // A misspelt "imag" would silently change the gate.
            add(Operators.matrix(Fields.of(object, "real", "imag", "version", "name", "id")), place);
        } else if (value instanceof Map<?, ?> inner) {
            addObject(inner, place);
        } else {
            addText(value instanceof String text ? text : Json.write(value), place);
        }
    }

    private void add(ComplexMatrix matrix, String place) {
        checkSize(matrix);
        if (!matrix.isUnitary()) {
            Gates.project(matrix);
        }
        hand(entry(matrix, count + 1, place));
    }

    static Entry entry(ComplexMatrix matrix, long number, String place) {
        return new Entry(
                "matrix " + number,
                place,
                Target.newBuilder().setMatrix(Messages.of(matrix)).build());
    }

    private void hand(Entry entry) {
        count++;
        targets.accept(entry);
    }

    private void checkSize(ComplexMatrix gate) {
        if (gate.size() != device.levels()) {
            Synthesizer.check(device, Goal.of(gate, Goal.Strategy.COLD));
        }
    }
}

package io.echogate.formats.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.echogate.core.input.InvalidInputException;
import io.echogate.formats.arrays.NpyArray;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** The lines of a file or of standard input: in UTF-8, UTF-16, UTF-32 or a Western code page, with any line ends, gzipped or not. */
public final class Lines implements AutoCloseable {
    private static final int LONGEST_LINE = 64 << 20;
    private static final Pattern CELL_ERROR = Pattern.compile("#(N/A|NV|[A-Z¡¿][A-Z/0]+[!?])|#{3,}[,;\t]");
    private static final Charset LEGACY = Charset.forName("windows-1252");

    private final String name;
    private final String lineWord;
    private final @Nullable NpyArray array;
    private final Reader reader;

    /** Whether the reader gives bytes, so that each line is still to be decoded. */
    private final boolean bytes;

    private final char[] buffer = new char[1 << 15];
    private final StringBuilder line = new StringBuilder();
    private int position;
    private int filled;
    private boolean afterReturn;
    private long number;
    private @Nullable String returned;

    public Lines(String name, InputStream stream) {
        this(name, "line", stream, false);
    }

    private Lines(String name, String lineWord, InputStream stream, boolean arraysToo) {
        this.name = name;
        this.lineWord = lineWord;
        try {
            PushbackInputStream in = peekable(stream);
            String head = head(in);
            if (head.startsWith("1f8b")) {
                in = peekable(unzipped(in));
                head = head(in);
            }
            array = arraysToo ? array(head, in) : null;
            Charset charset = array == null ? encoding(head) : UTF_8;
            bytes = charset.equals(StandardCharsets.ISO_8859_1);
            reader = new InputStreamReader(in, charset);
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    private @Nullable NpyArray array(String head, InputStream in) throws IOException {
        if (head.matches("800[2-5].*")) {
            throw invalidFile("this is a Python pickle, which is never loaded; save the array with numpy.save");
        }
        if (head.equals("504b0304")) {
            throw invalidFile(
                    "this is a compressed or binary file, such as .npz or .xlsx; save it as text, or one array with numpy.save");
        }
        try {
            return head.equals("934e554d") ? NpyArray.read(in) : null;
        } catch (InvalidInputException e) {
            throw e.at(name);
        }
    }

    /** What the file holds in place of lines, if it is an .npy file. */
    public Optional<NpyArray> array() {
        return Optional.ofNullable(array);
    }

    /** The rows of that array as text, under this file's name. */
    public Lines asRows(InputStream text) {
        return new Lines(name, "step", text, false);
    }

    public String name() {
        return name;
    }

    /** A plain one would wait for more input before it gave back what was peeked at. */
    private static PushbackInputStream peekable(InputStream stream) {
        return new PushbackInputStream(stream, 4) {
            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                return super.read(bytes, offset, pos < buf.length ? Math.min(length, buf.length - pos) : length);
            }
        };
    }

    private static String head(PushbackInputStream in) throws IOException {
        byte[] head = new byte[4];
        int count = 0;
        for (int next; count < head.length && !isShortLine(head, count) && (next = in.read()) >= 0; ) {
            head[count++] = (byte) next;
        }
        in.unread(head, 0, count);
        return HexFormat.of().formatHex(head, 0, count);
    }

    /** A first line such as "h" is plain text, and its writer may be waiting for an answer. */
    private static boolean isShortLine(byte[] head, int count) {
        return count >= 2 && head[0] > ' ' && head[1] > 0 && (head[count - 1] == '\n' || head[count - 1] == '\r');
    }

    private static InputStream unzipped(InputStream in) throws IOException {
        // Java looks for a further member of a joined file only if bytes are at hand, which a slow pipe would deny.
        return new GZIPInputStream(
                new FilterInputStream(in) {
                    @Override
                    public int available() {
                        return 1;
                    }
                },
                1 << 15);
    }

    /** The path "-" stands for standard input. */
    public static Lines open(String path, InputStream standardInput) {
        return open(path, standardInput, false);
    }

    /** The same, for a reader that also takes an {@link #array}. */
    public static Lines openTextOrArray(String path, InputStream standardInput) {
        return open(path, standardInput, true);
    }

    private static Lines open(String path, InputStream standardInput, boolean arraysToo) {
        if (path.equals("-")) {
            return new Lines("standard input", "line", standardInput, arraysToo);
        }
        try {
            return new Lines(path, "line", new FileInputStream(path), arraysToo);
        } catch (IOException e) {
            throw unreadable(path, e);
        }
    }

    /** A whole small file, with plain line ends. */
    public static String text(String path, InputStream standardInput) {
        try (Lines lines = open(path, standardInput)) {
            StringBuilder text = new StringBuilder();
            for (String next = lines.next(); next != null; next = lines.next()) {
                if (text.append(next).append('\n').length() > Yaml.LONGEST) {
                    throw lines.invalidFile("longer than the limit of " + Yaml.LONGEST + " characters");
                }
            }
            return text.toString();
        }
    }

    private Charset encoding(String head) {
        if (head.matches("(1f8b|504b0304|934e554d|d0cf11e0|89484446).*")) {
            throw invalidFile("this is a compressed or binary file; save it as text");
        }
        if (head.matches("(fffe|..00)0000|0000(feff|00..)")) {
            return Charset.forName(head.startsWith("0000") ? "UTF-32BE" : "UTF-32LE");
        }
        if (head.matches("(feff|00..).*")) {
            return StandardCharsets.UTF_16BE;
        }
        return head.matches("(fffe|..00).*") ? StandardCharsets.UTF_16LE : StandardCharsets.ISO_8859_1;
    }

    private static InvalidInputException unreadable(String name, IOException e) {
        if (e instanceof ZipException || e instanceof EOFException) {
            return new InvalidInputException("this gzipped file is damaged or cut short").at(name);
        }
        return new InvalidInputException("cannot read " + name + ": "
                + String.valueOf(e.getMessage())
                        .replaceFirst("(?s).*\\((.*)\\)$", "$1")
                        .toLowerCase(Locale.ROOT));
    }

    /** Null at the end. */
    @Nullable
    public String next() {
        if (returned != null) {
            String again = returned;
            returned = null;
            return again;
        }
        line.setLength(0);
        int allBits = 0;
        while (position < filled || refill()) {
            if (appendPlainRun()) {
                continue;
            }
            char c = buffer[position++];
            boolean endOfPair = afterReturn && c == '\n';
            afterReturn = c == '\r';
            if (c == '\r' || (c == '\n' && !endOfPair)) {
                return finish(allBits);
            }
            if (c == 0 || line.length() >= LONGEST_LINE) {
                throw invalid(
                        number + 1,
                        c == 0
                                ? "a zero byte, so this is not a text file"
                                : "longer than the limit of " + LONGEST_LINE + " characters");
            }
            // Old DOS programs end a file with Ctrl-Z.
            if (!endOfPair && c != 0x1a) {
                line.append(c);
                allBits |= c;
            }
        }
        return line.length() == 0 ? null : finish(allBits);
    }

    /** Appends the printable ASCII that comes next in the buffer, if there is any and the line has room. */
    private boolean appendPlainRun() {
        char[] text = buffer;
        int last = Math.min(filled, position + LONGEST_LINE - line.length());
        int end = position;
        while (end < last && (char) (text[end] - ' ') < 0x80 - ' ') {
            end++;
        }
        if (end == position) {
            return false;
        }
        line.append(new String(text, position, end - position));
        position = end;
        afterReturn = false;
        return true;
    }

    /** Gives back the line that was just read, to be read again. */
    public void unread(String last) {
        returned = last;
    }

    private boolean refill() {
        try {
            position = 0;
            filled = Math.max(0, reader.read(buffer));
            return filled > 0;
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }

    private String finish(int allBits) {
        number++;
        String text = line.toString();
        return allBits < 0x80
                ? text
                : (bytes ? decode(text.getBytes(StandardCharsets.ISO_8859_1)) : text)
                        .replace("\uFEFF", "")
                        .replace('\u00A0', ' ')
                        .replace('−', '-');
    }

    private static String decode(byte[] raw) {
        try {
            return UTF_8.newDecoder().decode(ByteBuffer.wrap(raw)).toString();
        } catch (CharacterCodingException e) {
            return new String(raw, LEGACY);
        }
    }

    /** Whether more can be read without waiting for a writer. */
    public boolean ready() {
        try {
            return filled - position > (afterReturn ? 1 : 0) || reader.ready();
        } catch (IOException e) {
            return false;
        }
    }

    /** That of the last line read, from 1. */
    public long number() {
        return number;
    }

    public String place(long lineNumber) {
        return name + ", " + lineWord + " " + lineNumber;
    }

    public InvalidInputException invalid(long lineNumber, String cause) {
        return new InvalidInputException(cause).at(place(lineNumber));
    }

    public InvalidInputException invalidFile(String cause) {
        return new InvalidInputException(cause).at(name);
    }

    /** Where a line's comment begins, or its length. A spreadsheet's error value is a bad cell, and no comment. */
    public static int commentStart(String line) {
        int hash = line.indexOf('#');
        return hash < 0 || CELL_ERROR.matcher(line).region(hash, line.length()).lookingAt() ? line.length() : hash;
    }

    /** The fence around text that was copied from Markdown counts as a comment. */
    public static boolean isComment(String stripped) {
        return (stripped.startsWith("#") && commentStart(stripped) == 0)
                || stripped.startsWith("%")
                || stripped.startsWith("//")
                || stripped.startsWith("```");
    }

    @Override
    public void close() {
        try {
            // Standard input may have a reader blocked on it, and is not ours to close.
            if (!name.equals("standard input")) {
                reader.close();
            }
        } catch (IOException e) {
            throw unreadable(name, e);
        }
    }
}

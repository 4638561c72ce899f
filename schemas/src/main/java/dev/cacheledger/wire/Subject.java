package dev.cacheledger.wire;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.model.BadInput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.util.ClassSecurityValidator;

/** One kind of record: every schema that it was ever written with, and its Avro encoding without any framing. */
public final class Subject<T> {
    static {
        // Avro instantiates only the generated classes that it has been told to trust.
        ClassSecurityValidator.setGlobal(ClassSecurityValidator.composite(
                ClassSecurityValidator.getGlobal(),
                type -> type.getPackageName().equals("dev.cacheledger.avro")));
    }

    /**
     * A change to the schema adds a version here, under a new id, and keeps the old text as a resource. An id is in
     * every record written without a registry, so it never changes. New fields go at the end of their records, since an
     * earlier version is written from the same classes, by position.
     */
    public static final Subject<Event> EVENTS = new Subject<>(
            List.of(
                    new Version(1, earlier("event-v1.avsc")),
                    new Version(4, dev.cacheledger.avro.Event.getClassSchema())),
            event -> event.usesLabels() ? 1 : 0,
            EventAvro::toAvro,
            avro -> EventAvro.fromAvro((dev.cacheledger.avro.Event) avro));

    public static final Subject<Access> ACCESS = new Subject<>(
            List.of(
                    new Version(2, earlier("access-v1.avsc")),
                    new Version(5, dev.cacheledger.avro.Access.getClassSchema())),
            access -> 1,
            AccessAvro::toAvro,
            avro -> AccessAvro.fromAvro((dev.cacheledger.avro.Access) avro));

    public static final Subject<Housekeeping> HOUSEKEEPING = new Subject<>(
            List.of(new Version(3, dev.cacheledger.avro.Housekeeping.getClassSchema())),
            step -> 0,
            HousekeepingAvro::toAvro,
            HousekeepingAvro::fromAvro);

    /**
     * One schema.
     *
     * @param builtInId its id under {@code /registry}
     * @param fingerprint the CRC-64-AVRO of its canonical form, as 16 hex digits
     */
    public record Version(int builtInId, Schema schema, String fingerprint) {
        Version(int builtInId, Schema schema) {
            this(builtInId, schema, fingerprintOf(schema));
        }
    }

    private final List<Version> versions;
    private final Function<T, Object> toAvro;
    private final Function<Object, T> fromAvro;
    private final ToIntFunction<T> oldestFitting;
    private final Map<String, SpecificDatumWriter<Object>> writers = new HashMap<>();
    private final Map<String, Version> byFingerprint = new HashMap<>();
    private final Map<String, SpecificDatumReader<Object>> readers = new HashMap<>();

    private Subject(
            List<Version> versions,
            ToIntFunction<T> oldestFitting,
            Function<T, Object> toAvro,
            Function<Object, T> fromAvro) {
        this.versions = versions;
        this.oldestFitting = oldestFitting;
        this.toAvro = toAvro;
        this.fromAvro = fromAvro;
        Schema current = versions.get(versions.size() - 1).schema;
        SpecificData model = new SpecificData(Subject.class.getClassLoader());
        for (Version version : versions) {
            byFingerprint.put(version.fingerprint, version);
            writers.put(version.fingerprint, new SpecificDatumWriter<>(version.schema, model));
            readers.put(version.fingerprint, new SpecificDatumReader<>(version.schema, current, model));
        }
    }

    private static Schema earlier(String resource) {
        try (InputStream text = requireNonNull(Subject.class.getResourceAsStream(resource))) {
            return new Schema.Parser().parse(text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static String fingerprintOf(Schema schema) {
        return HexFormat.of().toHexDigits(SchemaNormalization.parsingFingerprint64(schema));
    }

    /** Oldest first. */
    public List<Version> versions() {
        return versions;
    }

    public Version current() {
        return versions.get(versions.size() - 1);
    }

    public Optional<Version> withFingerprint(String fingerprint) {
        return Optional.ofNullable(byFingerprint.get(fingerprint));
    }

    /** The oldest version that can say all of {@code value}, so that as many readers as possible understand it. */
    public Version versionFor(T value) {
        return versions.get(oldestFitting.applyAsInt(value));
    }

    /** The version's place among {@link #versions}, from 1. */
    public int numberOf(Version version) {
        int index = 0;
        while (!versions.get(index).fingerprint.equals(version.fingerprint)) {
            index++;
        }
        return index + 1;
    }

    /** {@code version} must not be older than {@link #versionFor} gives. */
    public void write(Version version, T value, ByteArrayOutputStream out) {
        BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(out, null);
        try {
            requireNonNull(writers.get(version.fingerprint)).write(toAvro.apply(value), encoder);
            encoder.flush();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Reads exactly the bytes from {@code offset} on, which were written with {@code version}. */
    public T read(Version version, byte[] bytes, int offset) throws Undecodable {
        BinaryDecoder decoder = DecoderFactory.get().binaryDecoder(bytes, offset, bytes.length - offset, null);
        try {
            T value = read(version, decoder);
            if (!decoder.isEnd()) {
                throw new Undecodable("bytes follow the Avro record");
            }
            return value;
        } catch (BadInput e) {
            throw new Undecodable("invalid " + e.getMessage());
        } catch (IOException | RuntimeException e) {
            // Avro reports malformed bytes with whatever exception its parser trips over.
            throw new Undecodable("the body does not follow its schema");
        }
    }

    T read(Version version, BinaryDecoder decoder) throws IOException {
        return fromAvro.apply(requireNonNull(readers.get(version.fingerprint)).read(null, decoder));
    }
}

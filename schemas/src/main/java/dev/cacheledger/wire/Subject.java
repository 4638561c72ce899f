package dev.cacheledger.wire;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.model.BadInput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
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
     * every record written without a registry, so it never changes.
     */
    public static final Subject<Event> EVENTS = new Subject<>(
            List.of(new Version(1, dev.cacheledger.avro.Event.getClassSchema())),
            EventAvro::toAvro,
            avro -> EventAvro.fromAvro((dev.cacheledger.avro.Event) avro));

    public static final Subject<Access> ACCESS = new Subject<>(
            List.of(new Version(2, dev.cacheledger.avro.Access.getClassSchema())),
            AccessAvro::toAvro,
            avro -> AccessAvro.fromAvro((dev.cacheledger.avro.Access) avro));

    public static final Subject<Housekeeping> HOUSEKEEPING = new Subject<>(
            List.of(new Version(3, dev.cacheledger.avro.Housekeeping.getClassSchema())),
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
    private final SpecificDatumWriter<Object> writer;
    private final Map<String, Version> byFingerprint = new HashMap<>();
    private final Map<String, SpecificDatumReader<Object>> readers = new HashMap<>();

    private Subject(List<Version> versions, Function<T, Object> toAvro, Function<Object, T> fromAvro) {
        this.versions = versions;
        this.toAvro = toAvro;
        this.fromAvro = fromAvro;
        Schema current = versions.get(versions.size() - 1).schema;
        SpecificData model = new SpecificData(Subject.class.getClassLoader());
        SpecificData generatedCoders = new SpecificData(Subject.class.getClassLoader());
        generatedCoders.setCustomCoders(true);
        this.writer = new SpecificDatumWriter<>(current, generatedCoders);
        versions.forEach(v -> byFingerprint.put(v.fingerprint, v));
        versions.forEach(v -> readers.put(v.fingerprint, new SpecificDatumReader<>(v.schema, current, model)));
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

    /** Writes {@code value} with the current schema. */
    public void write(T value, ByteArrayOutputStream out) {
        BinaryEncoder encoder = EncoderFactory.get().binaryEncoder(out, null);
        try {
            writer.write(toAvro.apply(value), encoder);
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

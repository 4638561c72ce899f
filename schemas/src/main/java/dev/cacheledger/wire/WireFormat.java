package dev.cacheledger.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.regex.Pattern;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** Confluent's framing: a zero byte, the schema's id in four bytes, then the Avro body. */
public final class WireFormat<T> {
    /** The record header that names the schema, so that the log stays readable without any registry. */
    public static final String FINGERPRINT_HEADER = "cacheledger.schema";

    private static final int FRAME_BYTES = 5;
    private static final Pattern FINGERPRINT = Pattern.compile("[0-9a-f]{16}");

    private final Subject<T> subject;
    private final SchemaIds ids;
    private final Map<String, byte[]> frames = new HashMap<>();

    /** Registers each schema under the topic's subject, which may block. */
    public WireFormat(Subject<T> subject, String topic, SchemaIds ids) {
        this.subject = subject;
        this.ids = ids;
        for (Subject.Version version : subject.versions()) {
            int id = ids.idOf(topic + "-value", version);
            frames.put(
                    version.fingerprint(),
                    ByteBuffer.allocate(FRAME_BYTES).put((byte) 0).putInt(id).array());
        }
    }

    /** The value of {@link #FINGERPRINT_HEADER} for what {@link #encode} makes of {@code value}. */
    public byte[] fingerprint(T value) {
        return subject.versionFor(value).fingerprint().getBytes(US_ASCII);
    }

    public byte[] encode(T value) {
        Subject.Version version = subject.versionFor(value);
        ByteArrayOutputStream out = new ByteArrayOutputStream(512);
        out.writeBytes(requireNonNull(frames.get(version.fingerprint())));
        subject.write(version, value, out);
        return out.toByteArray();
    }

    /**
     * Decodes a record's value, by its fingerprint header if it has one and else by its schema id.
     *
     * @throws NewerSchema if a later version of cacheledger wrote it
     */
    public T decode(byte @Nullable [] value, byte @Nullable [] fingerprintHeader) throws Undecodable {
        if (value == null || value.length < FRAME_BYTES || value[0] != 0) {
            throw new Undecodable("the value is not in Confluent's Avro framing");
        }
        String fingerprint = fingerprintHeader == null
                ? fingerprintOfId(ByteBuffer.wrap(value).getInt(1))
                : new String(fingerprintHeader, US_ASCII);
        Optional<Subject.Version> version = subject.withFingerprint(fingerprint);
        if (version.isPresent()) {
            return subject.read(version.get(), value, FRAME_BYTES);
        }
        if (FINGERPRINT.matcher(fingerprint).matches()) {
            throw new NewerSchema(fingerprint);
        }
        throw new Undecodable("the " + FINGERPRINT_HEADER + " header is not a fingerprint");
    }

    /** The schema id of a record of ours, if that id means another schema here than the record's header says. */
    public OptionalInt foreignId(byte @Nullable [] value, byte @Nullable [] fingerprintHeader) {
        String fingerprint = fingerprintHeader == null ? "" : new String(fingerprintHeader, US_ASCII);
        if (value == null
                || value.length < FRAME_BYTES
                || value[0] != 0
                || subject.withFingerprint(fingerprint).isEmpty()) {
            return OptionalInt.empty();
        }
        int id = ByteBuffer.wrap(value).getInt(1);
        return ids.schemaOf(id).map(Subject::fingerprintOf).equals(Optional.of(fingerprint))
                ? OptionalInt.empty()
                : OptionalInt.of(id);
    }

    private String fingerprintOfId(int id) throws Undecodable {
        Schema schema = ids.schemaOf(id).orElseThrow(() -> new Undecodable("no schema has the id " + id));
        if (!schema.getFullName().equals(subject.current().schema().getFullName())) {
            throw new Undecodable("the schema with the id " + id + " is not one of cacheledger's");
        }
        return Subject.fingerprintOf(schema);
    }
}

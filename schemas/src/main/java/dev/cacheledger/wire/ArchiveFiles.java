package dev.cacheledger.wire;

import dev.cacheledger.event.Event;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;

/**
 * The archive's files: standard Avro containers, compressed with deflate. A record has an event's fields and then those
 * of {@link ArchivedEvent}, so the events' own schema can read it.
 */
public final class ArchiveFiles {
    /** Deflate has no checksum, so the header has a CRC-32C of the records. */
    private static final String CHECKSUM = "cacheledger.crc32c";

    private static final Schema SCHEMA = schemaOver(Subject.EVENTS.current().schema());

    private ArchiveFiles() {}

    public static void write(List<ArchivedEvent> events, OutputStream file) throws IOException {
        List<byte[]> records = new ArrayList<>();
        CRC32C checksum = new CRC32C();
        for (ArchivedEvent event : events) {
            byte[] record = encode(event);
            records.add(record);
            checksum.update(record);
        }
        try (DataFileWriter<Object> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
            out.setCodec(CodecFactory.deflateCodec(1))
                    .setMeta(
                            WireFormat.FINGERPRINT_HEADER,
                            Subject.EVENTS.current().fingerprint())
                    .setMeta(CHECKSUM, checksum.getValue())
                    .create(SCHEMA, file);
            for (byte[] record : records) {
                out.appendEncoded(ByteBuffer.wrap(record));
            }
        }
    }

    public static List<ArchivedEvent> read(byte[] file) throws Undecodable {
        try (DataFileStream<Object> in =
                new DataFileStream<>(new ByteArrayInputStream(file), new GenericDatumReader<>())) {
            Subject.Version version = Subject.EVENTS
                    .withFingerprint(in.getMetaString(WireFormat.FINGERPRINT_HEADER))
                    .orElseThrow(() -> new Undecodable("has a schema that this version does not know"));
            ByteArrayOutputStream records = new ByteArrayOutputStream();
            while (in.hasNext()) {
                records.writeBytes(Bytes.of(in.nextBlock()).toArray());
            }
            byte[] bytes = records.toByteArray();
            CRC32C checksum = new CRC32C();
            checksum.update(bytes);
            if (checksum.getValue() != in.getMetaLong(CHECKSUM)) {
                throw new Undecodable("is damaged");
            }
            return decode(version, DecoderFactory.get().binaryDecoder(bytes, null));
        } catch (IOException | RuntimeException e) {
            throw new Undecodable("is damaged");
        }
    }

    private static byte[] encode(ArchivedEvent archived) throws IOException {
        ByteArrayOutputStream record = new ByteArrayOutputStream(512);
        Subject.EVENTS.write(Subject.EVENTS.current(), archived.event(), record);
        BinaryEncoder more = EncoderFactory.get().directBinaryEncoder(record, null);
        more.writeLong(archived.sequence());
        more.writeString(Words.of(archived.outcome()));
        more.writeBoolean(archived.first());
        return record.toByteArray();
    }

    private static List<ArchivedEvent> decode(Subject.Version version, BinaryDecoder in) throws IOException {
        List<ArchivedEvent> events = new ArrayList<>();
        while (!in.isEnd()) {
            Event event = Subject.EVENTS.read(version, in);
            events.add(new ArchivedEvent(
                    in.readLong(), event, Words.parse("outcome", in.readString(), Outcome.class), in.readBoolean()));
        }
        return events;
    }

    private static Schema schemaOver(Schema event) {
        List<Schema.Field> fields = new ArrayList<>();
        event.getFields().forEach(field -> fields.add(new Schema.Field(field, field.schema())));
        fields.add(new Schema.Field("sequence", Schema.create(Schema.Type.LONG), "Its number in its partition."));
        fields.add(new Schema.Field("outcome", Schema.create(Schema.Type.STRING), "What it did."));
        fields.add(
                new Schema.Field("first", Schema.create(Schema.Type.BOOLEAN), "Whether its key had no history then."));
        return Schema.createRecord(event.getName(), event.getDoc(), event.getNamespace(), false, fields);
    }
}

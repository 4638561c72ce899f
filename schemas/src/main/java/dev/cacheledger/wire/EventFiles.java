package dev.cacheledger.wire;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Event;
import dev.cacheledger.model.BadInput;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.specific.SpecificDatumReader;

/** Events as a standard Avro container file, which any Avro tool can read. */
public final class EventFiles {
    private EventFiles() {}

    /** Not compressed, so that reading one takes no more memory than its size says. */
    public static byte[] write(List<Event> events) throws IOException {
        Subject.Version version = events.stream()
                .map(Subject.EVENTS::versionFor)
                .max(Comparator.comparingInt(Subject.EVENTS::numberOf))
                .orElse(Subject.EVENTS.current());
        ByteArrayOutputStream file = new ByteArrayOutputStream();
        try (DataFileWriter<Object> out = new DataFileWriter<>(new GenericDatumWriter<>())) {
            out.create(version.schema(), file);
            for (Event event : events) {
                ByteArrayOutputStream encoded = new ByteArrayOutputStream();
                Subject.EVENTS.write(version, event, encoded);
                out.appendEncoded(ByteBuffer.wrap(encoded.toByteArray()));
            }
        }
        return file.toByteArray();
    }

    public static List<Event> read(byte[] file) {
        SpecificDatumReader<dev.cacheledger.avro.Event> reader =
                new SpecificDatumReader<>(Subject.EVENTS.current().schema());
        try (DataFileStream<dev.cacheledger.avro.Event> in =
                new DataFileStream<>(new ByteArrayInputStream(file), reader)) {
            if (Subject.EVENTS
                    .withFingerprint(Subject.fingerprintOf(in.getSchema()))
                    .isEmpty()) {
                throw new BadInput("events", "have a schema that this version does not know; upgrade cacheledger");
            } else if (!requireNonNullElse(in.getMetaString("avro.codec"), "null")
                    .equals("null")) {
                throw new BadInput("events", "must not be compressed");
            }
            List<Event> events = new ArrayList<>();
            in.forEach(avro -> events.add(EventAvro.fromAvro(avro)));
            return events;
        } catch (BadInput e) {
            throw e;
        } catch (IOException | RuntimeException e) {
            throw new BadInput("events", "are not an Avro container file, or are damaged");
        }
    }
}

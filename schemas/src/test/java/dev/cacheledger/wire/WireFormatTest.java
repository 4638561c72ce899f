package dev.cacheledger.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

class WireFormatTest {
    private final WireFormat<Event> wire = new WireFormat<>(Subject.EVENTS, "t", SchemaIds.BUILT_IN);

    @Test
    void goldenRecordsAreReadByFingerprintAndByIdAndWrittenAlike() throws Exception {
        GoldenRecords.check("events-v1.hex", wire, "a3cd5af261f334f9", GoldenEvents.ALL);
        GoldenRecords.check("events-v2.hex", wire, "07479af60490ecab", GoldenEvents.LABELLED);
    }

    @Test
    void everyEventRoundTripsInConfluentsFraming() throws Exception {
        for (Event event : GoldenEvents.ALL) {
            assertThat(wire.encode(event)).startsWith(0, 0, 0, 0, 1);
            assertThat(wire.decode(wire.encode(event), wire.fingerprint(event))).isEqualTo(event);
        }
    }

    @Test
    void everyFieldOfTheSchemaIsDocumented() {
        assertThat(undocumented(Subject.EVENTS.current().schema())).isEmpty();
    }

    @Property(seed = "5", tries = 5000)
    void damagedRecordsAreUndecodableOrValid(@ForAll long seed) throws Undecodable {
        Random random = new Random(seed);
        byte[] whole = wire.encode(GoldenEvents.ALL.get(random.nextInt(GoldenEvents.ALL.size())));
        byte[] damaged = random.nextBoolean() ? whole : Arrays.copyOf(whole, 1 + random.nextInt(whole.length + 9));
        for (int flips = random.nextInt(4); flips > 0; flips--) {
            damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
        }
        Event event;
        try {
            event = wire.decode(damaged, null);
        } catch (Undecodable e) {
            assertThat(e.getMessage()).isNotBlank();
            return;
        }
        assertThat(wire.decode(wire.encode(event), null)).isEqualTo(event);
    }

    @Test
    void anInlineValueMustMatchItsDigest() {
        Content forged = new Content(Digest.of(new byte[] {1}), 1, Bytes.of(new byte[] {2}), List.of(), Map.of());
        byte[] record = wire.encode(
                Event.of(Author.of("a"), new Insert(Key.of(Namespace.DEFAULT, "k"), forged, Terms.DEFAULT)));
        assertThatThrownBy(() -> wire.decode(record, null))
                .isInstanceOf(Undecodable.class)
                .hasMessageContaining("digest");
    }

    @Test
    void anUnknownFingerprintIsANewerSchemaButAMalformedOneIsGarbage() {
        byte[] record = wire.encode(GoldenEvents.ALL.get(0));
        assertThatThrownBy(() -> wire.decode(record, "0123456789abcdef".getBytes(US_ASCII)))
                .isInstanceOf(NewerSchema.class);
        assertThatThrownBy(() -> wire.decode(record, "junk".getBytes(US_ASCII))).isInstanceOf(Undecodable.class);
    }

    private static Stream<String> undocumented(Schema schema) {
        return switch (schema.getType()) {
            case RECORD ->
                schema.getFields().stream()
                        .flatMap(field -> field.doc() == null ? Stream.of(field.name()) : undocumented(field.schema()));
            case UNION -> schema.getTypes().stream().flatMap(WireFormatTest::undocumented);
            case ARRAY -> undocumented(schema.getElementType());
            default -> Stream.empty();
        };
    }

    @Test
    void onlyAnEventWithLabelsNeedsTheSecondVersion() throws Exception {
        for (Event event : GoldenEvents.LABELLED) {
            assertThat(wire.encode(event)).startsWith(0, 0, 0, 0, 4);
            assertThat(wire.decode(wire.encode(event), wire.fingerprint(event))).isEqualTo(event);
            assertThat(EventFiles.read(EventFiles.write(List.of(GoldenEvents.ALL.get(0), event))))
                    .containsExactly(GoldenEvents.ALL.get(0), event);
        }
    }
}

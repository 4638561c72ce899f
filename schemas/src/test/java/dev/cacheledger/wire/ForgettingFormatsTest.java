package dev.cacheledger.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ForgettingFormatsTest {
    private static final Instant TIME = Instant.parse("2026-05-01T10:10:00.123Z");
    private static final List<KeyId> IDS =
            List.of(Key.of(Namespace.DEFAULT, "k").id());
    private static final List<Housekeeping> STEPS = List.of(
            new Housekeeping.Used(Namespace.DEFAULT, IDS),
            new Housekeeping.Advance(TIME, true, 9, 7),
            new Housekeeping.Forget(Namespace.DEFAULT, IDS),
            new Housekeeping.Erase(List.of(3L), List.of(Bytes.of(new byte[16]))),
            new Housekeeping.Finish(TIME, 7, 2),
            new Housekeeping.Unwatched(),
            new Housekeeping.Request());

    private final WireFormat<Housekeeping> wire = new WireFormat<>(Subject.HOUSEKEEPING, "t", SchemaIds.BUILT_IN);

    @Test
    void aGoldenRecordOfEachKindIsReadAndWrittenAlike() throws Exception {
        GoldenRecords.check("housekeeping-v1.hex", wire, "4cb72234671792e8", STEPS);
    }

    @Property(seed = "16", tries = 2000)
    void aHousekeepingRecordRoundTripsAndADamagedOneIsUndecodableOrValid(@ForAll long seed) throws Undecodable {
        Random random = new Random(seed);
        Housekeeping step = STEPS.get(random.nextInt(STEPS.size()));
        byte[] record = wire.encode(step);
        assertThat(wire.decode(
                        record, Subject.HOUSEKEEPING.current().fingerprint().getBytes(US_ASCII)))
                .isEqualTo(step);

        record[random.nextInt(record.length)] = (byte) random.nextInt();
        try {
            step = wire.decode(
                    record, Subject.HOUSEKEEPING.current().fingerprint().getBytes(US_ASCII));
        } catch (Undecodable e) {
            assertThat(e.getMessage()).isNotBlank();
        }
        assertThat(wire.decode(
                        wire.encode(step),
                        Subject.HOUSEKEEPING.current().fingerprint().getBytes(US_ASCII)))
                .isEqualTo(step);
    }

    @Property(seed = "16", tries = 300)
    void aFileOfTheArchiveIsReadBackWholeOrFoundToBeDamaged(@ForAll long seed) throws IOException, Undecodable {
        Random random = new Random(seed);
        List<ArchivedEvent> events = GoldenEvents.ALL.stream()
                .skip(1)
                .map(event -> new ArchivedEvent(
                        random.nextInt(1000),
                        event,
                        List.of(Outcome.values()).get(random.nextInt(Outcome.values().length)),
                        random.nextBoolean()))
                .toList();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ArchiveFiles.write(events, out);
        byte[] file = out.toByteArray();
        assertThat(ArchiveFiles.read(file)).isEqualTo(events);

        // Most of the file is the schema, and the records are at its end.
        int at = file.length - 1 - random.nextInt(600);
        file[at] ^= (byte) (1 << random.nextInt(8));
        try {
            assertThat(ArchiveFiles.read(random.nextBoolean() ? file : Arrays.copyOf(file, at)))
                    .isEqualTo(events);
        } catch (Undecodable e) {
            assertThat(e.getMessage()).isNotBlank();
        }
    }
}

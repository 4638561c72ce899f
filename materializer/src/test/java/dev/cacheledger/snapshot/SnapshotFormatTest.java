package dev.cacheledger.snapshot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.Digest;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.MemoryTables;
import dev.cacheledger.state.StateDigest;
import dev.cacheledger.state.Table;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SnapshotFormatTest {

    @Property(seed = "16", tries = 1000)
    void aSnapshotIsReadBackWholeOrFoundToBeDamaged(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        MemoryTables tables = new MemoryTables();
        Batch batch = new Batch(tables);
        for (Table table : Table.FOLDED) {
            byte[] value = new byte[random.nextInt(40)];
            random.nextBytes(value);
            batch.put(table, new byte[] {(byte) random.nextInt(200)}, value);
        }
        batch.commit();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        SnapshotFormat.write("log/0/a", tables, out);
        byte[] whole = out.toByteArray();
        Digest digest = StateDigest.of(tables, (table, row) -> {});
        assertThat(read("log/0/a", whole)).isEqualTo(digest);
        assertThat(read("log/1/a", whole)).as("under another name").isNull();
        assertThat(read("log/0/a", Arrays.copyOf(whole, random.nextInt(whole.length))))
                .as("cut short")
                .isNull();

        whole[random.nextInt(whole.length)] ^= (byte) (1 << random.nextInt(8));
        // A few bits of zstd's header do not bear on the content.
        assertThat(read("log/0/a", whole)).isIn(digest, null);
    }

    /** Null if it is damaged. */
    private static Digest read(String name, byte[] file) throws IOException {
        Batch batch = new Batch(new MemoryTables());
        try {
            SnapshotFormat.read(
                    name, new ByteArrayInputStream(file), (table, row) -> batch.put(table, row.key(), row.value()));
        } catch (SnapshotFormat.Damaged e) {
            return null;
        }
        batch.commit();
        return StateDigest.of(batch.tables(), (table, row) -> {});
    }
}

package dev.cacheledger.snapshot;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import com.github.luben.zstd.ZstdIOException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import dev.cacheledger.model.Limits;
import dev.cacheledger.state.Checkpoint;
import dev.cacheledger.state.Row;
import dev.cacheledger.state.Rows;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.TableReader;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UTFDataFormatException;
import java.util.Arrays;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;

/**
 * A snapshot as bytes: a line that names the format, then one zstd frame with a checksum. Numbers are big-endian.
 *
 * <pre>
 * the snapshot's own name, as a 2-byte length and its bytes
 * each row: its table's tag (1), the key's length (4), the key, the value's length (4), the value
 * a zero byte
 * </pre>
 */
public final class SnapshotFormat {
    private static final byte[] MAGIC = ("cacheledger-snapshot/" + Checkpoint.FORMAT + "\n").getBytes(US_ASCII);
    private static final int BUFFER_BYTES = 1 << 17;

    /** Above an event at every limit, and an entry with all the claims that it can hold. */
    private static final int MAX_ROW_BYTES = 4 * Limits.RECORD_BYTES;

    /** A file that is not the snapshot which its name says. */
    public static final class Damaged extends IOException {
        private static final long serialVersionUID = 1;

        Damaged(String how) {
            super(how);
        }
    }

    private SnapshotFormat() {}

    public static void write(String name, TableReader tables, OutputStream file) throws IOException {
        file.write(MAGIC);
        try (DataOutputStream out = new DataOutputStream(
                new BufferedOutputStream(new ZstdOutputStreamNoFinalizer(file, 1).setChecksum(true), BUFFER_BYTES))) {
            out.writeUTF(name);
            for (Table table : Table.FOLDED) {
                try (Rows rows = tables.scan(table)) {
                    while (rows.hasNext()) {
                        Row row = rows.next();
                        out.write(table.tag);
                        out.writeInt(row.key().length);
                        out.write(row.key());
                        out.writeInt(row.value().length);
                        out.write(row.value());
                    }
                }
            }
            out.write(0);
        }
    }

    /** The rows can be believed only once this has returned. */
    public static void read(String name, InputStream file, BiConsumer<Table, Row> visitor) throws IOException {
        if (!Arrays.equals(file.readNBytes(MAGIC.length), MAGIC)) {
            throw new Damaged("is damaged, or from a later version");
        }
        Map<Byte, Table> byTag = Table.FOLDED.stream().collect(Collectors.toMap(table -> table.tag, table -> table));
        try (DataInputStream in =
                new DataInputStream(new BufferedInputStream(new ZstdInputStreamNoFinalizer(file), BUFFER_BYTES))) {
            require(in.readUTF().equals(name));
            for (byte tag = in.readByte(); tag != 0; tag = in.readByte()) {
                require(byTag.containsKey(tag));
                visitor.accept(requireNonNull(byTag.get(tag)), new Row(field(in), field(in)));
            }
            require(in.read() < 0);
        } catch (ZstdIOException | EOFException | UTFDataFormatException e) {
            throw new Damaged("is damaged");
        }
    }

    private static byte[] field(DataInputStream in) throws IOException {
        int length = in.readInt();
        require(length >= 0 && length <= MAX_ROW_BYTES);
        byte[] bytes = new byte[length];
        in.readFully(bytes);
        return bytes;
    }

    private static void require(boolean sound) throws Damaged {
        if (!sound) {
            throw new Damaged("is damaged");
        }
    }
}

package dev.cacheledger.http;

import static io.vertx.core.Future.succeededFuture;

import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import dev.cacheledger.ledger.Value;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** A value compressed with zstd. It is one frame, since some clients stop reading after the first. */
public final class ZstdChunks implements Chunks {
    private final Context context = Vertx.currentContext();
    private final ValueChunks plain;
    private final ByteArrayOutputStream packed = new ByteArrayOutputStream();
    private @Nullable OutputStream out;
    private boolean ended;

    /** Takes over {@code value}, and sends it from {@code offset} on. */
    public ZstdChunks(Value value, long offset) {
        this.plain = new ValueChunks(value, offset, value.size() - offset);
    }

    @Override
    public Future<Optional<byte[]>> next() {
        return ended
                ? succeededFuture(Optional.empty())
                : plain.arrived().compose(unused -> context.executeBlocking(() -> Optional.of(pack()), false));
    }

    private byte[] pack() throws IOException {
        out = out == null ? new ZstdOutputStreamNoFinalizer(packed, 1) : out;
        out.write(plain.read());
        ended = !plain.hasMore();
        if (ended) {
            out.close();
        } else {
            out.flush();
        }
        byte[] chunk = packed.toByteArray();
        packed.reset();
        return chunk;
    }

    @Override
    public void close() {
        plain.close();
        IOUtils.closeQuietly(out);
    }
}

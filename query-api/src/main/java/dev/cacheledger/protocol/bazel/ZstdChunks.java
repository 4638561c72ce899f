package dev.cacheledger.protocol.bazel;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Chunks;
import dev.cacheledger.ledger.Value;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A value in the {@code zstd} content coding. It is one frame, since some clients stop reading after the first. */
final class ZstdChunks implements Chunks {
    private static final int CHUNK_BYTES = 512 * 1024;

    private final Context context = Vertx.currentContext();
    private final Value value;
    private final InputStream in;
    private final ByteArrayOutputStream packed = new ByteArrayOutputStream();
    private @Nullable OutputStream out;
    private boolean ended;

    /** Takes over {@code value}. */
    ZstdChunks(Value value) {
        this.value = value;
        this.in = value.stream();
    }

    static boolean areAccepted(Call call) {
        String accepted = requireNonNullElse(call.header("Accept-Encoding"), "")
                .toLowerCase(Locale.ROOT)
                .replace(" ", "");
        return Stream.of(accepted.split(",", -1)).anyMatch(coding -> coding.matches("zstd(;q=(?!0(\\.0*)?$).*)?"));
    }

    @Override
    public Future<Optional<byte[]>> next() {
        return ended ? succeededFuture(Optional.empty()) : context.executeBlocking(() -> Optional.of(pack()), false);
    }

    private byte[] pack() throws IOException {
        out = out == null ? new ZstdOutputStreamNoFinalizer(packed, 1) : out;
        byte[] plain = in.readNBytes(CHUNK_BYTES);
        out.write(plain);
        ended = plain.length < CHUNK_BYTES;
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
        try (value) {
            if (out != null) {
                out.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package dev.cacheledger.protocol.bazel;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import com.github.luben.zstd.ZstdIOException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.github.luben.zstd.ZstdOutputStreamNoFinalizer;
import dev.cacheledger.blob.Blob;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Chunks;
import dev.cacheledger.http.Reply;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.protocol.ArchiveFormat;
import io.vertx.core.Future;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code zstd} content coding, in both directions. Blobs are stored plain. */
final class Zstd {
    private static final int CHUNK_BYTES = 512 * 1024;

    private Zstd() {}

    /** Receives a request's body, decoded if need be, and lends it to {@code use}. */
    static Future<Reply> receive(
            Call call, Blobs blobs, Digest.Algorithm algorithm, long limit, Function<Upload, Future<Reply>> use) {
        if (call.contentEncoding(Set.of("zstd")).isEmpty()) {
            return blobs.receive(call.body(limit), algorithm, limit, use);
        }
        return blobs.receive(
                call.encodedBody(limit),
                algorithm,
                limit,
                packed -> blobs.receive(algorithm, plain -> unpack(packed, plain, limit), use));
    }

    static boolean isAccepted(Call call) {
        String accepted = requireNonNullElse(call.header("Accept-Encoding"), "")
                .toLowerCase(Locale.ROOT)
                .replace(" ", "");
        return Stream.of(accepted.split(",", -1)).anyMatch(coding -> coding.matches("zstd(;q=(?!0(\\.0*)?$).*)?"));
    }

    /** Takes over {@code blob}. */
    static Reply send(Blobs blobs, Blob blob) {
        return Reply.chunks(Reply.BINARY, new Packing(blobs, blob)).header("Content-Encoding", "zstd");
    }

    private static void unpack(Upload packed, Upload plain, long limit) throws IOException {
        try (InputStream in =
                new ZstdInputStreamNoFinalizer(packed.open()).setLongMax(ArchiveFormat.MAX_ZSTD_WINDOW_LOG)) {
            if (!plain.copy(in, limit)) {
                throw Refusal.tooLarge("the unpacked body", limit);
            }
        } catch (ZstdIOException e) {
            throw new BadInput("body", "is not valid zstd: " + e.getMessage());
        }
    }

    /** One frame, since some clients stop reading after the first. */
    private static final class Packing implements Chunks {
        private final Blobs blobs;
        private final Blob blob;
        private final InputStream in;
        private final ByteArrayOutputStream packed = new ByteArrayOutputStream();
        private @Nullable OutputStream out;
        private boolean ended;

        Packing(Blobs blobs, Blob blob) {
            this.blobs = blobs;
            this.blob = blob;
            this.in = blob.stream();
        }

        @Override
        public Future<Optional<byte[]>> next() {
            return ended ? succeededFuture(Optional.empty()) : blobs.blocking(() -> Optional.of(pack()));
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
            try (blob) {
                if (out != null) {
                    out.close();
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}

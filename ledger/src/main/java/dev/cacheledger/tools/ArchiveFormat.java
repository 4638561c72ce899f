package dev.cacheledger.tools;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdIOException;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import dev.cacheledger.ledger.Blobs;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** A compressed format whose end and checksum show whether an archive arrived whole. */
public enum ArchiveFormat {
    GZIP("1f8b"),
    ZSTD("28b52ffd");

    /** An archive that unpacks to more than this, and a hundred times its size, is checked only that far. */
    private static final long MIN_CHECKED_BYTES = 1L << 30;

    private static final int BUFFER_BYTES = 64 * 1024;

    private final String magicHex;

    ArchiveFormat(String magicHex) {
        this.magicHex = magicHex;
    }

    /** Whether these bytes are empty, or begin like this format and do not unpack. Other bytes are not judged. */
    public boolean isBroken(InputStream bytes, long size) throws IOException {
        byte[] magic = HexFormat.of().parseHex(magicHex);
        PushbackInputStream in = new PushbackInputStream(bytes, magic.length);
        byte[] start = in.readNBytes(magic.length);
        if (!Arrays.equals(start, Arrays.copyOf(magic, start.length))) {
            return false;
        } else if (start.length < magic.length) {
            return true;
        }
        in.unread(start);
        try (InputStream unpacked = unpack(in)) {
            byte[] buffer = new byte[BUFFER_BYTES];
            long left = MIN_CHECKED_BYTES + 100 * size;
            for (int n = 0; n >= 0 && left > 0; n = unpacked.read(buffer)) {
                left -= n;
            }
            return false;
        } catch (EOFException | ZipException e) {
            return true;
        } catch (ZstdIOException e) {
            return e.getErrorCode() != Zstd.errFrameParameterWindowTooLarge();
        }
    }

    InputStream unpack(InputStream in) throws IOException {
        return this == GZIP
                ? new GZIPInputStream(in, BUFFER_BYTES)
                : new ZstdInputStreamNoFinalizer(in).setLongMax(Blobs.MAX_ZSTD_WINDOW_LOG);
    }
}

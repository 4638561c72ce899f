package dev.cacheledger.replay;

import dev.cacheledger.wire.WireFormat;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.jspecify.annotations.Nullable;

/** The record header that names a record's schema. */
public final class SchemaHeader {
    private SchemaHeader() {}

    public static byte @Nullable [] in(Headers headers) {
        Header header = headers.lastHeader(WireFormat.FINGERPRINT_HEADER);
        return header == null ? null : header.value();
    }
}

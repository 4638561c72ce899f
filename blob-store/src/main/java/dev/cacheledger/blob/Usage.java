package dev.cacheledger.blob;

import dev.cacheledger.model.Namespace;
import java.util.Map;

/**
 * How full a store is.
 *
 * @param namespaces the bytes of each
 * @param maxBytes its budget, or 0 for none
 */
public record Usage(Map<Namespace, Long> namespaces, long blobs, long maxBytes) {

    public long bytes() {
        return namespaces.values().stream().mapToLong(Long::longValue).sum();
    }
}

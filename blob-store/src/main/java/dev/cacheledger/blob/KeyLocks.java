package dev.cacheledger.blob;

import java.util.List;
import java.util.stream.Stream;

/** A fixed number of monitors, of which each blob always gets the same one. */
final class KeyLocks {
    private final List<Object> locks = Stream.generate(Object::new).limit(256).toList();

    Object of(BlobKey key) {
        return locks.get(Math.floorMod(key.digest().hex().hashCode(), locks.size()));
    }
}

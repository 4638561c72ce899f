package dev.cacheledger.event;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import java.util.HashMap;
import java.util.Map;

/** Adds a claim that a key has a value. */
public record Insert(Key key, Content content, Terms terms) implements Change {
    /** Its presence in the content's metadata marks an insert as {@link #isImmutable}. */
    private static final String IMMUTABLE = "immutable";

    /** This insert as an immutable namespace takes it. */
    @Internal
    public Insert asImmutable() {
        Map<String, String> metadata = new HashMap<>(content.metadata());
        metadata.put(IMMUTABLE, "true");
        return new Insert(key, content.with(content.needs(), metadata), terms.withMode(Mode.KEEP_FIRST));
    }

    /** Whether it must leave all that its key serves as it is. */
    @Internal
    public boolean isImmutable() {
        return content.metadata().containsKey(IMMUTABLE);
    }

    @Override
    public Namespace namespace() {
        return key.namespace();
    }

    @Override
    public KeyId id() {
        return key.id();
    }

    @Internal
    @Override
    public Kind kind() {
        return Kind.INSERT;
    }
}

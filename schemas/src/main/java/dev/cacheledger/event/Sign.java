package dev.cacheledger.event;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import java.util.Map;

/** Adds a signature to the standing claims of one value, with these attributes, under one key. */
public record Sign(Namespace namespace, KeyId id, Digest digest, Map<String, String> attributes, Signature signature)
        implements Change {
    public Sign {
        attributes = Text.checkAttributes(attributes);
    }

    @Internal
    @Override
    public Kind kind() {
        return Kind.SIGN;
    }
}

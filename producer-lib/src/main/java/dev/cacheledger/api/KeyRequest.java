package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A key in a request body: its parts, or else its id or shortcode. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@Internal
public record KeyRequest(
        @Nullable Map<String, String> parts, @Nullable KeyRef id) {
    public static KeyRequest of(KeyRef ref) {
        return ref instanceof Key key ? new KeyRequest(key.parts(), null) : new KeyRequest(null, ref);
    }

    public KeyRef in(Namespace namespace, String field) {
        if (parts != null && id == null) {
            return new Key(namespace, parts);
        } else if (id != null && parts == null) {
            return id;
        }
        throw new BadInput(field, "needs either parts or an id");
    }
}

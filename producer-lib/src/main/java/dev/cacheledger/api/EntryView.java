package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Status;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A key as one reader sees it.
 *
 * @param shortcode null, like {@code parts}, for an id under which nothing was ever written
 * @param via the keys that redirects led to, in order; the winner is under the last
 * @param alert whether the winner's verdict is {@code investigate}, and its value unreviewed
 * @param claims this key's own, the best first
 * @param value the bytes served, if a bulk lookup asked for them and they are small
 */
public record EntryView(
        KeyId id,
        @Nullable String shortcode,
        @Nullable Map<String, String> parts,
        Status status,
        @Nullable Reason reason,
        boolean alert,
        List<KeyId> via,
        @Nullable ClaimView winner,
        List<ClaimView> claims,
        @Nullable RedirectView redirect,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Bytes value) {}

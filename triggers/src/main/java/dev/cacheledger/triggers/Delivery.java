package dev.cacheledger.triggers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.cacheledger.api.Json;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Repo;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One request of a webhook, not yet trusted. */
public final class Delivery {
    private static final String FORM_FIELD = "payload=";

    /** GitHub names the repository under {@code repository}, and GitLab under {@code project}. */
    record Envelope(
            @Nullable Addresses repository, @Nullable Addresses project) {}

    /** These only choose among the configured repositories. Nothing is fetched from them. */
    record Addresses(
            @JsonProperty("html_url") @JsonAlias("web_url") @Nullable
            String page,

            @JsonProperty("clone_url") @JsonAlias("git_http_url") @Nullable
            String git) {}

    final Provider provider;
    final String event;
    private final String proof;
    private final byte[] body;

    public Delivery(Provider provider, String event, String proof, byte[] body) {
        this.provider = provider;
        this.event = event;
        this.proof = proof;
        this.body = body;
    }

    int size() {
        return body.length;
    }

    boolean isFrom(WatchedRepo watched) {
        Bytes secret = watched.secret();
        return secret != null && provider.verifies(secret, proof, body);
    }

    /** The names that the payload gives its repository. An organization's ping has none. */
    List<Repo> repos() {
        Envelope envelope = read(Envelope.class);
        Addresses addresses = provider == Provider.GITHUB ? envelope.repository : envelope.project;
        return addresses == null
                ? List.of()
                : Stream.of(addresses.page, addresses.git)
                        .filter(Objects::nonNull)
                        .flatMap(url -> Repo.find(url).stream())
                        .distinct()
                        .toList();
    }

    Push push() {
        return read(Push.class);
    }

    private <T> T read(Class<T> type) {
        try {
            return Optional.ofNullable(Json.MAPPER.readValue(json(), type)).orElseThrow(IOException::new);
        } catch (IOException | IllegalArgumentException e) {
            throw e.getCause() instanceof BadInput bad
                    ? bad
                    : new BadInput("body", "is not a webhook's payload, in JSON or in a form's field `payload`");
        }
    }

    private byte[] json() {
        if (!new String(body, 0, Math.min(body.length, FORM_FIELD.length()), ISO_8859_1).equals(FORM_FIELD)) {
            return body;
        }
        // By bytes, since the JDK's decoder would hold several copies of a payload that may be very large.
        ByteArrayOutputStream json = new ByteArrayOutputStream(body.length);
        int at = FORM_FIELD.length();
        while (at < body.length && body[at] != '&') {
            byte next = body[at++];
            if (next == '%' && at + 2 <= body.length) {
                json.write(HexFormat.fromHexDigit(body[at]) * 16 + HexFormat.fromHexDigit(body[at + 1]));
                at += 2;
            } else {
                json.write(next == '+' ? ' ' : next);
            }
        }
        return json.toByteArray();
    }
}

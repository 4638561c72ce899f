package dev.cacheledger.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.api.Json;
import dev.cacheledger.event.Author;
import dev.cacheledger.model.Times;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets whoever has a URL do one thing in a caller's name, for a while. A ticket has no more rights than that caller has at the
 * time of its use, and ends with the caller's session, token or rule.
 */
public final class Tickets<T> {
    /** {@code source} is null for a caller that had no token. */
    record Ticket(@Nullable String source, Author author, Instant expiresAt, JsonNode subject) {}

    /** Whom a ticket acts for, and on what. */
    public record Redeemed<T>(Caller caller, T subject) {}

    private final Supplier<CallerDirectory> directory;
    private final SignedTokens<Ticket> tokens;
    private final Class<T> type;

    /** A ticket is good only for the {@code purpose} that it was issued for. */
    public Tickets(Supplier<CallerDirectory> directory, byte[] key, String purpose, Class<T> type) {
        this.directory = directory;
        this.tokens = new SignedTokens<>(key, purpose + "_", Ticket.class);
        this.type = type;
    }

    public String issue(Caller caller, T subject, Duration life) {
        Caller.Origin origin = caller.origin();
        Instant expiry = Instant.now().plus(life);
        return tokens.issue(new Ticket(
                origin == null ? null : origin.source(),
                caller.author(),
                origin == null || origin.session() == null
                        ? expiry
                        : Times.earlier(expiry, origin.session().expiresAt()),
                Json.MAPPER.valueToTree(subject)));
    }

    public Redeemed<T> redeem(String token) {
        Ticket ticket = tokens.read(token);
        if (ticket == null || !Instant.now().isBefore(ticket.expiresAt)) {
            throw new Denied(
                    Denied.Kind.FORBIDDEN, ticket == null ? "the URL's signature is not valid" : "the URL has expired");
        }
        return new Redeemed<>(
                directory.get().resume(ticket.author, ticket.source), Json.MAPPER.convertValue(ticket.subject, type));
    }
}

package dev.cacheledger.cli.common;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.Act;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.EventView;
import dev.cacheledger.api.RedirectView;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Status;
import dev.cacheledger.model.Words;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The ledger's decisions in plain words. */
public final class Explanations {
    private Explanations() {}

    /** Why a key is served or not, a sentence or two to each line. */
    public static List<String> of(EntryView entry) {
        List<String> lines = new ArrayList<>();
        ClaimView winner = entry.winner();
        lines.add(winner == null ? capitalized(whyNot(entry.reason())) + "." : served(entry.status(), winner));
        RedirectView redirect = entry.redirect();
        if (redirect != null) {
            Act withdrawal = redirect.withdrawal();
            String fate = withdrawal != null
                    ? "That was " + act("invalidated", withdrawal) + "."
                    : entry.via().isEmpty() ? "The key's own claim comes first." : "The lookup went that way.";
            lines.add(redirect.writer() + " redirected it to " + pairs(redirect.parts()) + ". " + fate);
        }
        if (entry.alert()) {
            lines.add("Alert: the verdict is investigate, and the value is not reviewed under this key.");
        }
        return lines;
    }

    /** Why nothing was served; a null reason means that the value is stale. */
    public static String whyNot(@Nullable Reason reason) {
        if (reason == null) {
            return "stale: every claim has expired, and --allow-stale would accept one";
        }
        return "miss (" + Words.of(reason) + "): "
                + switch (reason) {
                    case ABSENT -> "no value has been written under this key, or it has been forgotten";
                    case INVALIDATED -> "what was written has been withdrawn";
                    case EVICTED -> "the value's bytes are gone from the blob store, or were damaged";
                    case NO_MATCH -> "no claim has the attributes asked for";
                    case UNTRUSTED -> "no claim meets this reader's demands on scope, signers, writers or review";
                    case DANGLING -> "a redirect leads to a key that has no value";
                    case LOOP -> "its redirects lead in a circle, or on for too long";
                };
    }

    /** Why a claim won or lost. */
    public static String standing(ClaimView claim, @Nullable ClaimView winner) {
        Loss loss = claim.lost();
        Act review = claim.review();
        if (loss == null) {
            return "wins: "
                    + (review != null
                            ? act("reviewed", review)
                            : claim.promoted() ? "the latest to replace" : "the earliest that stands");
        }
        return switch (loss) {
            case INVALIDATED -> act("invalidated", requireNonNull(claim.withdrawal()));
            case EVICTED -> "evicted: its bytes are gone or damaged";
            case OUT_OF_SCOPE -> "confined to the scope " + claim.scope() + " until it is reviewed";
            case NO_MATCH -> "lacks an attribute that was asked for";
            case UNSIGNED -> "not signed by enough trusted certificates";
            case TOO_FEW_WRITERS -> "too few writers claim this value";
            case UNREVIEWED -> "not reviewed";
            case EXPIRED -> "expired at " + claim.expiresAt();
            case OUTRANKED ->
                winner != null && winner.digest().equals(claim.digest())
                        ? "agrees with the winner"
                        : winner != null && winner.promoted()
                                ? "lost: the winner was promoted over it"
                                : "lost: the winner came first";
        };
    }

    /** What an event says, beyond its type, actor and outcome. */
    public static String detail(EventView event) {
        Selector selector = event.selector();
        KeyId to = event.to();
        return Stream.of(
                        event.action(),
                        Columns.show(event.digest()),
                        pairs(event.attributes()),
                        to == null ? null : "to " + Columns.show(to),
                        selector == null ? null : selected(selector),
                        event.labels() == null ? null : "[" + pairs(event.labels()) + "]",
                        event.scope() == null ? null : "in scope " + event.scope(),
                        event.note() == null ? null : '"' + event.note() + '"')
                .filter(word -> word != null && !word.isEmpty())
                .collect(Collectors.joining(" "));
    }

    /** A claim's writer, with its runner and its run. */
    public static String writer(ClaimView claim) {
        String runner = claim.labels().get(LabelNames.RUNNER);
        return claim.writer()
                + (runner == null ? "" : " on " + runner)
                + (claim.run() == null ? "" : " in run " + claim.run());
    }

    /** Named values on one line. */
    public static String pairs(@Nullable Map<String, String> pairs) {
        StringJoiner line = new StringJoiner(" ");
        requireNonNullElse(pairs, Map.<String, String>of()).forEach((name, value) -> line.add(name + "=" + value));
        return line.toString();
    }

    private static String served(Status status, ClaimView winner) {
        String value =
                Columns.show(winner.digest()) + " (" + Sizes.format(winner.size()) + "), written by " + writer(winner);
        return status == Status.STALE
                ? "Stale: " + value + ", expired at " + winner.expiresAt()
                        + ". It is served only to readers that allow that."
                : "Hit: " + value + (winner.expiresAt() == null ? "." : ", until " + winner.expiresAt() + ".");
    }

    private static String selected(Selector selector) {
        Map<String, String> terms = new LinkedHashMap<>();
        selector.parts().forEach((name, value) -> terms.put("part." + name, value));
        terms.put("writer", selector.writer());
        terms.put("run", selector.run());
        selector.labels().forEach((name, value) -> terms.put("label." + name, value));
        terms.put("digest", selector.digest() == null ? null : Columns.show(selector.digest()));
        terms.put("since", Objects.toString(selector.since(), null));
        terms.put("until", Objects.toString(selector.until(), null));
        terms.values().removeIf(Objects::isNull);
        return terms.isEmpty() ? (selector.id() == null ? "everything" : "this key") : pairs(terms);
    }

    private static String act(String verb, Act act) {
        return verb + " by " + act.actor() + (act.note() == null ? "" : " (" + act.note() + ")");
    }

    private static String capitalized(String text) {
        return Character.toUpperCase(text.charAt(0)) + text.substring(1);
    }

    /** Says that a list of events may lack some. */
    public static String cut(Instant horizon) {
        return "history before the horizon, " + Columns.show(horizon) + ", has been forgotten";
    }
}

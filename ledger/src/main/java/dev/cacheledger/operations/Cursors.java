package dev.cacheledger.operations;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.query.FindRuns;
import dev.cacheledger.state.Place;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The {@code next} of each kind of list. Clients treat it as opaque. */
final class Cursors {
    private static final Pattern PLACE = Pattern.compile("(\\d{1,4})-(\\d{1,15})-(\\d{1,18})");

    private static final Pattern START = Pattern.compile("(\\d{1,15}) (.+)", Pattern.DOTALL);

    private Cursors() {}

    static KeyId id(String text) {
        if (!text.matches("[0-9a-f]{64}")) {
            throw foreign();
        }
        return new KeyId(text);
    }

    static String of(String text) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(text.getBytes(UTF_8));
    }

    static String text(String cursor) {
        return new String(Bytes.fromBase64("next", cursor).toArray(), UTF_8);
    }

    static String of(Map<Integer, Place> places) {
        StringJoiner cursor = new StringJoiner(".").add("at");
        places.forEach((partition, place) ->
                cursor.add(partition + "-" + place.time().toEpochMilli() + "-" + place.sequence()));
        return cursor.toString();
    }

    static Map<Integer, Place> places(@Nullable String cursor) {
        List<String> terms = List.of(requireNonNullElse(cursor, "at").split("\\.", -1));
        Map<Integer, Place> places = new HashMap<>();
        for (String term : terms.subList(1, terms.size())) {
            Matcher place = PLACE.matcher(term);
            if (!place.matches()) {
                throw foreign();
            }
            places.put(
                    Integer.valueOf(place.group(1)),
                    new Place(Instant.ofEpochMilli(Long.parseLong(place.group(2))), Long.parseLong(place.group(3))));
        }
        if (!terms.get(0).equals("at")) {
            throw foreign();
        }
        return places;
    }

    private static BadInput foreign() {
        return new BadInput("next", "must be the `next` of an earlier page");
    }

    static String of(FindRuns.Start start) {
        return of(start.time().toEpochMilli() + " " + start.run());
    }

    static FindRuns.Start start(String cursor) {
        Matcher start = START.matcher(text(cursor));
        if (!start.matches()) {
            throw foreign();
        }
        return new FindRuns.Start(Instant.ofEpochMilli(Long.parseLong(start.group(1))), start.group(2));
    }
}

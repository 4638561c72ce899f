package dev.cacheledger.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.io.IOException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The metadata of a shadir entry.
 *
 * @param text the JSON exactly as it was signed
 * @param blob the SHA-512 of the file that it stands for
 */
@Internal
public record DirectoryEntry(
        String text,
        Digest blob,
        @Nullable String urlMd5,
        Map<String, String> attributes,
        @Nullable Instant createdAt,
        @Nullable Instant expiresAt) {
    private static final List<String> ATTRIBUTES = List.of("architecture", "distribution", "multiarch", "os");
    private static final DateTimeFormatter DATE =
            DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT).withZone(ZoneOffset.UTC);

    public static DirectoryEntry parse(String text) {
        JsonNode metadata;
        try {
            metadata = Json.MAPPER.readTree(Text.check("metadata", text, Limits.STATEMENT_BYTES));
        } catch (IOException e) {
            throw new BadInput("metadata", "is not valid JSON");
        }
        if (!metadata.path("sha512").asText().matches("[0-9a-f]{128}")) {
            throw new BadInput("sha512", "must be in the metadata, as 128 lowercase hex digits");
        }
        Map<String, String> attributes = new HashMap<>();
        for (String name : ATTRIBUTES) {
            JsonNode value = metadata.path(name);
            String words = value.isArray()
                    ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(" "))
                    : value.asText("");
            if (!words.isBlank()) {
                attributes.put(name, words.strip());
            }
        }
        return new DirectoryEntry(
                text,
                new Digest(Digest.Algorithm.SHA512, metadata.path("sha512").asText()),
                metadata.path("urlmd5").textValue(),
                Text.checkAttributes(attributes),
                date(metadata, "creation_date"),
                date(metadata, "expiration_date"));
    }

    /** The entry of a file that was downloaded from the URL with this MD5. */
    public static DirectoryEntry of(Digest blob, String urlMd5, Instant createdAt, @Nullable Instant expiresAt) {
        Map<String, String> metadata =
                new TreeMap<>(Map.of("sha512", blob.hex(), "urlmd5", urlMd5, "creation_date", DATE.format(createdAt)));
        if (expiresAt != null) {
            metadata.put("expiration_date", DATE.format(expiresAt));
        }
        return parse(new String(Json.write(metadata), UTF_8));
    }

    /** The protocol names no time zone, so a date without one is UTC. */
    private static @Nullable Instant date(JsonNode metadata, String field) {
        JsonNode value = metadata.path(field);
        String text =
                value.isContainerNode() ? value.toString() : value.asText("").replace(' ', 'T');
        try {
            if (text.isEmpty()) {
                return null;
            } else if (text.matches(".*T.*[Z+-].*")) {
                return Times.parseTime(field, text);
            }
            LocalDateTime local = text.contains("T")
                    ? LocalDateTime.parse(text)
                    : LocalDate.parse(text).atStartOfDay();
            return Times.checkTime(field, local.toInstant(ZoneOffset.UTC));
        } catch (DateTimeParseException e) {
            throw new BadInput(field, Text.quote(value.asText()) + " is not a date like 2011-05-01 10:10");
        }
    }
}

package dev.cacheledger.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.apache.avro.Schema;
import org.jspecify.annotations.Nullable;

/** The calls that cacheledger makes to a Confluent Schema Registry. Answers are cached, and failures retried. */
public final class RegistryClient implements SchemaIds {
    public static final String MEDIA_TYPE = "application/vnd.schemaregistry.v1+json";

    private static final int ATTEMPTS = 5;
    private static final long FIRST_PAUSE_MILLIS = 100;
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int MAX_ANSWER_BYTES = 4 * 1024 * 1024;
    private static final int MAX_CACHED = 10_000;
    private static final int SCHEMA_NOT_FOUND = 40403;
    private static final ObjectMapper JSON = new ObjectMapper();

    private record Answer(int status, JsonNode body) {}

    private final String base;
    private final @Nullable String credentials;
    private final Set<String> subjects = ConcurrentHashMap.newKeySet();
    private final Map<String, Integer> ids = new ConcurrentHashMap<>();
    private final Map<Integer, Optional<Schema>> schemas = new ConcurrentHashMap<>();

    /** Takes Basic credentials from the URL, as in {@code https://user:password@registry}. */
    public RegistryClient(URI url) {
        if (url.getHost() == null || !("http".equals(url.getScheme()) || "https".equals(url.getScheme()))) {
            throw new BadInput("schema-registry", "must be an http or https URL");
        }
        String port = url.getPort() < 0 ? "" : ":" + url.getPort();
        this.base = url.getScheme() + "://" + url.getHost() + port
                + url.getRawPath().replaceAll("/+$", "");
        this.credentials = url.getUserInfo();
    }

    @Override
    public int idOf(String subjectName, Subject.Version version) {
        return ids.computeIfAbsent(subjectName + "/" + version.fingerprint(), unused -> {
            String body = JSON.createObjectNode()
                    .put("schema", version.schema().toString())
                    .toString();
            subjects.add(subjectName);
            Answer answer = call(versionsOf(subjectName), body);
            if (answer.status != 200 || !answer.body.path("id").isInt()) {
                throw refusal("register the schema of " + subjectName, answer);
            }
            return answer.body.path("id").intValue();
        });
    }

    @Override
    public Optional<Schema> schemaOf(int id) {
        if (schemas.size() >= MAX_CACHED) {
            schemas.clear();
        }
        Optional<Schema> schema = schemas.computeIfAbsent(id, this::fetch);
        if (schema.isEmpty()) {
            schemas.remove(id); // The id may yet be given out.
        }
        return schema;
    }

    private Optional<Schema> fetch(int id) {
        Answer answer = call("/schemas/ids/" + id, null);
        if (answer.body.path("error_code").intValue() == SCHEMA_NOT_FOUND || (answer.status == 403 && isForeign(id))) {
            return Optional.empty();
        }
        if (answer.status != 200 || !answer.body.path("schema").isTextual()) {
            throw refusal("give the schema with the id " + id, answer);
        }
        try {
            return Optional.of(
                    new Schema.Parser().parse(answer.body.path("schema").textValue()));
        } catch (RuntimeException notAvro) {
            return Optional.empty();
        }
    }

    /** Some registries answer 403 for an unknown id, as they do to a caller without the right. Our subjects tell which. */
    private boolean isForeign(int id) {
        for (String subject : subjects) {
            for (JsonNode version : read(versionsOf(subject), JsonNode::isArray)) {
                if (read(
                                        versionsOf(subject) + "/" + version.asInt(),
                                        body -> body.path("id").isInt())
                                .path("id")
                                .intValue()
                        == id) {
                    return false;
                }
            }
        }
        return !subjects.isEmpty();
    }

    private JsonNode read(String path, Predicate<JsonNode> expected) {
        Answer answer = call(path, null);
        if (answer.status != 200 || !expected.test(answer.body)) {
            throw refusal("answer " + path, answer);
        }
        return answer.body;
    }

    private static String versionsOf(String subject) {
        return "/subjects/" + URLEncoder.encode(subject, UTF_8) + "/versions";
    }

    private Answer call(String path, @Nullable String body) {
        for (int attempt = 1; ; attempt++) {
            try {
                Answer answer = send(path, body);
                if ((answer.status < 500 && answer.status != 429) || attempt == ATTEMPTS) {
                    return answer;
                }
            } catch (IOException e) {
                if (attempt == ATTEMPTS) {
                    throw new UncheckedIOException(
                            "cannot reach the schema registry at " + base + ": " + e.getMessage(), e);
                }
            }
            pause(FIRST_PAUSE_MILLIS << (attempt - 1));
        }
    }

    private Answer send(String path, @Nullable String body) throws IOException {
        HttpURLConnection http =
                (HttpURLConnection) URI.create(base + path).toURL().openConnection();
        http.setConnectTimeout(TIMEOUT_MILLIS);
        http.setReadTimeout(TIMEOUT_MILLIS);
        http.setInstanceFollowRedirects(false);
        http.setRequestProperty("Accept", MEDIA_TYPE);
        if (credentials != null) {
            http.setRequestProperty(
                    "Authorization", "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)));
        }
        if (body != null) {
            http.setRequestProperty("Content-Type", MEDIA_TYPE);
            http.setDoOutput(true);
            try (OutputStream out = http.getOutputStream()) {
                out.write(body.getBytes(UTF_8));
            }
        }
        int status = http.getResponseCode();
        try (InputStream in = status < 400 ? http.getInputStream() : http.getErrorStream()) {
            return new Answer(status, parse(in == null ? new byte[0] : in.readNBytes(MAX_ANSWER_BYTES)));
        }
    }

    /** A proxy in front of the registry may answer in HTML; its status still says what happened. */
    private static JsonNode parse(byte[] body) {
        try {
            return JSON.readTree(body);
        } catch (IOException notJson) {
            return JSON.missingNode();
        }
    }

    private UncheckedIOException refusal(String what, Answer answer) {
        String message = "the schema registry at " + base + " did not " + what + ": HTTP " + answer.status + " "
                + Text.escape(answer.body.path("message").asText());
        return new UncheckedIOException(message.strip(), new IOException(message));
    }

    private static void pause(long millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new UncheckedIOException(new InterruptedIOException("interrupted while calling the schema registry"));
        }
    }
}

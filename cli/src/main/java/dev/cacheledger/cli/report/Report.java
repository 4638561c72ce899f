package dev.cacheledger.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.api.Json;
import dev.cacheledger.model.Verdict;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * A report of Hipcheck's. It is stored as it was printed, in gzip.
 *
 * @param json the document, without the progress lines that may surround it
 */
record Report(String json, Verdict verdict) {
    /** How many braces before the document are tried as its start. */
    private static final int MAX_FALSE_STARTS = 10_000;

    private static final int MAX_MESSAGE_CHARS = 300;

    /** An analysis that hc could not do, for want of an API token, say. The verdict was reached without it. */
    record FailedAnalysis(String analysis, String message) {
        /** Hipcheck nests each cause of an error in its {@code source}. */
        static FailedAnalysis of(JsonNode entry) {
            String causes = Target.withoutCredentials(String.join(": ", entry.findValuesAsText("msg")));
            return new FailedAnalysis(
                    entry.path("name").asText(entry.path("analysis").asText("an analysis")),
                    causes.substring(0, Math.min(causes.length(), MAX_MESSAGE_CHARS)));
        }

        @Override
        public String toString() {
            return message.isEmpty() ? analysis : analysis + " (" + message + ")";
        }
    }

    private record JsonMatch(JsonNode value, String document) {}

    static Optional<Report> in(String output) {
        return find(output, "/recommendation/kind").flatMap(found -> switch (found.value.asText()) {
            case "Pass" -> Optional.of(new Report(found.document, Verdict.PASS));
            case "Investigate" -> Optional.of(new Report(found.document, Verdict.INVESTIGATE));
            default -> Optional.empty();
        });
    }

    static Optional<String> errorIn(String output) {
        return find(output, "/Error/message").map(found -> found.value.asText());
    }

    static Report unpack(byte[] stored) throws IOException {
        String problem = "what is stored is not a report; `cacheledger report delete` withdraws it";
        Optional<Report> report;
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(stored))) {
            report = in(new String(in.readNBytes(ProcessResult.MAX_OUTPUT_BYTES), UTF_8));
        } catch (IOException e) {
            throw new IOException(problem, e);
        }
        return report.orElseThrow(() -> new IOException(problem));
    }

    /** The commit that was analysed, if the report says. */
    Optional<String> head() throws IOException {
        return Optional.ofNullable(Json.MAPPER.readTree(json).path("repo_head").textValue());
    }

    List<FailedAnalysis> errored() throws IOException {
        List<FailedAnalysis> errored = new ArrayList<>();
        Json.MAPPER.readTree(json).path("errored").forEach(entry -> errored.add(FailedAnalysis.of(entry)));
        return errored;
    }

    byte[] pack() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(json.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }

    /** The first JSON object in {@code output} that has something at {@code pointer}. */
    private static Optional<JsonMatch> find(String output, String pointer) {
        char[] chars = output.toCharArray();
        int start = output.indexOf('{');
        for (int tries = 0; start >= 0 && tries < MAX_FALSE_STARTS; tries++) {
            int end;
            try (JsonParser parser = Json.MAPPER.createParser(chars, start, chars.length - start)) {
                JsonNode document = Json.MAPPER.readTree(parser);
                end = start + (int) parser.currentLocation().getCharOffset();
                if (!document.at(pointer).isMissingNode()) {
                    return Optional.of(new JsonMatch(document.at(pointer), output.substring(start, end)));
                }
            } catch (IOException notJson) {
                end = start + 1;
            }
            start = output.indexOf('{', end);
        }
        return Optional.empty();
    }
}

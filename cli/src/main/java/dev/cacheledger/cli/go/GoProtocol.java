package dev.cacheledger.cli.go;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.api.Json;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.files.FileFailures;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.output.CountingOutputStream;

/** Answers the {@code go} command's lines of JSON. Gets run side by side, and are answered in any order. */
final class GoProtocol {
    static final int GETS_AT_ONCE = 16;

    private final Terminal terminal;
    private final GoFolder folder;
    private final GoRemote remote;
    private final ExecutorService getting = Executors.newFixedThreadPool(GETS_AT_ONCE);
    /** Bounds the gets that wait: the next request is not read until there is room. */
    private final Semaphore room = new Semaphore(64 * GETS_AT_ONCE);

    GoProtocol(Terminal terminal, GoFolder folder, GoRemote remote) {
        this.terminal = terminal;
        this.folder = folder;
        this.remote = remote;
    }

    /** Returns once {@code go} has asked to close, or has gone, and all is uploaded. */
    void serve() throws IOException, InterruptedException {
        send(answer(0).putPOJO("KnownCommands", List.of("get", "put", "close")));
        Long closing = null;
        try (JsonParser in = Json.MAPPER.createParser(terminal.in())) {
            while (closing == null && in.nextToken() != null) {
                JsonNode request = in.readValueAsTree();
                long id = request.path("ID").asLong();
                switch (request.path("Command").asText()) {
                    case "get" -> get(id, hash(request, "ActionID"));
                    case "put" -> send(put(id, request, in));
                    case "close" -> closing = id;
                    default -> send(answer(id).put("Err", "unknown command"));
                }
            }
        } catch (JsonProcessingException e) {
            throw new BadInput("standard input", "is not what the go command sends; name this command in GOCACHEPROG");
        } finally {
            getting.shutdown();
            getting.awaitTermination(1, TimeUnit.MINUTES);
            remote.finish();
        }
        folder.close();
        if (closing != null) {
            send(answer(closing));
        }
    }

    private void get(long id, String action) throws InterruptedException {
        room.acquire();
        getting.execute(() -> {
            send(folder.find(action)
                    .or(() -> remote.fetch(action))
                    .map(output -> answer(id)
                            .put("OutputID", HexFormat.of().parseHex(output.id()))
                            .put("Size", output.size())
                            .put("Time", output.time().toString())
                            .put("DiskPath", output.file().toString()))
                    .orElseGet(() -> answer(id).put("Miss", true)));
            room.release();
        });
    }

    /** A body is one string of Base64 after its request, which is decoded as it is read. */
    private ObjectNode put(long id, JsonNode request, JsonParser in) throws IOException {
        String action = hash(request, "ActionID");
        String output = hash(request, request.has("ObjectID") ? "ObjectID" : "OutputID");
        long size = request.path("BodySize").asLong();
        if (size > 0 && in.nextToken() != JsonToken.VALUE_STRING) {
            throw new BadInput("standard input", "has a put without its body");
        }
        boolean known =
                folder.find(action).filter(old -> old.id().equals(output)).isPresent();
        try {
            GoFolder.Output stored = folder.put(action, output, out -> copyBody(in, size, out));
            if (!known) {
                remote.uploadLater(action, stored);
            }
            return answer(id).put("DiskPath", stored.file().toString());
        } catch (JsonProcessingException e) {
            throw e;
        } catch (IOException e) {
            return answer(id).put("Err", FileFailures.describe(e));
        }
    }

    /** After a failure to write, the rest of the body is still read, so that the next request can be. */
    private static void copyBody(JsonParser in, long size, OutputStream file) throws IOException {
        List<IOException> failures = new ArrayList<>();
        CountingOutputStream counted = new CountingOutputStream(file) {
            @Override
            protected void handleIOException(IOException e) {
                failures.clear();
                failures.add(e);
            }
        };
        if (size > 0) {
            in.readBinaryValue(counted);
        }
        if (!failures.isEmpty()) {
            throw failures.get(0);
        } else if (counted.getByteCount() != size) {
            throw new IOException("the body is not as long as BodySize says");
        }
    }

    private static String hash(JsonNode request, String field) {
        return Digest.ofHex(
                        field,
                        HexFormat.of()
                                .formatHex(Bytes.fromBase64(
                                                field, request.path(field).asText())
                                        .toArray()))
                .hex();
    }

    private static ObjectNode answer(long id) {
        return Json.MAPPER.createObjectNode().put("ID", id);
    }

    private synchronized void send(ObjectNode answer) {
        terminal.json(answer);
        terminal.out().flush();
    }
}

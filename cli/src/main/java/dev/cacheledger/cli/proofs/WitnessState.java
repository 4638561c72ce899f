package dev.cacheledger.cli.proofs;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.cacheledger.api.Json;
import dev.cacheledger.files.Folders;
import dev.cacheledger.files.TextFiles;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.trust.LogKey;
import dev.cacheledger.trust.TreeHead;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What a witness has seen. Its file is JSON.
 *
 * @param checkpoints the latest of each partition, as they were signed
 */
public record WitnessState(String key, List<String> checkpoints) {
    /** A file that cannot be believed is an error, and is never replaced: that would forget what it proves. */
    public static WitnessState read(Path file) {
        try {
            WitnessState state = Json.MAPPER.readValue(TextFiles.read(file), WitnessState.class);
            if (state != null
                    && state.key != null
                    && state.checkpoints != null
                    && state.checkpoints.stream()
                            .allMatch(note ->
                                    note != null && state.logKey().open(note).isPresent())) {
                return state;
            }
        } catch (JsonProcessingException e) {
            // It is reported below.
        }
        throw new BadInput(file.toString(), "is damaged, or is not a witness's state; restore it from a copy");
    }

    public LogKey logKey() {
        return LogKey.parse("key", key);
    }

    /** Empty if it has not seen the partition. */
    public Optional<TreeHead> head(int partition) {
        return partition >= 0 && partition < checkpoints.size()
                ? logKey().open(checkpoints.get(partition))
                : Optional.empty();
    }

    /** The file is replaced whole or not at all. */
    static void write(Path file, Object document) throws IOException {
        Folders.writePrivately(
                file, Json.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsBytes(document));
    }
}

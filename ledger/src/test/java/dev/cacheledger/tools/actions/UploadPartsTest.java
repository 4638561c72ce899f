package dev.cacheledger.tools.actions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.blob.FolderShelf;
import dev.cacheledger.blob.Shelf;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UploadPartsTest {
    @Test
    void aSweepDeletesOnlyWhatCanNoLongerBeFinished(@TempDir Path folder) throws IOException {
        Shelf shelf = new FolderShelf(folder);
        UploadParts parts = new UploadParts(shelf);
        Instant now = Instant.now();
        for (Instant granted : List.of(now.minus(UploadParts.LONGEST_UPLOAD).minusSeconds(1), now)) {
            parts.put(
                    new Reservation(Namespace.DEFAULT, new CacheKey("k", "v"), new KeyId("a".repeat(64)), 1, granted),
                    UploadParts.at(0),
                    out -> out.write(1));
        }
        Files.createFile(folder.resolve("parts/left-by-a-crash" + FolderShelf.DRAFT));

        parts.sweep(now);
        assertThat(shelf.list("parts")).hasSize(2);
        parts.sweep(now);
        assertThat(shelf.list("parts"))
                .singleElement()
                .matches(item -> item.name().startsWith(now.toEpochMilli() + "-"));
    }
}

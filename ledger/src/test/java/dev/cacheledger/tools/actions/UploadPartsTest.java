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
    void aSweepDeletesWhatIsLateTooLargeOrIdle(@TempDir Path folder) throws IOException {
        Shelf shelf = new FolderShelf(folder);
        UploadParts parts = new UploadParts(shelf);
        Instant now = Instant.now();
        Reservation late = reservation(1, now.minus(UploadParts.LONGEST_UPLOAD).minusSeconds(1));
        Reservation large = reservation(2, now);
        Reservation idle = reservation(3, now);
        Reservation busy = reservation(4, now);
        int offset = 0;
        for (Reservation upload : List.of(late, large, large, large, idle, busy)) {
            parts.put(upload, UploadParts.at(offset++), out -> out.write(1));
        }
        Files.createFile(folder.resolve("parts/left-by-a-crash" + FolderShelf.DRAFT));

        parts.sweep(now, 2);
        assertThat(shelf.list("parts")).as("the idle, the busy and the draft").hasSize(3);
        parts.put(busy, UploadParts.at(0), out -> out.write(1));
        parts.sweep(now, 2);
        assertThat(shelf.list("parts")).hasSize(2).allMatch(item -> item.name().contains("-4-"));
    }

    private static Reservation reservation(long lease, Instant granted) {
        return new Reservation(Namespace.DEFAULT, new CacheKey("k", "v"), new KeyId("a".repeat(64)), lease, granted);
    }
}

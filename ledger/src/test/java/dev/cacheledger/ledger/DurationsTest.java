package dev.cacheledger.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DurationsTest {
    @Test
    void theLatestMissesAreTimedHoweverManyWereNeverFollowedByAnUpload() {
        Durations durations = new Durations();
        Author job = new Author("ci", "run-1", null);
        List<Key> keys = IntStream.range(0, 150_000)
                .mapToObj(i -> Key.of(Namespace.DEFAULT, "k" + i))
                .toList();
        keys.forEach(key -> durations.missed(job, key.id()));
        Content content = Content.blob(Digest.of(new byte[1]), 1);

        assertThat(keys.stream()
                        .filter(key -> Durations.of(durations
                                        .stamp(new Insert(key, content, Terms.DEFAULT), job)
                                        .content())
                                != null)
                        .toList())
                .isEqualTo(keys.subList(50_000, keys.size()));
    }
}

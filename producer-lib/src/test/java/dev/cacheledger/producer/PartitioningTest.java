package dev.cacheledger.producer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.kafka.clients.producer.internals.BuiltInPartitioner;

class PartitioningTest {
    @Property(seed = "6")
    void aKeysPartitionIsTheOneThatKafkasDefaultPartitionerPicks(
            @ForAll long n, @ForAll @IntRange(min = 1, max = 64) int partitions) {
        KeyId id = Key.of(Namespace.DEFAULT, "k" + n).id();
        assertThat(id.partition(partitions))
                .isEqualTo(BuiltInPartitioner.partitionForKey(id.hex().getBytes(US_ASCII), partitions));
    }
}

package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.Appended;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.ReadContent;
import dev.cacheledger.query.ReadEntry;
import dev.cacheledger.query.ReadReceipt;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Puts queries to the partition of a key, or to all of them. */
public final class State {
    private final Partitions partitions;

    public State(Partitions partitions) {
        this.partitions = partitions;
    }

    public <R> Future<R> ask(KeyId id, Query<R> query) {
        return Futures.here(partitions.ask(id.partition(partitions.count()), query));
    }

    /** The answers, in the order of the partitions. */
    public <R> Future<List<R>> askAll(Query<R> query) {
        return Futures.all(IntStream.range(0, partitions.count())
                .mapToObj(partition -> Futures.here(partitions.ask(partition, query)))
                .toList());
    }

    Future<Optional<Entry>> entry(Namespace namespace, KeyId id) {
        return ask(id, new ReadEntry(namespace, id, null));
    }

    Future<Content> content(Entry entry, Claim claim) {
        Content atHand = entry.contentOf(claim);
        Key key = entry.key();
        return atHand != null
                ? succeededFuture(atHand)
                : ask(
                        key.id(),
                        new ReadContent(
                                key.namespace(), key.id(), claim.latest().sequence()));
    }

    /** Waits until an appended event is applied on each of its partitions. */
    Future<Receipt> receipt(Event event, Appended appended) {
        ReadReceipt query = new ReadReceipt(Receipt.identityOf(event));
        return Futures.all(appended.offsets().entrySet().stream()
                        .map(at -> Futures.here(partitions.askAfter(at.getKey(), at.getValue(), query)))
                        .toList())
                .map(receipts ->
                        receipts.get(0).orElseThrow(() -> new IllegalStateException("the fold skipped " + event)));
    }
}

package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.event.Content;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.Appended;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Position;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.ReadContent;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.ReadEntry;
import dev.cacheledger.query.StateQuery;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.state.Cursor;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts queries to the partition of a key, or to all of them. */
public record StateReader(Partitions partitions) {

    public <R> Future<R> ask(KeyId id, Query<R> query) {
        return ask(id.partition(partitions.count()), query);
    }

    public <R> Future<R> ask(int partition, Query<R> query) {
        return Futures.here(partitions.ask(partition, Position.End.CURRENT, query));
    }

    /** The answers, in the order of the partitions. */
    public <R> Future<List<R>> askAll(Query<R> query) {
        return askEach(partition -> query);
    }

    /** A range selector, which has no id, is on every partition, so the first stands for them all. */
    public int partitionOf(@Nullable KeyId id) {
        return id == null ? 0 : id.partition(partitions.count());
    }

    public <R> Future<List<R>> askEach(IntFunction<Query<R>> query) {
        return Futures.all(IntStream.range(0, partitions.count())
                .mapToObj(partition -> ask(partition, query.apply(partition)))
                .toList());
    }

    /** The time before which history is gone, if any is. */
    public Future<Optional<Instant>> horizon() {
        return askAll(new ReadCursor()).map(Cursor::horizonOf);
    }

    Future<Optional<Entry>> entry(Namespace namespace, KeyId id) {
        return ask(id, new ReadEntry(namespace, id, null));
    }

    /** May lack the writes of the last moment. */
    Future<Optional<Entry>> recentEntry(Namespace namespace, KeyId id) {
        return Futures.here(partitions.ask(partitionOf(id), Position.End.RECENT, new ReadEntry(namespace, id, null)));
    }

    Future<Optional<Content>> content(Resolution.Found found) {
        return content(found.source(), found.winner().claim());
    }

    /** Empty if the claim has been forgotten since its entry was read. */
    Future<Optional<Content>> content(Entry entry, Claim claim) {
        Content atHand = entry.contentOf(claim);
        Key key = entry.key();
        return atHand != null
                ? succeededFuture(Optional.of(atHand))
                : ask(
                        key.id(),
                        new ReadContent(
                                key.namespace(), key.id(), claim.latest().sequence()));
    }

    /** The answers of the partitions that were appended to, once each has applied that. */
    <R> CompletableFuture<List<R>> askAfter(Appended appended, StateQuery<R> query) {
        List<CompletableFuture<R>> answers = appended.offsets().entrySet().stream()
                .map(at -> partitions.ask(at.getKey(), new Position.Through(at.getValue()), query))
                .toList();
        return CompletableFuture.allOf(answers.toArray(CompletableFuture<?>[]::new))
                .thenApply(
                        unused -> answers.stream().map(CompletableFuture::join).toList());
    }
}

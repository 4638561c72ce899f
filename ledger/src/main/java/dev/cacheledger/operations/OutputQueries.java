package dev.cacheledger.operations;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.EntryOutputs;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.rules.RankedClaim;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.tools.ArchiveFormat;
import dev.cacheledger.tools.CcacheCache;
import dev.cacheledger.tools.OutputList;
import dev.cacheledger.tools.TarOutputs;
import dev.cacheledger.tools.bazel.ActionCache;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;

/** Says which files an entry's values stand for, and on which they disagree. */
public record OutputQueries(Ledger ledger, ActionCache actions) {
    private static final int MAX_VALUES = 8;
    private static final int MAX_SHOWN = 1000;
    /** A value is described even if it has expired, or too few writers claim it. */
    private static final LookupOptions LENIENT = new LookupOptions(Map.of(), null, 1L, false, true, null, null);

    private record Listed(Digest value, OutputList list) {}

    public Future<EntryOutputs> outputs(Permit.Read permit, KeyRef key) {
        Function<KeyId, LookupRequest> lookups = LENIENT.requests(permit, ledger.settings(permit.namespace()));
        return ledger.catalog()
                .idOf(permit.namespace(), key)
                .map(lookups)
                .compose(request -> ledger.inspect(request)
                        .compose(found -> Futures.each(valuesIn(found), 1, value -> list(permit, request, value))))
                .map(all -> compare(all.stream().flatMap(Optional::stream).toList()));
    }

    private static List<Digest> valuesIn(Resolution resolution) {
        return resolution.trace().claims().stream()
                .filter(RankedClaim::eligible)
                .map(ranked -> ranked.claim().digest())
                .distinct()
                .limit(MAX_VALUES)
                .toList();
    }

    private Future<Optional<Listed>> list(Permit.Read permit, LookupRequest request, Digest value) {
        return ledger.peek(
                        request,
                        candidate -> succeededFuture(candidate.claim().digest().equals(value)))
                .compose(result -> result instanceof Served served
                        ? list(permit, served).andThen(unused -> served.close())
                        : succeededFuture(Optional.empty()))
                .map(found -> found.map(list -> new Listed(value, list)));
    }

    private Future<Optional<OutputList>> list(Permit.Read permit, Served served) {
        Function<ArchiveFormat, Future<Optional<OutputList>>> tar =
                format -> ledger.blobs().blocking(() -> TarOutputs.of(format, served.value().stream()));
        return switch (served.resolution().source().key().parts().getOrDefault("tool", "")) {
            case "bazel" -> actions.outputs(permit, served);
            case "ccache" ->
                ledger.blobs()
                        .blocking(() -> CcacheCache.outputs(
                                served.value().stream(), served.content().size()));
            case "gradle", "nx" -> tar.apply(ArchiveFormat.GZIP);
            case "turbo" -> tar.apply(ArchiveFormat.ZSTD);
            default -> succeededFuture(Optional.empty());
        };
    }

    private static EntryOutputs compare(List<Listed> values) {
        SortedMap<String, List<String>> hashes = new TreeMap<>();
        values.forEach(one -> one.list
                .outputs()
                .forEach(output -> hashes.computeIfAbsent(output.path(), unused -> new ArrayList<>())
                        .add(output.hash())));
        boolean complete = values.stream().allMatch(one -> one.list.complete());
        hashes.values()
                .removeIf(found -> Set.copyOf(found).size() == 1 && (found.size() >= values.size() || !complete));
        return new EntryOutputs(
                values.stream().map(OutputQueries::view).toList(),
                hashes.keySet().stream().limit(MAX_SHOWN).toList());
    }

    private static EntryOutputs.Value view(Listed one) {
        List<EntryOutputs.Output> all = one.list.outputs();
        return new EntryOutputs.Value(
                one.value,
                all.stream().mapToLong(EntryOutputs.Output::size).sum(),
                all.size(),
                all.subList(0, Math.min(MAX_SHOWN, all.size())),
                one.list.complete());
    }
}

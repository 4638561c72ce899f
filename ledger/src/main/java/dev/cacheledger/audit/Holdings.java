package dev.cacheledger.audit;

import dev.cacheledger.api.DiskUsage;
import dev.cacheledger.blob.Usage;
import dev.cacheledger.ledger.Costly;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.ReadHoldings;
import dev.cacheledger.state.KeyPlace;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts what each namespace and tool holds. */
public record Holdings(StateReader state, Costly<Usage> store) {

    /** A key's {@code tool} part is the user's text, so those of a namespace past this many are counted together. */
    private static final int MAX_TOOLS = 50;

    private static final int MAX_TOOL_CHARS = 64;

    /** The largest first. It reads every entry, and blocks. */
    public List<DiskUsage.OfNamespace> count() {
        Map<Namespace, Map<String, ReadHoldings.Holding>> held = new HashMap<>();
        for (int partition = 0; partition < state.partitions().count(); partition++) {
            KeyPlace after = null;
            do {
                ReadHoldings.Page page =
                        state.ask(partition, new ReadHoldings(after)).await();
                page.holdings()
                        .forEach(holding ->
                                add(held.computeIfAbsent(holding.namespace(), unused -> new HashMap<>()), holding));
                after = page.next();
            } while (after != null);
        }
        Map<Namespace, Long> blobs = Futures.here(store.get()).await().namespaces();
        blobs.keySet().forEach(namespace -> held.putIfAbsent(namespace, Map.of()));
        return held.entrySet().stream()
                .map(one -> describe(one.getKey(), blobs.getOrDefault(one.getKey(), 0L), one.getValue()))
                .sorted(Comparator.comparingLong(DiskUsage.OfNamespace::bytes).reversed())
                .toList();
    }

    private static void add(Map<String, ReadHoldings.Holding> tools, ReadHoldings.Holding holding) {
        String tool = holding.tool().isEmpty() ? "(none)" : holding.tool();
        boolean named = tools.containsKey(tool) || (tools.size() < MAX_TOOLS && tool.length() <= MAX_TOOL_CHARS);
        tools.merge(named ? tool : "(others)", holding, ReadHoldings.Holding::plus);
    }

    private static DiskUsage.OfNamespace describe(Namespace name, long blobs, Map<String, ReadHoldings.Holding> tools) {
        return new DiskUsage.OfNamespace(
                name,
                blobs
                        + tools.values().stream()
                                .mapToLong(ReadHoldings.Holding::inlineBytes)
                                .sum(),
                blobs,
                tools.values().stream().mapToLong(ReadHoldings.Holding::entries).sum(),
                tools.entrySet().stream()
                        .map(tool -> new DiskUsage.OfTool(
                                tool.getKey(),
                                tool.getValue().inlineBytes() + tool.getValue().blobBytes(),
                                tool.getValue().entries()))
                        .sorted(Comparator.comparingLong(DiskUsage.OfTool::bytes)
                                .reversed())
                        .toList());
    }
}

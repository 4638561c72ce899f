package dev.cacheledger.protocol.v1;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.audit.Audit;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Resources;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.LeaseQueue;
import dev.cacheledger.ledger.Ledger;
import java.util.List;
import java.util.stream.Stream;

/** The whole native API. */
public final class NativeRoutes {
    private NativeRoutes() {}

    public static List<Route> of(Ledger ledger, Catalog catalog, LeaseQueue leases, Audit audit) {
        Describer describer = new Describer(ledger, catalog);
        byte[] openApi = Resources.read(NativeRoutes.class, "openapi.yaml");
        return Stream.of(
                        new ValueRoutes(ledger, catalog).routes(),
                        new EntryRoutes(ledger, catalog, describer).routes(),
                        new InvalidationRoutes(ledger, catalog, describer, audit).routes(),
                        new AuditRoutes(catalog, audit).routes(),
                        new NamespaceRoutes(catalog, audit).routes(),
                        new CurationRoutes(ledger, catalog).routes(),
                        new LeaseRoutes(leases).routes(),
                        List.of(Route.get(
                                "/openapi.yaml",
                                call -> succeededFuture(Reply.bytes(200, "application/yaml", openApi)))))
                .flatMap(List::stream)
                .toList();
    }
}

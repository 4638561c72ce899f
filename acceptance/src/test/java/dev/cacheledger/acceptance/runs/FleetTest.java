package dev.cacheledger.acceptance.runs;

import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.TestNode;

/** Jobs of a fleet that shares one token, in a namespace of their own. */
abstract class FleetTest {
    final TestNode node = Guarded.node();
    final String ns = TestNode.newNamespace();
    final String api = "/v1/ns/" + ns;
    final Http admin = node.http().bearing(Guarded.token("admin"));
    final Cli cli = node.cli(ns).with("CACHELEDGER_TOKEN", Guarded.token("admin"));

    /** A job on the runner of the same name. */
    Http job(String run) {
        return node.http()
                .bearing(node.http()
                        .bearing(Guarded.token("writer"))
                        .post("/v1/sessions", "{'run': '" + run + "', 'labels': {'runner': '" + run + "'}}")
                        .at("/token"));
    }

    /** {@code key} may be followed by more parameters. */
    String value(String key) {
        return api + "/value?part.key=" + key;
    }
}

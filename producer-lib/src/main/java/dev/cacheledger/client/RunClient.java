package dev.cacheledger.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.Cascade;
import dev.cacheledger.api.Preview;
import dev.cacheledger.api.RunGraph;
import dev.cacheledger.api.RunLines;
import dev.cacheledger.api.RunView;
import dev.cacheledger.api.SessionRequest;
import dev.cacheledger.api.SessionView;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Text;
import java.net.URLEncoder;
import java.util.Map;
import java.util.stream.Stream;

/** The calls about CI jobs: their sessions, what they did, and how far a bad value spread among them. */
@Internal
public record RunClient(LedgerClient client) {
    private static final int PAGE = 1000;

    /** The client's token may be an OIDC ID token. */
    public SessionView startSession(SessionRequest request) {
        return client.transport().call(Transport.Request.post("/v1/sessions", request), SessionView.class);
    }

    /** Those that have these labels, newest first. */
    public Stream<RunView> runs(Map<String, String> labels) {
        return Pages.stream(
                next -> client.get(
                        "runs", new QueryString().addAll("label.", labels).add("next", next), RunView.Page.class),
                RunView.Page::runs,
                RunView.Page::next);
    }

    public RunView run(String run) {
        return client.get(pathOf(run), new QueryString(), RunView.class);
    }

    public RunGraph graph(String run) {
        return client.get(pathOf(run) + "/graph", new QueryString(), RunGraph.class);
    }

    public Stream<RunLines.Hit> hits(String run) {
        return Pages.stream(pages(run, "/hits", RunLines.Hits.class), RunLines.Hits::hits, RunLines.Hits::next);
    }

    public Stream<RunLines.Miss> misses(String run) {
        return Pages.stream(
                pages(run, "/misses", RunLines.Misses.class), RunLines.Misses::misses, RunLines.Misses::next);
    }

    public Stream<RunLines.Write> writes(String run) {
        return Pages.stream(
                pages(run, "/writes", RunLines.Writes.class), RunLines.Writes::writes, RunLines.Writes::next);
    }

    public Stream<RunLines.Target> targets(String run) {
        return Pages.stream(
                pages(run, "/targets", RunLines.Targets.class), RunLines.Targets::targets, RunLines.Targets::next);
    }

    /** Changes nothing. */
    public Preview previewCascade(Invalidation invalidation) {
        return client.post("invalidations", invalidation.cascadeRequest(true), Preview.class);
    }

    public Cascade cascade(Invalidation invalidation) {
        return client.post("invalidations", invalidation.cascadeRequest(false), Cascade.class);
    }

    private <P> Pages.Fetch<P> pages(String run, String list, Class<P> type) {
        return next -> client.get(
                pathOf(run) + list, new QueryString().add("next", next).add("limit", PAGE), type);
    }

    private static String pathOf(String run) {
        return "runs/"
                + URLEncoder.encode(Text.checkIdentifier("run", run), UTF_8).replace("+", "%20");
    }
}

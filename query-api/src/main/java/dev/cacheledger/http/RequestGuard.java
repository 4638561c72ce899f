package dev.cacheledger.http;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Authenticator;
import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Denied;
import dev.cacheledger.model.Text;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds out who sent a request, and turns away what a web page could have made a browser send. */
record RequestGuard(Authenticator authenticator, ListenSettings listening) {
    private static final Pattern LOOPBACK_HOST = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");

    Future<Caller> admit(HttpServerRequest request, boolean isPublic) {
        return authenticator.authenticate(new HttpCredentials(request)).map(caller -> {
            if (!isPublic) {
                caller.requireKnown();
            }
            checkNotFromAnotherSite(request, isPublic, caller);
            return caller;
        });
    }

    /** The host and port that a request names, in whichever way its version of HTTP does. */
    static @Nullable String hostOf(HttpServerRequest request) {
        return request.version() == HttpVersion.HTTP_2
                ? Objects.toString(request.authority(), null)
                : request.getHeader(HttpHeaders.HOST);
    }

    /** A page can aim a request at loopback, or have its own name resolve there. Either shows in these headers. */
    private void checkNotFromAnotherSite(HttpServerRequest request, boolean isPublic, Caller caller) {
        boolean open = caller.proof() == Caller.Proof.NOT_NEEDED;
        boolean tokenless = open || (!caller.identified() && !isPublic);
        String host = hostOf(request);
        PublicUrl publicUrl = listening.publicUrl();
        if (tokenless
                && listening.isLoopback()
                && host != null
                && !LOOPBACK_HOST.matcher(host).matches()
                && (publicUrl == null || !publicUrl.isHost(host))) {
            throw new Denied(
                    open ? Denied.Kind.FORBIDDEN : Denied.Kind.NO_TOKEN,
                    "without a token, this server answers only to localhost and its publicUrl, and not to "
                            + Text.quote(host));
        }
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        // A proxy may have rewritten Host, but then the browser's own verdict holds.
        boolean own = origin == null
                || origin.equals("http://" + host)
                || origin.equals("https://" + host)
                || (publicUrl != null && publicUrl.isOrigin(origin))
                || (!open && "same-origin".equals(request.getHeader("Sec-Fetch-Site")));
        if (!own) {
            throw new Denied(
                    Denied.Kind.FORBIDDEN,
                    "requests from other sites are refused, and this one is from " + Text.quote(requireNonNull(origin))
                            + "; behind a proxy, set publicUrl");
        }
    }
}

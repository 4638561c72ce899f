package dev.cacheledger.http;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Caller;
import dev.cacheledger.access.CallerDirectory;
import dev.cacheledger.access.Denied;
import dev.cacheledger.access.Identity;
import dev.cacheledger.access.Permissions;
import dev.cacheledger.api.Headers;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.jspecify.annotations.Nullable;

/** Finds out who sent a request, and turns away what a web page could have made a browser send. */
public final class RequestGuard {
    private static final Pattern LOOPBACK_HOST = Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[::1])(:\\d+)?");

    private final Supplier<CallerDirectory> directory;
    private final boolean loopback;

    /** {@code directory} is asked for each request, so that tokens can change while the server runs. */
    public RequestGuard(Supplier<CallerDirectory> directory, boolean loopback) {
        this.directory = directory;
        this.loopback = loopback;
    }

    Caller admit(HttpServerRequest request, Permissions.Need need, @Nullable String namespace) {
        CallerDirectory known = directory.get();
        Caller caller = identify(request, known, need);
        checkNotFromAnotherSite(
                request, known.isOpen(), known.isOpen() || (!caller.identified() && need != Permissions.Need.NOTHING));
        need.check(caller, namespace == null ? null : new Namespace(namespace));
        return caller;
    }

    private static Caller identify(HttpServerRequest request, CallerDirectory known, Permissions.Need need) {
        Credentials credentials = Credentials.of(request.getHeader(HttpHeaders.AUTHORIZATION));
        String run = text(request, Headers.RUN);
        if (known.isOpen()) {
            String writer = text(request, Headers.WRITER);
            return known.stranger(writer != null ? writer : credentials.user(), run);
        }
        String secret = credentials.secret();
        Optional<Identity> identity = secret != null ? known.withToken(secret) : byCertificate(request, known);
        // A wrong token is refused even where none is needed for reading, or its owner would never find out.
        if (secret != null && identity.isEmpty() && need != Permissions.Need.NOTHING) {
            throw new Denied(Denied.Kind.UNKNOWN_TOKEN, "the token is not known to this server");
        }
        return identity.map(found -> known.caller(found, run)).orElseGet(() -> known.stranger(null, run));
    }

    private static Optional<Identity> byCertificate(HttpServerRequest request, CallerDirectory known) {
        try {
            return request.isSSL()
                    ? known.withSubject(
                            ((X509Certificate) request.sslSession().getPeerCertificates()[0]).getSubjectX500Principal())
                    : Optional.empty();
        } catch (SSLPeerUnverifiedException noCertificate) {
            return Optional.empty();
        }
    }

    /** A page can aim a request at loopback, or have its own name resolve there. Either shows in these headers. */
    private void checkNotFromAnotherSite(HttpServerRequest request, boolean open, boolean tokenless) {
        String host = request.getHeader(HttpHeaders.HOST);
        if (tokenless
                && loopback
                && host != null
                && !LOOPBACK_HOST.matcher(host).matches()) {
            throw new Denied(
                    open ? Denied.Kind.FORBIDDEN : Denied.Kind.NO_TOKEN,
                    "without a token, this server answers only to localhost, and not to " + Text.quote(host));
        }
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        // A proxy may have rewritten Host, but then the browser's own verdict holds.
        boolean own = origin == null
                || origin.equals("http://" + host)
                || origin.equals("https://" + host)
                || (!open && "same-origin".equals(request.getHeader("Sec-Fetch-Site")));
        if (!own) {
            throw new Denied(
                    Denied.Kind.FORBIDDEN,
                    "requests from other sites are refused, and this one is from "
                            + Text.quote(requireNonNull(origin)));
        }
    }

    private static @Nullable String text(HttpServerRequest request, String name) {
        String raw = request.getHeader(name);
        return raw == null || raw.isEmpty() ? null : Percent.decodeHeader(name, raw);
    }
}

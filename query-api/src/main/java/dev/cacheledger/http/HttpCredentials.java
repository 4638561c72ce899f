package dev.cacheledger.http;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Authenticator;
import dev.cacheledger.api.Headers;
import dev.cacheledger.api.RuntimeToken;
import dev.cacheledger.model.BadInput;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.nio.ByteBuffer;
import java.security.cert.X509Certificate;
import java.util.Base64;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/** What a request's headers and its TLS session say of its sender. */
final class HttpCredentials implements Authenticator.Credentials {
    private final HttpServerRequest request;
    private String user = "";
    private String token = "";

    HttpCredentials(HttpServerRequest request) {
        this.request = request;
        String header = requireNonNullElse(request.getHeader(HttpHeaders.AUTHORIZATION), "");
        if (header.regionMatches(true, 0, "Bearer ", 0, 7)) {
            token = RuntimeToken.unwrap(header.substring(7).strip());
        } else if (header.regionMatches(true, 0, "Basic ", 0, 6)) {
            String[] pair = decodeBasic(header.substring(6).strip()).split(":", 2);
            user = pair[0];
            token = pair.length > 1 ? pair[1] : "";
        }
    }

    @Override
    public @Nullable String token() {
        return token.isEmpty() ? null : token;
    }

    @Override
    public @Nullable X500Principal certificateSubject() {
        try {
            return request.isSSL()
                    ? ((X509Certificate) request.sslSession().getPeerCertificates()[0]).getSubjectX500Principal()
                    : null;
        } catch (SSLPeerUnverifiedException noCertificate) {
            return null;
        }
    }

    @Override
    public @Nullable String claimedName() {
        String writer = text(Headers.WRITER);
        return writer != null || user.isEmpty() ? writer : user;
    }

    @Override
    public @Nullable String run() {
        return text(Headers.RUN);
    }

    private @Nullable String text(String name) {
        String raw = request.getHeader(name);
        return raw == null || raw.isEmpty() ? null : Percent.decodeHeader(name, raw);
    }

    private static String decodeBasic(String base64) {
        try {
            return Percent.utf8(
                    "Authorization", ByteBuffer.wrap(Base64.getDecoder().decode(base64)));
        } catch (IllegalArgumentException e) {
            throw new BadInput("Authorization", "is not valid Basic credentials");
        }
    }
}

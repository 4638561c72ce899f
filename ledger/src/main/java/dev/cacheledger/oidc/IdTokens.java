package dev.cacheledger.oidc;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.BadJWTException;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import dev.cacheledger.access.Denied;
import dev.cacheledger.access.IdentityProviders;
import dev.cacheledger.access.IdentityProviders.Job;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.model.Text;
import io.vertx.core.Future;
import java.text.ParseException;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Verifies ID tokens. It fetches only from issuers that the configuration names, and no message of its quotes a token. */
public final class IdTokens implements IdentityProviders {
    private static final int CLOCK_SKEW_SECONDS = 30;
    /** What a refusal shows of a token that no rule matches. */
    private static final List<String> TELLING_CLAIMS =
            List.of("sub", "repository_id", "project_id", "ref", "event_name", "pipeline_source");

    private final Map<String, IssuerKeys> keys = new ConcurrentHashMap<>();
    private final Supplier<List<Issuer>> issuers;
    private final InstantSource clock;

    /** {@code issuers} are those of the latest configuration, and {@code clock} ages their keys. */
    public IdTokens(Supplier<List<Issuer>> issuers, InstantSource clock) {
        this.issuers = issuers;
        this.clock = clock;
    }

    /** Fails with {@link Unavailable} while the issuer's keys cannot be had. */
    @Override
    public Future<Job> verify(String token) {
        return Futures.here(identify(token));
    }

    CompletableFuture<Job> identify(String token) {
        try {
            SignedJWT jwt = SignedJWT.parse(token);
            Issuer issuer = issuerOf(jwt.getJWTClaimsSet());
            if (!jwt.getHeader().getAlgorithm().getName().equals(issuer.algorithm())) {
                throw refused("its algorithm is not " + issuer.algorithm());
            }
            return keys.computeIfAbsent(issuer.url(), url -> new IssuerKeys(url, clock))
                    .including(jwt.getHeader().getKeyID())
                    .thenApply(found -> admit(issuer, check(jwt, issuer, found)));
        } catch (ParseException e) {
            return CompletableFuture.failedFuture(refused("it is not a signed JWT"));
        } catch (Denied e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    private Issuer issuerOf(JWTClaimsSet unverified) {
        List<Issuer> named = issuers.get().stream()
                .filter(one -> one.url().equals(unverified.getIssuer()))
                .toList();
        return named.stream()
                .filter(one -> unverified.getAudience().contains(one.audience()))
                .findFirst()
                .orElseThrow(() -> refused(
                        named.isEmpty()
                                ? "its issuer, " + Text.quote(String.valueOf(unverified.getIssuer()))
                                        + ", is not one that this server trusts"
                                : "its audience is not "
                                        + Text.quote(named.get(0).audience())));
    }

    private static Claims check(SignedJWT jwt, Issuer issuer, JWKSet keys) {
        DefaultJWTClaimsVerifier<SecurityContext> claims = new DefaultJWTClaimsVerifier<>(
                issuer.audience(),
                new JWTClaimsSet.Builder().issuer(issuer.url()).build(),
                Set.of("exp"));
        claims.setMaxClockSkew(CLOCK_SKEW_SECONDS);
        DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();
        processor.setJWSKeySelector(
                new JWSVerificationKeySelector<>(JWSAlgorithm.parse(issuer.algorithm()), new ImmutableJWKSet<>(keys)));
        processor.setJWTClaimsSetVerifier(claims);
        try {
            JWTClaimsSet verified = processor.process(jwt, null);
            if (verified.getExpirationTime() == null) {
                throw refused("it has no expiry");
            }
            return new Claims(verified.getClaims());
        } catch (BadJWTException e) {
            throw refused("it has expired, has no expiry, or is not valid yet");
        } catch (BadJOSEException | JOSEException e) {
            throw refused("it is not signed by a key of its issuer");
        }
    }

    private static Job admit(Issuer issuer, Claims claims) {
        return issuer.admit(claims)
                .orElseThrow(() -> new Denied(
                        Denied.Kind.FORBIDDEN,
                        TELLING_CLAIMS.stream()
                                .flatMap(name -> Stream.ofNullable(claims.text(name))
                                        .map(value -> " " + name + "=" + Text.quote(value)))
                                .collect(Collectors.joining("", "no rule matches the ID token:", ""))));
    }

    private static Denied refused(String why) {
        return new Denied(Denied.Kind.UNKNOWN_TOKEN, "the ID token is refused, since " + why);
    }
}

package dev.cacheledger.config;

import dev.cacheledger.files.PemFiles;
import dev.cacheledger.files.TextFiles;
import dev.cacheledger.http.Tls;
import dev.cacheledger.trust.Pem;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The files of a node's certificates, which may be replaced while it runs. For one thread. */
public final class TlsFiles {
    private final Path certificate;
    private final Path key;
    private final List<Path> clientAuthorities;
    private List<String> texts = List.of();

    public TlsFiles(Path certificate, Path key, @Nullable Path clientAuthorities) {
        this.certificate = certificate;
        this.key = key;
        this.clientAuthorities = Stream.ofNullable(clientAuthorities).toList();
    }

    /** Empty if the files are as they were at the last call that gave something. Throws {@link BadInput} if they cannot be used. */
    public Optional<Tls> readIfChanged() {
        List<String> now = Stream.concat(Stream.of(certificate, key), clientAuthorities.stream())
                .map(TextFiles::read)
                .toList();
        if (now.equals(texts)) {
            return Optional.empty();
        }
        List<X509Certificate> chain = PemFiles.certificates(List.of(certificate));
        List<X509Certificate> clients = PemFiles.certificates(clientAuthorities);
        Tls tls = new Tls(
                Pem.keyManagers(PemFiles.key(key), chain),
                clients.isEmpty() ? null : Pem.trustManagers(clients),
                // Another node's certificate is trusted if it is this one, or from an authority in its chain or among
                // the clients'.
                Pem.trustManagers(
                        Stream.concat(chain.stream(), clients.stream()).toList()),
                chain.get(0).getNotAfter().toInstant());
        texts = now;
        return Optional.of(tls);
    }
}

package dev.cacheledger.cli.serve;

import dev.cacheledger.access.CallerDirectory;
import dev.cacheledger.files.PemFiles;
import dev.cacheledger.http.ListenSettings;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import dev.cacheledger.trust.Pem;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a server listens, and with what protection. */
final class ListenOptions {
    @Option(
            names = "--host",
            order = 2,
            paramLabel = "ADDRESS",
            description = "Default: 127.0.0.1. Beyond loopback, tokens must be configured.")
    private String host = "127.0.0.1";

    @Option(
            names = "--insecure",
            order = 20,
            description = "Listen beyond loopback with no tokens, so that anyone there can do anything.")
    private boolean insecure;

    @Option(
            names = "--tls-cert",
            order = 21,
            paramLabel = "PEM",
            description = "Serve HTTPS with this certificate chain.")
    private @Nullable Path certificate;

    @Option(names = "--tls-key", order = 22, paramLabel = "PEM", description = "Its private key.")
    private @Nullable Path key;

    @Option(
            names = "--tls-client-ca",
            order = 23,
            paramLabel = "PEM",
            description = "Accept client certificates from these authorities as identities.")
    private @Nullable Path clientAuthorities;

    ListenSettings resolve(int port, CallerDirectory directory) {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw new BadInput("--host", Text.quote(host) + " is not an address, or a name that this machine knows");
        }
        KeyManagerFactory keys = PemFiles.identity("--tls-cert and --tls-key", certificate, key);
        if (keys == null && clientAuthorities != null) {
            throw new BadInput("--tls-client-ca", "needs --tls-cert and --tls-key");
        }
        ListenSettings listening = new ListenSettings(address, keys, PemFiles.authorities(clientAuthorities));
        if (!listening.isLoopback() && directory.isOpen() && !insecure) {
            throw new BadInput(
                    "--host",
                    "anyone who can reach " + host
                            + " could write to the cache; configure tokens (see `cacheledger token`), or pass --insecure");
        }
        return listening;
    }

    /** Other nodes' certificates are trusted if they are this one, or from an authority in its chain or among the clients'. */
    @Nullable
    TrustManagerFactory peerTrust() {
        List<Path> files = Stream.of(certificate, clientAuthorities)
                .filter(Objects::nonNull)
                .toList();
        return files.isEmpty() ? null : Pem.trustManagers(PemFiles.certificates(files));
    }
}

package dev.cacheledger.cli.serve;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.config.LiveConfig;
import dev.cacheledger.config.TlsFiles;
import dev.cacheledger.http.ListenSettings;
import dev.cacheledger.http.PublicUrl;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.net.InetSocketAddress;
import java.nio.file.Path;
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
            description =
                    "Listen beyond loopback, or behind a proxy, with no tokens, so that anyone there can do anything.")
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

    @Nullable
    TlsFiles certificates() {
        if ((certificate == null) != (key == null)) {
            throw new BadInput("--tls-cert and --tls-key", "give both or neither");
        } else if (certificate == null && clientAuthorities != null) {
            throw new BadInput("--tls-client-ca", "needs --tls-cert and --tls-key");
        }
        return certificate == null ? null : new TlsFiles(certificate, requireNonNull(key), clientAuthorities);
    }

    ListenSettings resolve(int port, @Nullable TlsFiles certificates, LiveConfig live) {
        InetSocketAddress address = new InetSocketAddress(host, port);
        if (address.isUnresolved()) {
            throw new BadInput("--host", Text.quote(host) + " is not an address, or a name that this machine knows");
        }
        PublicUrl proxy = live.atStart().proxy();
        ListenSettings listening = new ListenSettings(
                address,
                certificates == null ? null : certificates.readIfChanged().orElseThrow(),
                proxy);
        if ((!listening.isLoopback() || proxy != null) && live.directory().isOpen() && !insecure) {
            throw new BadInput(
                    proxy == null ? "--host" : "publicUrl",
                    "anyone who can reach " + (proxy == null ? host : proxy)
                            + " could write to the cache; configure tokens (see `cacheledger token`), or pass --insecure");
        }
        return listening;
    }
}

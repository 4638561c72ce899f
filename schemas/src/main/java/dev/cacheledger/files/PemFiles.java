package dev.cacheledger.files;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.trust.Pem;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Certificates and keys from files. */
public final class PemFiles {
    private PemFiles() {}

    public static List<X509Certificate> certificates(List<Path> files) {
        return files.stream()
                .flatMap(file -> Pem.certificates(file.toString(), TextFiles.read(file)).stream())
                .toList();
    }

    public static PrivateKey key(Path file) {
        return Pem.privateKey(file.toString(), TextFiles.read(file));
    }

    /** Null if neither file is given. */
    private static @Nullable KeyManagerFactory identity(@Nullable Path certificate, @Nullable Path key) {
        if ((certificate == null) != (key == null)) {
            throw new BadInput("CACHELEDGER_CERT and CACHELEDGER_KEY", "give both or neither");
        }
        return certificate == null || key == null
                ? null
                : Pem.keyManagers(key(key), certificates(List.of(certificate)));
    }

    private static @Nullable TrustManagerFactory authorities(@Nullable Path file) {
        return file == null ? null : Pem.trustManagers(certificates(List.of(file)));
    }

    public static SSLContext clientContext(@Nullable Path authorities, @Nullable Path certificate, @Nullable Path key) {
        KeyManagerFactory own = identity(certificate, key);
        TrustManagerFactory trusted = authorities(authorities);
        try {
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(
                    own == null ? null : own.getKeyManagers(),
                    trusted == null ? null : trusted.getTrustManagers(),
                    null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM has no TLS", e);
        }
    }
}

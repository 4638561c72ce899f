package dev.cacheledger.trust;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.InvalidKeySpecException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.TrustManagerFactory;

/** Reads certificates and keys from PEM text. {@code name} is what an error calls the text; none quotes it. */
public final class Pem {
    private static final char[] NO_PASSWORD = {};

    private Pem() {}

    /** At least one. */
    public static List<X509Certificate> certificates(String name, String pem) {
        List<X509Certificate> certificates = blocks(name, pem, "CERTIFICATE").stream()
                .map(der -> certificate(name, der))
                .toList();
        if (certificates.isEmpty()) {
            throw new BadInput(name, "holds no PEM certificate");
        }
        return certificates;
    }

    /** An unencrypted RSA, EC or Ed25519 key in PKCS #8. */
    public static PrivateKey privateKey(String name, String pem) {
        List<byte[]> keys = blocks(name, pem, "PRIVATE KEY");
        if (keys.size() != 1) {
            throw new BadInput(
                    name, "must hold one unencrypted PKCS #8 key; `openssl pkey -in OLD -out NEW` converts others");
        }
        return Stream.of("RSA", "EC", "Ed25519")
                .flatMap(algorithm -> privateKey(algorithm, keys.get(0)).stream())
                .findFirst()
                .orElseThrow(() -> new BadInput(name, "is not an RSA, EC or Ed25519 key"));
    }

    /** For TLS: presents {@code chain}, which starts with the certificate of {@code key}. */
    public static KeyManagerFactory keyManagers(PrivateKey key, List<X509Certificate> chain) {
        Signer.checkPair(key, chain.get(0));
        try {
            KeyStore store = emptyStore();
            store.setKeyEntry("own", key, NO_PASSWORD, chain.toArray(X509Certificate[]::new));
            KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            factory.init(store, NO_PASSWORD);
            return factory;
        } catch (GeneralSecurityException | IOException e) {
            throw new BadInput("certificate", "cannot be used for TLS: " + e.getMessage());
        }
    }

    /** For TLS: trusts these authorities alone. */
    public static TrustManagerFactory trustManagers(List<X509Certificate> authorities) {
        try {
            KeyStore store = emptyStore();
            for (X509Certificate authority : authorities) {
                store.setCertificateEntry("authority" + store.size(), authority);
            }
            TrustManagerFactory factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            factory.init(store);
            return factory;
        } catch (GeneralSecurityException | IOException e) {
            throw new BadInput("certificate", "cannot be used for TLS: " + e.getMessage());
        }
    }

    static X509Certificate certificate(String name, byte[] der) {
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
        } catch (CertificateException e) {
            throw new BadInput(name, "holds a certificate that cannot be read");
        }
    }

    private static Optional<PrivateKey> privateKey(String algorithm, byte[] der) {
        try {
            return Optional.of(KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(der)));
        } catch (InvalidKeySpecException | NoSuchAlgorithmException ofAnotherKind) {
            return Optional.empty();
        }
    }

    private static List<byte[]> blocks(String name, String pem, String label) {
        return Pattern.compile("-----BEGIN " + label + "-----([^-]*)-----END " + label + "-----")
                .matcher(pem)
                .results()
                .map(block -> Bytes.fromBase64(name, block.group(1)).toArray())
                .toList();
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        return store;
    }
}

package dev.cacheledger.node;

import dev.cacheledger.model.BadInput;
import java.net.URI;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * How other nodes reach this one.
 *
 * @param trust for their certificates, or null for the JVM's own authorities
 */
public record AdvertisedAddress(URI url, @Nullable TrustManagerFactory trust) {
    public AdvertisedAddress {
        boolean http = "http".equals(url.getScheme()) || "https".equals(url.getScheme());
        if (!http
                || url.getHost() == null
                || url.getUserInfo() != null
                || url.getRawQuery() != null
                || !url.getRawPath().matches("/?")) {
            throw new BadInput("--advertise", "must look like http://HOST:PORT");
        }
    }

    String address() {
        return url.getHost() + ":"
                + (url.getPort() >= 0 ? url.getPort() : url.getScheme().equals("https") ? 443 : 80);
    }
}

package dev.cacheledger.node;

import dev.cacheledger.model.BadInput;
import java.net.URI;

/** How other nodes reach this one. */
public record AdvertisedAddress(URI url) {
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

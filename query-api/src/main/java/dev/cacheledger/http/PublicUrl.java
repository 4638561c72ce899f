package dev.cacheledger.http;

import dev.cacheledger.model.BadInput;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Set;
import java.util.regex.Pattern;

/** Where clients reach a server that is behind a proxy. It has no slash at its end. */
public record PublicUrl(URI url) {
    private static final Pattern FORM = Pattern.compile("https?://[\\w.:\\[\\]-]+(/[\\w~-][\\w.~-]*+)*+");

    /** What the server's own paths begin with. A prefix like one of these could not be told from it. */
    private static final Set<String> TAKEN = Set.of(
            "actions bazel ccache console dav env.sh gradle healthz hooks internal maven metrics nix nx openapi.yaml readyz registry shacache shadir triggers turbo twirp v1"
                    .split(" "));

    public PublicUrl {
        String first = url.getRawPath().replaceFirst("^/([^/]*).*", "$1");
        if (TAKEN.contains(first)) {
            throw new BadInput(
                    "publicUrl", "its path must not begin with /" + first + ", as one of the server's own does");
        }
    }

    public static PublicUrl parse(String text) {
        String trimmed = text.endsWith("/") ? text.substring(0, text.length() - 1) : text;
        try {
            URI url = new URI(trimmed);
            if (FORM.matcher(trimmed).matches() && url.getHost() != null && url.getPort() <= 65_535) {
                return new PublicUrl(url);
            }
        } catch (URISyntaxException e) {
            // Refused below, without the text, which may hold a password.
        }
        throw new BadInput("publicUrl", "must look like https://HOST[:PORT][/PATH], with no password or query in it");
    }

    /** Empty, or a path that begins with a slash. */
    String path() {
        return url.getRawPath();
    }

    /** The port is ignored, since many proxies drop it. */
    boolean isHost(String header) {
        return header.replaceFirst(":\\d+$", "").equalsIgnoreCase(url.getHost());
    }

    /** A browser leaves out the scheme's own port. */
    boolean isOrigin(String header) {
        boolean usual = url.getPort() < 0 || url.getPort() == (url.getScheme().equals("https") ? 443 : 80);
        return header.equalsIgnoreCase(url.getScheme() + "://" + url.getHost() + (usual ? "" : ":" + url.getPort()));
    }

    @Override
    public String toString() {
        return url.toString();
    }
}

package dev.cacheledger.cli.report;

import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Spells a repository's location for git and for hc, which each refuse some forms that the other takes. */
final class Spellings {
    private static final Pattern SCHEME = Pattern.compile("(?i)(?:git\\+)?([a-z]+://)");
    private static final Pattern SCP = Pattern.compile("(?<host>(?:[^/:\\[]|\\[[^/\\]]*])+):(?!//)(?<path>.+)");
    private static final Pattern LIKE_AN_SBOM = Pattern.compile("(?s).*(\\.spdx|(bom|\\.cdx)\\.(json|xml))");

    private Spellings() {}

    /** Git knows no {@code git+https}, and no scheme in capitals. */
    static String forGit(String location) {
        Matcher scheme = SCHEME.matcher(location);
        return scheme.lookingAt()
                ? scheme.group(1).toLowerCase(Locale.ROOT) + location.substring(scheme.end())
                : location;
    }

    /**
     * What to give hc for an absolute path or for a URL in git's spelling, in the order to try.
     *
     * <p>Hipcheck reads {@code host:path} as a local path, so it gets an SSH URL. A forge takes a relative path from
     * its root, and a plain SSH server from the user's home, and only trying tells which one a host is.
     */
    static List<String> forHipcheck(String location) {
        // Even with `-t repo`, hc refuses a name that ends like an SBOM's.
        String target = LIKE_AN_SBOM.matcher(location).matches() ? location + "/" : location;
        Matcher scp = SCP.matcher(target);
        if (!scp.matches()) {
            return List.of(target);
        }
        String root = "ssh://" + scp.group("host") + "/";
        String path = scp.group("path");
        if (path.startsWith("/")) {
            return List.of(root + path.substring(1));
        }
        return path.startsWith("~") ? List.of(root + path) : List.of(root + path, root + "~/" + path);
    }
}

package dev.cacheledger.model;

import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A repository's name, such as {@code example.com/acme/app}, which every spelling of its URL shares. It holds no
 * credentials, and no error here quotes the URL, which may.
 */
@Internal
public record Repo(String name) {
    private static final String HOST = "(?<host>\\w[\\w.-]*|\\[[0-9a-fA-F:.]+])";
    private static final String PORT = "(?::(?<port>[0-9]{1,5}))?";
    private static final String PATH = "(?<path>[^@?#\\\\\\s\\p{Cntrl}]+)";
    private static final Pattern URL = Pattern.compile(
            "(?i:https?|ssh|git|git\\+ssh|git\\+https)://(?:[^-/\\s][^/\\s]*@)?" + HOST + PORT + "/" + PATH);
    private static final Pattern NAME = Pattern.compile(HOST + PORT + "/" + PATH);
    private static final Pattern SCP = Pattern.compile("(?:\\w[\\w.-]*@)?" + HOST + "(?<port>):(?!:|//)" + PATH);

    private static final Set<String> USUAL_PORTS = Set.of("", "22", "80", "443", "9418");
    private static final Set<String> HOSTS_THAT_IGNORE_CASE = Set.of("github.com", "gitlab.com", "bitbucket.org");

    public Repo {
        Text.check("repo", name, Limits.PART_BYTES);
    }

    /** Reads an HTTP, SSH or git URL, {@code user@host:path}, or a name. */
    public static Repo parse(String field, String text) {
        return find(Text.check(field, text, Limits.PART_BYTES))
                .orElseThrow(() -> new BadInput(
                        field, "is not a repository's URL, like https://HOST/OWNER/NAME or git@HOST:OWNER/NAME"));
    }

    /** Like {@link #parse}, for text that may well be something else. */
    public static Optional<Repo> find(String text) {
        return text.length() > Limits.PART_BYTES
                ? Optional.empty()
                : Stream.of(URL, NAME, SCP)
                        .map(form -> form.matcher(text.strip()))
                        .filter(Matcher::matches)
                        .findFirst()
                        .flatMap(Repo::of);
    }

    private static Optional<Repo> of(Matcher url) {
        String host = url.group("host").toLowerCase(Locale.ROOT).replaceFirst("^(www\\.)+(?=.)", "");
        String port = requireNonNullElse(url.group("port"), "");
        String path =
                HOSTS_THAT_IGNORE_CASE.contains(host) ? url.group("path").toLowerCase(Locale.ROOT) : url.group("path");
        path = ("/" + path).replaceAll("/+", "/").replaceFirst("(?:/|\\.git)++$", "");
        return path.isEmpty() || path.matches(".*/\\.\\.?(/.*)?")
                ? Optional.empty()
                : Optional.of(new Repo(host + (USUAL_PORTS.contains(port) ? "" : ":" + port) + path));
    }

    /** Whether {@code text} is a whole commit id, in SHA-1 or SHA-256. The zeros of a missing ref are none. */
    public static boolean isCommit(String text) {
        return (text.length() == 40 || text.length() == 64) && Hex.isHex(text) && !text.matches("0+");
    }

    /** With the port, if that is not a usual one. */
    public String host() {
        return name.substring(0, name.indexOf('/'));
    }

    public String path() {
        return name.substring(name.indexOf('/') + 1);
    }

    @Override
    public String toString() {
        return name;
    }
}

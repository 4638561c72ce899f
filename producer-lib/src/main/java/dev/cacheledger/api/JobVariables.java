package dev.cacheledger.api;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The variables that point each build tool at a namespace. */
@Internal
public final class JobVariables {
    private JobVariables() {}

    /** A server's URL, without a slash at its end. */
    public static String checkUrl(String url) {
        if (!url.matches("https?://[\\w.:\\[\\]-]+(/[\\w.~%/-]*)?")) {
            throw new BadInput("url", "must look like http://HOST:PORT, with no password or query in it");
        }
        return url.replaceAll("/+$", "");
    }

    /** {@code session} is null for a job that may only do what needs no token. */
    public static Map<String, String> of(String url, Namespace namespace, @Nullable SessionView session) {
        UnaryOperator<String> route = tool -> url + "/" + tool + "/" + namespace;
        Map<String, String> variables = new LinkedHashMap<>();
        variables.put("CACHELEDGER_URL", url);
        variables.put("CACHELEDGER_NAMESPACE", namespace.name());
        variables.put("CACHELEDGER_BAZEL_URL", route.apply("bazel"));
        variables.put("CACHELEDGER_GRPC_URL", url.replaceFirst("^http(s?://[^/]+).*", "grpc$1"));
        variables.put("CACHELEDGER_GRADLE_URL", route.apply("gradle") + "/");
        variables.put("CACHELEDGER_MAVEN_URL", route.apply("maven"));
        variables.put("CACHELEDGER_DAV_URL", route.apply("dav"));
        variables.put("CACHELEDGER_NIX_URL", route.apply("nix"));
        variables.put("CACHELEDGER_ACTIONS_URL", route.apply("actions") + "/");
        variables.put("SCCACHE_WEBDAV_ENDPOINT", route.apply("dav") + "/sccache");
        variables.put("CCACHE_REMOTE_STORAGE", route.apply("ccache"));
        variables.put("NX_SELF_HOSTED_REMOTE_CACHE_SERVER", route.apply("nx"));
        if (session != null) {
            String token = session.token();
            variables.put("CACHELEDGER_BAZEL_URL", route.apply("bazel").replaceFirst("://", "://:" + token + "@"));
            variables.put("CCACHE_REMOTE_STORAGE", route.apply("ccache") + "|bearer-token=" + token);
            variables.put("NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN", token);
            variables.put("SCCACHE_WEBDAV_TOKEN", token);
            variables.put("CACHELEDGER_ACTIONS_TOKEN", RuntimeToken.of(session));
            variables.put("TURBO_API", route.apply("turbo"));
            // Without a team, turbo leaves its remote cache off.
            variables.put("TURBO_TEAM", namespace.name());
            variables.put("TURBO_TOKEN", token);
            variables.put("CACHELEDGER_RUN", session.run());
            variables.put("CACHELEDGER_TOKEN", token);
        }
        return variables;
    }

    /** One line for each, which any POSIX shell can {@code eval}. */
    public static String exports(Map<String, String> variables) {
        StringBuilder text = new StringBuilder();
        variables.forEach((name, value) -> text.append("export " + name + "='" + value.replace("'", "'\\''") + "'\n"));
        return text.toString();
    }
}

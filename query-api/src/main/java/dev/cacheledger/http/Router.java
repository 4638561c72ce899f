package dev.cacheledger.http;

import dev.cacheledger.model.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Finds a request's route. The path is split before it is decoded and is never normalized, so an encoded slash or dot
 * stays data. Empty segments are dropped, since tools differ on whether a base URL ends in a slash.
 */
final class Router {
    record Match(Route route, Map<String, String> parameters) {}

    /** {@code open} is the place of the segment that stands for several, or -1. */
    private record Compiled(Route route, List<String> segments, int open) {}

    private final Map<String, List<Compiled>> byFirstSegment = new HashMap<>();

    private final String prefix;

    /** Where two routes fit a request, the earlier one is taken. A request's path may have {@code prefix} before a route's, or not. */
    Router(List<Route> routes, String prefix) {
        this.prefix = prefix;
        for (Route route : routes) {
            List<String> segments = split(route.pattern());
            byFirstSegment
                    .computeIfAbsent(first(segments), unused -> new ArrayList<>())
                    .add(new Compiled(
                            route,
                            segments,
                            IntStream.range(0, segments.size())
                                    .filter(i -> segments.get(i).endsWith("...}"))
                                    .findFirst()
                                    .orElse(-1)));
        }
    }

    Match find(String method, String path) {
        if (!prefix.isEmpty() && path.equals(prefix)) {
            // The console's links are relative.
            throw new HttpRefusal(308, "the console is at " + prefix + "/", Map.of("Location", prefix + "/"));
        }
        List<String> segments = split(
                path.startsWith(prefix) && path.startsWith("/", prefix.length())
                        ? path.substring(prefix.length())
                        : path);
        String wanted = method.equals("HEAD") ? "GET" : method;
        Set<String> allowed = new TreeSet<>();
        for (Compiled candidate : byFirstSegment.getOrDefault(first(segments), List.of())) {
            if (fits(candidate, segments)) {
                if (candidate.route.method().equals(wanted)) {
                    return new Match(candidate.route, parameters(candidate, segments));
                }
                allowed.add(candidate.route.method());
            }
        }
        if (allowed.isEmpty()) {
            throw new HttpRefusal(
                    404, "there is nothing at " + Text.quote(path) + "; /openapi.yaml lists the routes", Map.of());
        }
        String allow = String.join(", ", allowed);
        throw new HttpRefusal(405, Text.quote(method) + " is not allowed here; use " + allow, Map.of("Allow", allow));
    }

    private static boolean fits(Compiled route, List<String> path) {
        List<String> pattern = route.segments;
        int extra = path.size() - pattern.size();
        if (route.open < 0 ? extra != 0 : extra < 0) {
            return false;
        }
        for (int i = pattern.size() - 1; i > 0; i--) {
            if (!pattern.get(i).startsWith("{") && !pattern.get(i).equals(path.get(i > route.open ? i + extra : i))) {
                return false;
            }
        }
        return true;
    }

    private static Map<String, String> parameters(Compiled route, List<String> path) {
        Map<String, String> parameters = new HashMap<>(4);
        int extra = path.size() - route.segments.size();
        for (int i = 0; i < route.segments.size(); i++) {
            String segment = route.segments.get(i);
            if (segment.startsWith("{")) {
                String name = segment.substring(1, segment.length() - (i == route.open ? 4 : 1));
                String raw = i == route.open
                        ? String.join("/", path.subList(i, i + extra + 1))
                        : path.get(i > route.open ? i + extra : i);
                parameters.put(name, Percent.decode(name, raw, false));
            }
        }
        return parameters;
    }

    private static String first(List<String> segments) {
        return segments.isEmpty() ? "" : segments.get(0);
    }

    private static List<String> split(String path) {
        List<String> segments = new ArrayList<>(8);
        int start = 0;
        while (start < path.length()) {
            int slash = path.indexOf('/', start);
            int end = slash < 0 ? path.length() : slash;
            if (end > start) {
                segments.add(path.substring(start, end));
            }
            start = end + 1;
        }
        return segments;
    }
}

package dev.cacheledger.protocol.reapi;

import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An instance name, taken apart.
 *
 * @param rest what follows the namespace, as in the path of Bazel's HTTP routes
 */
record Instance(Namespace namespace, @Nullable String rest) {
    static Instance parse(String name) {
        return of(segmentsOf(name));
    }

    static Instance of(List<String> segments) {
        return new Instance(
                segments.isEmpty() ? Namespace.DEFAULT : new Namespace(segments.get(0)),
                segments.size() < 2 ? null : String.join("/", segments.subList(1, segments.size())));
    }

    /** Empty segments are dropped: with no instance name, moon begins a resource's name with a slash. */
    static List<String> segmentsOf(String name) {
        return Stream.of((name.isEmpty() ? name : Text.check("name", name, Limits.PART_BYTES)).split("/", -1))
                .filter(segment -> !segment.isEmpty())
                .toList();
    }
}

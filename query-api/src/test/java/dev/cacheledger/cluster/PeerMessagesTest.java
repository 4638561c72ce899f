package dev.cacheledger.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.JavaType;
import dev.cacheledger.event.Event;
import dev.cacheledger.query.Query;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Nodes of two releases query each other while a cluster is upgraded. So a query's class name is a format, and so is the
 * name of every field and constant in it and in its answer. The golden file lists them.
 */
class PeerMessagesTest {
    @Test
    void everyReleasedQueryKeepsItsNames() throws Exception {
        List<String> golden = Files.readAllLines(Path.of("src/test/resources/golden/queries-v1.txt"));
        List<String> now = new ArrayList<>();
        for (String name : golden.stream()
                .map(line -> line.split("[. ]", -1)[0])
                .distinct()
                .toList()) {
            JavaType query = PeerMessages.MAPPER.constructType(Class.forName("dev.cacheledger.query." + name));
            describe(name, query, now);
            describe(name + ".answer", query.findTypeParameters(Query.class)[0], now);
        }
        Files.write(Path.of("target/queries.txt"), now);
        assertThat(now).containsAll(golden);
    }

    private static void describe(String path, JavaType type, List<String> lines) {
        Class<?> raw = type.getRawClass();
        if (type.getContentType() != null) {
            describe(path, type.getContentType(), lines);
        } else if (raw.isEnum()) {
            Stream.of(raw.getEnumConstants()).forEach(constant -> lines.add(path + " " + constant));
        } else if (raw.isRecord() && !raw.getPackageName().endsWith(".model") && raw != Event.class) {
            BeanDescription bean = PeerMessages.MAPPER.getSerializationConfig().introspect(type);
            lines.add(path);
            bean.findProperties()
                    .forEach(field -> describe(path + "." + field.getName(), field.getPrimaryType(), lines));
        } else {
            lines.add(path);
        }
    }
}

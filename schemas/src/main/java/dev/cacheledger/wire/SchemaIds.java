package dev.cacheledger.wire;

import java.util.Optional;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** What the schema id in a record's frame means. */
public interface SchemaIds {
    /** The ids that the server publishes under {@code /registry} when no registry is configured. */
    SchemaIds BUILT_IN = new SchemaIds() {
        @Override
        public int idOf(String subjectName, Subject.Version version) {
            return version.builtInId();
        }

        @Override
        public Optional<Schema> schemaOf(int id) {
            return Stream.of(Subject.EVENTS, Subject.ACCESS, Subject.HOUSEKEEPING)
                    .flatMap(subject -> subject.versions().stream())
                    .filter(version -> version.builtInId() == id)
                    .map(Subject.Version::schema)
                    .findFirst();
        }
    };

    /** Registers the schema if need be. May block. */
    int idOf(String subjectName, Subject.Version version);

    /**
     * Empty only when the id is known to name no Avro schema. May block.
     *
     * @throws UncheckedIOException when that cannot be found out
     */
    Optional<Schema> schemaOf(int id);
}

package dev.cacheledger.cluster;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.PropertyAccessor;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import dev.cacheledger.api.Json;
import dev.cacheledger.event.Event;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.Position;
import dev.cacheledger.query.Query;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Undecodable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;

/**
 * Queries and their answers as JSON. Both are records, so a new query needs nothing here. A query's class name and its
 * fields' names are sent, and nodes of two releases must agree on them.
 */
final class PeerMessages {
    static final ObjectMapper MAPPER = Json.MAPPER
            .copy()
            .setVisibility(PropertyAccessor.IS_GETTER, JsonAutoDetect.Visibility.NONE)
            .disable(SerializationFeature.FAIL_ON_EMPTY_BEANS)
            .setPropertyNamingStrategy(new ReleasedNames())
            .registerModule(new Jdk8Module())
            .registerModule(module());

    /** Sent as the offsets -1 and -2. */
    private static final List<Position> ENDS = List.of(Position.End.CURRENT, Position.End.RECENT);

    /** The nonce makes each request, and so each sealed answer, unique. */
    private record Envelope(int partition, long offset, String type, JsonNode query, long nonce) {}

    private record KeyForm(Namespace namespace, Map<String, String> parts) {}

    private record EventForm(String schema, Bytes avro) {}

    record Request(int partition, Position position, Query<?> query) {}

    /** The fields that have been renamed since they were first sent. */
    private static final class ReleasedNames extends PropertyNamingStrategies.NamingBase {
        private static final long serialVersionUID = 1;
        private static final Map<String, String> SENT_AS = Map.of(
                "leases",
                "holds",
                "leaseState",
                "hold",
                "phase",
                "state",
                "winnerContent",
                "front",
                "changeHash",
                "gist",
                "timeout",
                "patience");

        @Override
        public String translate(String name) {
            return SENT_AS.getOrDefault(name, name);
        }
    }

    private PeerMessages() {}

    static byte[] request(int partition, Position position, Query<?> query) {
        return write(new Envelope(
                partition,
                position instanceof Position.Through record ? record.offset() : -1 - ENDS.indexOf(position),
                query.getClass().getSimpleName(),
                MAPPER.valueToTree(query),
                ThreadLocalRandom.current().nextLong()));
    }

    static Request readRequest(byte[] bytes) {
        try {
            Envelope envelope = MAPPER.readValue(bytes, Envelope.class);
            Class<?> type = Class.forName(
                    Query.class.getPackageName() + "." + envelope.type, false, Query.class.getClassLoader());
            Position position = envelope.offset >= 0
                    ? new Position.Through(envelope.offset)
                    : ENDS.get((int) (-1 - envelope.offset));
            return new Request(envelope.partition, position, (Query<?>)
                    MAPPER.treeToValue(envelope.query, type.asSubclass(Query.class)));
        } catch (IOException | ClassNotFoundException | ClassCastException e) {
            throw new BadInput("query", "is not one that this version knows");
        }
    }

    static byte[] write(Object message) {
        try {
            return MAPPER.writeValueAsBytes(message);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static <R> R readAnswer(Query<R> query, byte[] bytes) {
        JavaType answer =
                MAPPER.getTypeFactory().findTypeParameters(MAPPER.constructType(query.getClass()), Query.class)[0];
        try {
            return MAPPER.readValue(bytes, answer);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static SimpleModule module() {
        SimpleModule module = new SimpleModule("cluster");
        as(
                module,
                Key.class,
                KeyForm.class,
                key -> new KeyForm(key.namespace(), key.parts()),
                form -> new Key(form.namespace, form.parts));
        as(module, Event.class, EventForm.class, PeerMessages::pack, PeerMessages::unpack);
        return module;
    }

    private static EventForm pack(Event event) {
        ByteArrayOutputStream avro = new ByteArrayOutputStream();
        Subject.EVENTS.write(Subject.EVENTS.current(), event, avro);
        return new EventForm(Subject.EVENTS.current().fingerprint(), Bytes.of(avro.toByteArray()));
    }

    private static Event unpack(EventForm form) {
        try {
            return Subject.EVENTS.read(
                    Subject.EVENTS.withFingerprint(form.schema).orElseThrow(() -> new Undecodable("a newer schema")),
                    form.avro.toArray(),
                    0);
        } catch (Undecodable e) {
            throw new IllegalStateException("another node sent an event that this one cannot read", e);
        }
    }

    private static <T, F> void as(
            SimpleModule module, Class<T> type, Class<F> form, Function<T, F> pack, Function<F, T> unpack) {
        module.addSerializer(type, new JsonSerializer<>() {
            @Override
            public void serialize(T value, JsonGenerator out, SerializerProvider provider) throws IOException {
                provider.defaultSerializeValue(pack.apply(value), out);
            }
        });
        module.addDeserializer(type, new JsonDeserializer<>() {
            @Override
            public T deserialize(JsonParser in, DeserializationContext context) throws IOException {
                return unpack.apply(context.readValue(in, form));
            }
        });
    }
}

package dev.cacheledger.protocol.bazel;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import dev.cacheledger.http.Resources;
import dev.cacheledger.model.Digest;
import java.util.List;
import java.util.stream.Stream;

/** Bazel's messages, described by a resource so that the build needs no {@code protoc}. */
final class Messages {
    private static final Descriptors.FileDescriptor FILE = load();

    static final Descriptors.Descriptor ACTION_RESULT = FILE.findMessageTypeByName("ActionResult");
    static final Descriptors.Descriptor TREE = FILE.findMessageTypeByName("Tree");

    private Messages() {}

    static Object get(Message message, String field) {
        return message.getField(message.getDescriptorForType().findFieldByName(field));
    }

    /** The messages in a field, be it repeated, set or unset. */
    static Stream<Message> in(Message message, String field) {
        Descriptors.FieldDescriptor descriptor = message.getDescriptorForType().findFieldByName(field);
        if (descriptor.isRepeated()) {
            return ((List<?>) message.getField(descriptor)).stream().map(Message.class::cast);
        }
        return message.hasField(descriptor) ? Stream.of((Message) message.getField(descriptor)) : Stream.empty();
    }

    static Digest digest(Message digest) {
        return Digest.ofHex("digest", (String) get(digest, "hash"));
    }

    private static Descriptors.FileDescriptor load() {
        try {
            String text = new String(Resources.read(Messages.class, "action-result.textproto"), UTF_8);
            return Descriptors.FileDescriptor.buildFrom(
                    TextFormat.parse(text, FileDescriptorProto.class), new Descriptors.FileDescriptor[0]);
        } catch (TextFormat.ParseException | Descriptors.DescriptorValidationException e) {
            throw new IllegalStateException(e);
        }
    }
}

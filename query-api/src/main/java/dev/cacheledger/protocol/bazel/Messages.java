package dev.cacheledger.protocol.bazel;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import com.google.protobuf.WireFormat;
import dev.cacheledger.http.Resources;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Limits;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** Bazel's messages, described by a resource so that the build needs no {@code protoc}. */
final class Messages {
    /** Enough for the most blobs that an event can name, at six fields each. */
    private static final int MAX_FIELDS = 6 * Limits.NEEDS;

    private static final Descriptors.FileDescriptor FILE = load();

    static final Descriptors.Descriptor ACTION_RESULT = FILE.findMessageTypeByName("ActionResult");
    static final Descriptors.Descriptor TREE = FILE.findMessageTypeByName("Tree");

    private Messages() {}

    /** Parses a message, unless it has so many fields that its objects would dwarf its bytes. */
    static Message parse(Descriptors.Descriptor type, byte[] bytes) throws InvalidProtocolBufferException {
        try {
            checkFields(count(type, CodedInputStream.newInstance(bytes)));
        } catch (IOException e) {
            throw new InvalidProtocolBufferException(e);
        }
        return DynamicMessage.parseFrom(type, bytes);
    }

    static void checkFields(long fields) {
        if (fields > MAX_FIELDS) {
            throw new BadInput("body", "has more than " + MAX_FIELDS + " fields, or names a tree that has");
        }
    }

    private static long count(Descriptors.Descriptor type, CodedInputStream in) throws IOException {
        long fields = 0;
        for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
            Descriptors.FieldDescriptor field = type.findFieldByNumber(WireFormat.getTagFieldNumber(tag));
            int kind = WireFormat.getTagWireType(tag);
            if (kind == WireFormat.WIRETYPE_START_GROUP || kind == WireFormat.WIRETYPE_END_GROUP) {
                throw new IOException("these messages have no groups");
            } else if (field != null
                    && field.getType() == Descriptors.FieldDescriptor.Type.MESSAGE
                    && kind == WireFormat.WIRETYPE_LENGTH_DELIMITED) {
                fields += count(field.getMessageType(), CodedInputStream.newInstance(in.readByteArray()));
            } else {
                in.skipField(tag);
            }
            fields++;
        }
        return fields;
    }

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

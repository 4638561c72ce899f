package dev.cacheledger.tools.bazel;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.WireFormat;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Limits;
import java.io.IOException;

/** Refuses a message with so many fields that its objects would dwarf its bytes, before it is parsed. */
public final class FieldLimit {
    /** Enough for the most blobs that an event can name, at ten fields each. */
    private static final int MAX_FIELDS = 10 * Limits.NEEDS;

    private FieldLimit() {}

    /** Returns {@code bytes}. */
    public static byte[] check(Descriptors.Descriptor type, byte[] bytes) throws InvalidProtocolBufferException {
        try {
            check(count(type, CodedInputStream.newInstance(bytes)));
            return bytes;
        } catch (IOException e) {
            throw new InvalidProtocolBufferException(e);
        }
    }

    static void check(long fields) {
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
                int outer = in.pushLimit(in.readRawVarint32());
                fields += count(field.getMessageType(), in);
                in.popLimit(outer);
            } else {
                in.skipField(tag);
            }
            fields++;
        }
        return fields;
    }
}

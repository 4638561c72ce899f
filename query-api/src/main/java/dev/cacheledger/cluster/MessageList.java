package dev.cacheledger.cluster;

import dev.cacheledger.model.BadInput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Several messages as one: each follows its length in four bytes. */
final class MessageList {
    private MessageList() {}

    static byte[] join(List<byte[]> messages) {
        ByteBuffer joined = ByteBuffer.allocate(messages.stream()
                .mapToInt(message -> Integer.BYTES + message.length)
                .sum());
        messages.forEach(message -> joined.putInt(message.length).put(message));
        return joined.array();
    }

    static List<byte[]> split(byte[] joined) {
        List<byte[]> messages = new ArrayList<>();
        for (ByteBuffer rest = ByteBuffer.wrap(joined); rest.hasRemaining(); ) {
            int length = rest.remaining() < Integer.BYTES ? -1 : rest.getInt();
            if (length < 0 || length > rest.remaining()) {
                throw new BadInput("batch", "is cut short");
            }
            byte[] message = new byte[length];
            rest.get(message);
            messages.add(message);
        }
        return messages;
    }
}

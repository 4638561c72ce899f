package dev.cacheledger.cli.run;

import com.sun.jna.Memory;
import com.sun.jna.NativeLong;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;

/** An open file descriptor of this process. */
record Descriptor(Libc libc, int number) {
    static Path path(int number) {
        return Path.of("/dev/fd/" + number);
    }

    /** {@link Libc#O_RDONLY}, {@link Libc#O_WRONLY}, or another value for both. */
    int access() {
        return libc.fcntl(number, Libc.F_GETFL) & Libc.O_ACCMODE;
    }

    /** Which of {@link Libc#POLLIN} and {@link Libc#POLLHUP} hold now. */
    int poll() {
        try (Memory request = new Memory(8)) {
            request.setInt(0, number);
            request.setShort(4, (short) Libc.POLLIN);
            request.setShort(6, (short) 0);
            libc.poll(request, new NativeLong(1), 0);
            return request.getShort(6) & (Libc.POLLIN | Libc.POLLHUP);
        }
    }

    void close() {
        libc.close(number);
    }

    /** Closing the stream closes the descriptor. */
    InputStream input() {
        return new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                byte[] buffer = offset == 0 ? into : new byte[length];
                int count;
                while ((count = libc.read(number, buffer, new NativeLong(length))
                                .intValue())
                        < 0) {
                    failUnlessInterrupted();
                }
                System.arraycopy(buffer, 0, into, offset, count);
                return count == 0 && length > 0 ? -1 : count;
            }

            @Override
            public void close() {
                Descriptor.this.close();
            }
        };
    }

    OutputStream output() {
        return new OutputStream() {
            @Override
            public void write(int one) throws IOException {
                write(new byte[] {(byte) one}, 0, 1);
            }

            @Override
            public void write(byte[] from, int offset, int length) throws IOException {
                for (int done = 0; done < length; ) {
                    byte[] rest = Arrays.copyOfRange(from, offset + done, offset + length);
                    int count = libc.write(number, rest, new NativeLong(rest.length))
                            .intValue();
                    if (count < 0) {
                        failUnlessInterrupted();
                    }
                    done += Math.max(count, 0);
                }
            }
        };
    }

    private void failUnlessInterrupted() throws IOException {
        if (!Libc.wasInterrupted()) {
            throw Libc.failure(libc);
        }
    }
}

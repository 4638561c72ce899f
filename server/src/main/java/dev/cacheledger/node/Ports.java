package dev.cacheledger.node;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.stream.Stream;

/** Finds out about ports before anything slow is started on them. */
public final class Ports {
    private Ports() {}

    /** The port of {@code address} if it is free, or for port 0, one that is. {@code flag} is how to choose another. */
    public static int claim(InetSocketAddress address, String flag) {
        return claim(List.of(address), flag).get(0);
    }

    /** Likewise for several. Each is held while the next is found, so no two are the same. */
    static List<Integer> claim(List<InetSocketAddress> addresses, String flag) {
        if (addresses.isEmpty()) {
            return List.of();
        }
        InetSocketAddress address = addresses.get(0);
        try (ServerSocket socket = new ServerSocket()) {
            socket.setReuseAddress(true);
            socket.bind(address);
            return Stream.concat(
                            Stream.of(socket.getLocalPort()),
                            claim(addresses.subList(1, addresses.size()), flag).stream())
                    .toList();
        } catch (IOException e) {
            throw new CannotStart(
                    "cannot listen on " + address.getHostString() + ":" + address.getPort() + " (" + e.getMessage()
                            + "); stop what is using the port, or choose another " + flag,
                    e);
        }
    }

    public static InetSocketAddress loopback(int port) {
        return new InetSocketAddress("127.0.0.1", port);
    }
}

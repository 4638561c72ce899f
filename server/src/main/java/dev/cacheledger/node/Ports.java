package dev.cacheledger.node;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;

/** Finds out about ports before anything slow is started on them. */
public final class Ports {
    private Ports() {}

    /** The port of {@code address} if it is free, or for port 0, one that is. {@code flag} is how to choose another. */
    public static int claim(InetSocketAddress address, String flag) {
        try (ServerSocket socket = new ServerSocket()) {
            socket.setReuseAddress(true);
            socket.bind(address);
            return socket.getLocalPort();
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

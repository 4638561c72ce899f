package dev.cacheledger.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.DatagramChannel;
import io.vertx.core.transport.Transport;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The system's best transport, which also sees each connection as it is accepted. Once plain HTTP/2 is on, Vert.x tells of a
 * connection only after its first request, which is too late to count it or to time it.
 */
public final class AcceptingTransport implements Transport, io.vertx.core.spi.transport.Transport {
    private static final int MAX_CONNECTIONS = 50_000;

    private final Transport best = Optional.ofNullable(Transport.nativeTransport())
            .filter(Transport::available)
            .orElse(NIO);
    private final AtomicInteger connections = new AtomicInteger();
    private final Duration slowAfter;

    /** A connection must send the head of its first request within {@code slowAfter}. */
    public AcceptingTransport(Duration slowAfter) {
        this.slowAfter = slowAfter;
    }

    @Override
    public ChannelFactory<? extends ServerChannel> serverChannelFactory(boolean domainSocket) {
        return () -> {
            ServerChannel listener =
                    best.implementation().serverChannelFactory(domainSocket).newChannel();
            listener.pipeline().addLast(new ChannelInboundHandlerAdapter() {
                @Override
                public void channelRead(ChannelHandlerContext context, Object accepted) {
                    accept((Channel) accepted);
                    context.fireChannelRead(accepted);
                }
            });
            return listener;
        };
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void accept(Channel connection) {
        boolean tooMany = connections.incrementAndGet() > MAX_CONNECTIONS;
        connection.closeFuture().addListener(unused -> connections.decrementAndGet());
        connection.pipeline().addLast(new FirstRequest(tooMany ? Duration.ZERO : slowAfter));
    }

    @Override
    public String name() {
        return best.name();
    }

    @Override
    public boolean available() {
        return true;
    }

    @Override
    public @Nullable Throwable unavailabilityCause() {
        return null;
    }

    @Override
    public AcceptingTransport implementation() {
        return this;
    }

    @Override
    public IoHandlerFactory ioHandlerFactory() {
        return best.implementation().ioHandlerFactory();
    }

    @Override
    @SuppressWarnings("deprecation") // Vert.x's interface names the type.
    public DatagramChannel datagramChannel(io.netty.channel.socket.InternetProtocolFamily family) {
        return best.implementation().datagramChannel(family);
    }

    @Override
    public ChannelFactory<? extends DatagramChannel> datagramChannelFactory() {
        return best.implementation().datagramChannelFactory();
    }

    @Override
    public ChannelFactory<? extends Channel> channelFactory(boolean domainSocket) {
        return best.implementation().channelFactory(domainSocket);
    }
}

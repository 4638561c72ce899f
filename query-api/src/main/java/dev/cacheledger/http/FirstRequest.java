package dev.cacheledger.http;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.time.Duration;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;

/**
 * Looks after a connection until {@link Connections} takes over. It closes one that is slow to begin, and declines an offer to
 * upgrade from HTTP/1.1 to HTTP/2, as Java's client makes: Vert.x would refuse that request if its body were large.
 */
@SuppressWarnings("FutureReturnValueIgnored")
final class FirstRequest extends ChannelInboundHandlerAdapter {
    /** Vert.x adds handlers of these names once it has seen that the connection is plain HTTP/1. */
    private static final String UPGRADER = "h2c";

    private static final String AWAITING_REQUEST = "h2c-fallback";
    /** These tell HTTP/2's preface from any method of HTTP/1, and are too few for a whole request. */
    private static final int TELLING_BYTES = "PRI".length();

    private final Duration timeout;
    private int bytesSeen;

    FirstRequest(Duration timeout) {
        this.timeout = timeout;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        Channel channel = context.channel();
        ScheduledFuture<?> check = context.executor()
                .schedule(
                        () -> {
                            if (bytesSeen < TELLING_BYTES || channel.pipeline().get(AWAITING_REQUEST) != null) {
                                channel.close();
                            }
                        },
                        timeout.toMillis(),
                        TimeUnit.MILLISECONDS);
        channel.closeFuture().addListener(unused -> check.cancel(false));
        context.fireChannelActive();
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        if (timeout.isZero()) {
            bytes.release();
            return;
        }
        int telling = Math.min(bytes.readableBytes(), TELLING_BYTES - bytesSeen);
        bytesSeen += telling;
        context.fireChannelRead(bytes.readRetainedSlice(telling));
        if (context.pipeline().get(UPGRADER) != null) {
            context.pipeline().remove(UPGRADER);
        }
        context.fireChannelRead(bytes);
        if (bytesSeen == TELLING_BYTES && !context.isRemoved()) {
            context.pipeline().remove(this);
        }
    }
}

package dev.cacheledger.http;

import com.google.protobuf.Message;
import io.vertx.core.Future;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * One method of a gRPC service.
 *
 * @param handler reads the call's messages and sends its answers. The call ends when its future does.
 * @param isPublic whether it is open to a caller whose token is not known
 */
public record GrpcMethod(String service, String name, Function<GrpcCall, Future<?>> handler, boolean isPublic) {
    /** A method that takes one message of the type of {@code prototype}, and sends its own answers. */
    public static <T extends Message> GrpcMethod of(
            String service, String name, T prototype, BiFunction<GrpcCall, T, Future<?>> handler) {
        return new GrpcMethod(
                service, name, call -> call.first(prototype).compose(request -> handler.apply(call, request)), false);
    }

    /** Likewise, for one that has a single answer. */
    public static <T extends Message> GrpcMethod unary(
            String service, String name, T prototype, BiFunction<GrpcCall, T, Future<? extends Message>> handler) {
        return of(
                service,
                name,
                prototype,
                (call, request) -> handler.apply(call, request).compose(call::answer));
    }

    public GrpcMethod asPublic() {
        return new GrpcMethod(service, name, handler, true);
    }

    @Override
    public String toString() {
        return service + "/" + name;
    }
}

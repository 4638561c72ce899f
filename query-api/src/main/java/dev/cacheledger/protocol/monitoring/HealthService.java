package dev.cacheledger.protocol.monitoring;

import dev.cacheledger.http.GrpcMethod;
import dev.cacheledger.http.GrpcRefusal;
import dev.cacheledger.model.Text;
import dev.cacheledger.proto.reapi.HealthCheckRequest;
import dev.cacheledger.proto.reapi.HealthCheckResponse;
import io.vertx.core.Future;
import io.vertx.grpc.common.GrpcStatus;
import java.util.List;
import java.util.function.Supplier;

/** gRPC's health check, which says what {@code /readyz} does. */
public final class HealthService {
    private static final int SERVING = 1;
    private static final int NOT_SERVING = 2;

    private HealthService() {}

    /** {@code current} fails unless every partition can be read. A check may name the service of any of {@code others}. */
    public static GrpcMethod of(Supplier<Future<?>> current, List<GrpcMethod> others) {
        return GrpcMethod.unary(
                        "grpc.health.v1.Health", "Check", HealthCheckRequest.getDefaultInstance(), (call, request) -> {
                            String service = request.getService();
                            if (!service.isEmpty()
                                    && others.stream()
                                            .noneMatch(
                                                    method -> method.service().equals(service))) {
                                throw new GrpcRefusal(
                                        GrpcStatus.NOT_FOUND, "there is no service " + Text.quote(service));
                            }
                            return current.get()
                                    .map(SERVING)
                                    .otherwise(NOT_SERVING)
                                    .map(status -> HealthCheckResponse.newBuilder()
                                            .setStatus(status)
                                            .build());
                        })
                .asPublic();
    }
}

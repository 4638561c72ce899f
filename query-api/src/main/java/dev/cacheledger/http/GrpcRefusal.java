package dev.cacheledger.http;

import dev.cacheledger.api.Problem;
import io.vertx.grpc.common.GrpcStatus;

/** A failure in gRPC's terms. */
public final class GrpcRefusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final GrpcStatus status;

    public GrpcRefusal(GrpcStatus status, String message) {
        super(message, null, false, false);
        this.status = status;
    }

    /** What any failure means to the caller. */
    public static GrpcRefusal of(Throwable failure) {
        if (failure instanceof GrpcRefusal refusal) {
            return refusal;
        }
        Problem problem = Problems.describe(failure);
        GrpcStatus status = switch (problem.status()) {
            case 400, 413, 422 -> GrpcStatus.INVALID_ARGUMENT;
            case 401 -> GrpcStatus.UNAUTHENTICATED;
            case 403 -> GrpcStatus.PERMISSION_DENIED;
            case 503 -> GrpcStatus.UNAVAILABLE;
            case 507 -> GrpcStatus.RESOURCE_EXHAUSTED;
            default -> GrpcStatus.INTERNAL;
        };
        return new GrpcRefusal(status, problem.detail());
    }

    public GrpcStatus status() {
        return status;
    }
}

package dev.cacheledger.http;

import dev.cacheledger.api.Problem;
import io.vertx.grpc.common.GrpcStatus;
import org.jspecify.annotations.Nullable;

/** A failure in gRPC's terms. */
public final class GrpcRefusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final GrpcStatus status;

    private final transient @Nullable Problem problem;

    public GrpcRefusal(GrpcStatus status, String message) {
        this(status, message, null);
    }

    private GrpcRefusal(GrpcStatus status, String message, @Nullable Problem problem) {
        super(message, null, false, false);
        this.status = status;
        this.problem = problem;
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
        return new GrpcRefusal(status, problem.detail(), problem);
    }

    /** The same in HTTP's terms, unless it is an answer that only gRPC gives as a failure, such as a miss. */
    @Nullable
    Problem problem() {
        return problem;
    }

    public GrpcStatus status() {
        return status;
    }
}

package dev.cacheledger.protocol.reapi;

import static io.vertx.core.Future.succeededFuture;

import com.google.protobuf.ByteString;
import dev.cacheledger.http.GrpcCall;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.proto.reapi.GetTreeRequest;
import dev.cacheledger.proto.reapi.GetTreeResponse;
import dev.cacheledger.tools.bazel.Directories;
import io.vertx.core.Future;

/** Sends a tree's directories in pages. A page's token is the number of directories before it. */
final class TreePages {
    private final GrpcCall call;
    private final int pageSize;
    private final int first;
    private final GetTreeResponse.Builder page = GetTreeResponse.newBuilder();
    private long pageBytes;
    private int seen;

    TreePages(GrpcCall call, GetTreeRequest request) {
        if (!request.getPageToken().matches("\\d{0,9}")) {
            throw new BadInput("page_token", "must be the next_page_token of an earlier page");
        }
        call.reserve(2L * Directories.MAX_BYTES);
        this.call = call;
        this.pageSize = request.getPageSize() > 0 ? request.getPageSize() : Integer.MAX_VALUE;
        this.first = Integer.parseInt("0" + request.getPageToken());
    }

    Future<?> add(byte[] directory) {
        if (seen++ < first) {
            return succeededFuture();
        }
        Future<?> sent = succeededFuture();
        if (page.getDirectoriesCount() == pageSize || pageBytes + directory.length > Directories.MAX_BYTES) {
            sent = call.send(page.setNextPageToken(String.valueOf(seen - 1)).build());
            page.clear();
            pageBytes = 0;
        }
        page.addDirectories(ByteString.copyFrom(directory));
        pageBytes += directory.length;
        return sent;
    }

    Future<Void> end() {
        return call.send(page.build());
    }
}

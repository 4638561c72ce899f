package dev.cacheledger.acceptance.promises;

import dev.cacheledger.acceptance.fixture.NodeTest;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoutesIT extends NodeTest {
    @Test
    void theRoutesAreWhatWasPromised() throws IOException {
        Promised.check(
                "routes.txt",
                Stream.concat(
                        node.node().routes().stream().map(route -> route + (route.isPublic() ? " (public)" : "")),
                        node.node().grpcMethods().stream()
                                .map(method -> "gRPC " + method + (method.isPublic() ? " (public)" : ""))));
    }
}

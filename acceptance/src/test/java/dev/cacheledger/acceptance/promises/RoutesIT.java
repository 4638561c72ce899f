package dev.cacheledger.acceptance.promises;

import dev.cacheledger.acceptance.fixture.NodeTest;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class RoutesIT extends NodeTest {
    @Test
    void theRoutesAreWhatWasPromised() throws IOException {
        Promised.check(
                "routes.txt",
                node.node().routes().stream().map(route -> route + (route.isPublic() ? " (public)" : "")));
    }
}

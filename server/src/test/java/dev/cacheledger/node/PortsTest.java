package dev.cacheledger.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import org.junit.jupiter.api.Test;

class PortsTest {
    /** The system picks among some thousands of ports, so this many, picked one by one, would repeat. */
    @Test
    void portsThatAreClaimedTogetherDiffer() {
        assertThat(Ports.claim(Collections.nCopies(400, Ports.loopback(0)), "--port"))
                .hasSize(400)
                .doesNotHaveDuplicates();
    }
}

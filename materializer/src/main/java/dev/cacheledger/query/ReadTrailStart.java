package dev.cacheledger.query;

import dev.cacheledger.state.Trail;
import java.time.Instant;
import java.util.Optional;

/** The time of the oldest record that the trail still has. */
public record ReadTrailStart() implements TrailQuery<Optional<Instant>> {

    @Override
    public Optional<Instant> answer(Trail trail) {
        return trail.start();
    }
}

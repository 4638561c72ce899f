package dev.cacheledger.node;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class DiskReadingTest {
    private static final long BUDGET = 512;
    private static final FolderSizes BEFORE_THE_CUT = new FolderSizes(173, 122, 1, 120, 0, 1);

    @Test
    void aSnapshotThatIsSavedBeforeTheLogIsCutHoldsWritesBackAndRefusesNone() {
        DiskReading reading = new DiskReading(BEFORE_THE_CUT, 130, 0);
        assertThat(reading.total()).isEqualTo(555);
        assertThat(reading.isFarOver(BUDGET)).isFalse();
    }

    @Test
    void whatIsReallyThereIsRefusedPastFourPercentOver() {
        assertThat(new DiskReading(BEFORE_THE_CUT, 130, 107).isFarOver(BUDGET)).isFalse();
        assertThat(new DiskReading(BEFORE_THE_CUT, 130, 108).isFarOver(BUDGET)).isTrue();
    }
}

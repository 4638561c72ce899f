package dev.cacheledger.blob;

/**
 * The size of some blobs.
 *
 * @param diskBytes what they take as files, each of which fills whole blocks and has a name
 */
record BlobTotals(long bytes, long blobs, long diskBytes) {
    static final BlobTotals NONE = new BlobTotals(0, 0, 0);

    private static final long BLOCK_BYTES = 4096;
    private static final long NAME_BYTES = 128;

    /** With a {@code count} of -1, this takes a blob away. */
    BlobTotals plus(long size, int count) {
        long onDisk = (size + BLOCK_BYTES - 1) / BLOCK_BYTES * BLOCK_BYTES + NAME_BYTES;
        return new BlobTotals(bytes + count * size, blobs + count, diskBytes + count * onDisk);
    }

    /** A namespace's blobs are spread over up to 256 folders. */
    long diskBytesWithFolders() {
        return diskBytes + Math.min(256, blobs) * BLOCK_BYTES;
    }
}

package dev.cacheledger.tools.actions;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.blob.FolderShelf;
import dev.cacheledger.blob.Shelf;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * The parts of unfinished uploads, on a shelf that every node reaches. A file is named
 * {@code GRANTED-ID-LEASE-PART}, and so says whose it is and how old. Every method blocks.
 */
public final class UploadParts {
    /** An upload must end within this long of its reservation. */
    public static final Duration LONGEST_UPLOAD = Duration.ofHours(2);

    /** The part that lists an upload's blocks in their order. Without it, the parts are named by their offsets. */
    static final String BLOCK_LIST = "list";

    private static final String FOLDER = "parts";
    private static final String OFFSET = "at";

    private final Shelf shelf;
    private Set<List<Shelf.Item>> lastSeen = Set.of();

    public UploadParts(Shelf shelf) {
        this.shelf = shelf;
    }

    static String at(long offset) {
        return OFFSET + HexFormat.of().toHexDigits(offset);
    }

    /** A block's id is the client's own text, so it is no part of a file's name. */
    static String block(String id) {
        return Digest.of(id.getBytes(UTF_8)).hex();
    }

    void put(Reservation upload, String part, Shelf.Filling filling) throws IOException {
        shelf.put(FOLDER + "/" + prefixOf(upload) + part, filling);
    }

    /** Copies the parts into {@code whole}, in their order. */
    void join(Reservation upload, Upload whole, long limit) throws IOException {
        Set<String> parts = partsOf(upload);
        boolean listed = parts.contains(BLOCK_LIST);
        for (String part : listed ? blocksOf(upload) : parts) {
            if (listed ? !parts.contains(part) : !part.equals(at(whole.size()))) {
                throw new BadInput("size", "a part is missing or overlaps another, after " + whole.size() + " bytes");
            }
            try (InputStream in = open(upload, part)) {
                if (!whole.copy(in, limit)) {
                    throw Refusal.tooLarge("the entry", limit);
                }
            }
        }
    }

    void delete(Reservation upload) throws IOException {
        for (String part : partsOf(upload)) {
            shelf.delete(FOLDER + "/" + prefixOf(upload) + part);
        }
    }

    /** Deletes the uploads that can no longer end, that are over {@code limit} bytes, or that have not changed since the last call. */
    public synchronized void sweep(Instant now, long limit) throws IOException {
        Set<List<Shelf.Item>> uploads = Set.copyOf(shelf.list(FOLDER).stream()
                .collect(Collectors.groupingBy(UploadParts::uploadOf))
                .values());
        for (List<Shelf.Item> files : uploads) {
            String name = files.get(0).name();
            boolean late = !name.endsWith(FolderShelf.DRAFT)
                    && now.isAfter(Instant.ofEpochMilli(NumberUtils.toLong(name.split("-", 2)[0]))
                            .plus(LONGEST_UPLOAD));
            if (late
                    || lastSeen.contains(files)
                    || files.stream()
                                    .filter(file -> !file.name().endsWith(BLOCK_LIST))
                                    .mapToLong(Shelf.Item::size)
                                    .sum()
                            > limit) {
                for (Shelf.Item file : files) {
                    shelf.delete(FOLDER + "/" + file.name());
                }
            }
        }
        lastSeen = uploads;
    }

    /** A draft stands alone. */
    private static String uploadOf(Shelf.Item file) {
        String name = file.name();
        return name.endsWith(FolderShelf.DRAFT) ? name : name.substring(0, name.lastIndexOf('-') + 1);
    }

    private List<String> blocksOf(Reservation upload) throws IOException {
        try (InputStream in = open(upload, BLOCK_LIST)) {
            return new String(in.readAllBytes(), UTF_8).lines().toList();
        }
    }

    private InputStream open(Reservation upload, String part) throws IOException {
        return shelf.open(FOLDER + "/" + prefixOf(upload) + part);
    }

    private Set<String> partsOf(Reservation upload) throws IOException {
        String prefix = prefixOf(upload);
        return shelf.list(FOLDER).stream()
                .map(Shelf.Item::name)
                .filter(name -> name.startsWith(prefix))
                .map(name -> name.substring(prefix.length()))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static String prefixOf(Reservation upload) {
        return upload.grantedAt().toEpochMilli() + "-" + upload.id().hex() + "-" + upload.lease() + "-";
    }
}

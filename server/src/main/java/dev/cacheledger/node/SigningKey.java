package dev.cacheledger.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.blob.Shelf;
import dev.cacheledger.files.TextFiles;
import dev.cacheledger.trust.LogKey;
import dev.cacheledger.trust.LogSigner;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Optional;

/** Finds the key that signs the log's checkpoints. */
final class SigningKey {
    private static final String PUBLIC_KEY = "public-key";

    private SigningKey() {}

    /** The key's name has the log's id, so an import is a new log even under the same key. */
    static LogSigner of(NodeSettings settings, DataFolder data, KafkaConnection kafka, Peers peers, Shelves shelves)
            throws IOException {
        String configured = settings.config().logKey();
        Optional<byte[]> shared = peers.sharedKey("checkpoints");
        byte[] seed = configured != null
                ? read(settings.live().folder().resolve(configured))
                : shared.isPresent() ? shared.get() : read(data.logKey());
        LogSigner signer = new LogSigner("cacheledger/" + kafka.ledgerId(), seed);
        if (shared.isPresent()) {
            checkAgreed(signer.key(), shelves.shared(), kafka.ledgerId() + "/key");
        }
        return signer;
    }

    static byte[] read(Path file) {
        return LogSigner.seedIn(file.toString(), TextFiles.read(file));
    }

    /** The first node of a cluster leaves its public key where the others look. */
    private static void checkAgreed(LogKey own, Shelf shelf, String folder) throws IOException {
        String name = folder + "/" + PUBLIC_KEY;
        if (shelf.list(folder).stream().noneMatch(item -> item.name().equals(PUBLIC_KEY))) {
            shelf.put(name, out -> out.write(own.toString().getBytes(UTF_8)));
        }
        try (InputStream in = shelf.open(name)) {
            if (!new String(in.readNBytes(1024), UTF_8).equals(own.toString())) {
                throw new CannotStart(
                        "the other nodes sign checkpoints with another key; give all of them the same logKey, or to change the key, stop them all and delete "
                                + shelf.locate(name));
            }
        }
    }
}

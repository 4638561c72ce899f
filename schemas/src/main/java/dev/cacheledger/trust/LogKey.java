package dev.cacheledger.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Text;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The Ed25519 key that checks a log's checkpoints, which are signed notes as C2SP defines them.
 *
 * @param name that of the log; a partition's origin adds a slash and its number
 */
@Internal
public record LogKey(String name, Bytes key) {
    static final String ALGORITHM = "Ed25519";

    private static final byte ED25519 = 1;
    private static final int ID_BYTES = 4;
    /** What X.509 puts before the 32 bytes of such a key. */
    private static final String DER_PREFIX = "302a300506032b6570032100";

    private static final Pattern TEXT = Pattern.compile("([^+\\s]+)\\+[0-9a-f]{8}\\+([A-Za-z0-9+/]{44})");

    static LogKey of(String name, PublicKey key) {
        byte[] der = key.getEncoded();
        return new LogKey(name, Bytes.of(Arrays.copyOfRange(der, DER_PREFIX.length() / 2, der.length)));
    }

    /** The reverse of {@link #toString}. */
    public static LogKey parse(String field, String text) {
        Matcher parts = TEXT.matcher(text.strip());
        LogKey parsed = parts.matches()
                ? new LogKey(
                        parts.group(1),
                        Bytes.of(Arrays.copyOfRange(Base64.getDecoder().decode(parts.group(2)), 1, 33)))
                : null;
        if (parsed == null || !parsed.toString().equals(text.strip())) {
            throw new BadInput(field, Text.quote(text) + " is not a log's key, as /v1/log/key gives it");
        }
        return parsed;
    }

    public String originOf(int partition) {
        return name + "/" + partition;
    }

    /** What a checkpoint says, if this key has signed it. Other signatures are ignored. */
    public Optional<TreeHead> open(String checkpoint) {
        int end = checkpoint.lastIndexOf("\n\n") + 1;
        String text = checkpoint.substring(0, end);
        String start = signatureLine(name);
        return checkpoint
                .substring(end)
                .lines()
                .filter(line -> line.startsWith(start) && verifies(text, line.substring(start.length())))
                .findFirst()
                .flatMap(unused -> TreeHead.parse(text));
    }

    /** The checkpoint of a head that has this signature. */
    String checkpoint(TreeHead head, byte[] signature) {
        return head.text() + "\n" + signatureLine(name)
                + Base64.getEncoder().encodeToString(ArrayUtils.addAll(id(), signature)) + "\n";
    }

    @Override
    public String toString() {
        return name + "+" + HexFormat.of().formatHex(id()) + "+"
                + Base64.getEncoder().encodeToString(typed());
    }

    private static String signatureLine(String name) {
        return "— " + name + " ";
    }

    private byte[] typed() {
        return ArrayUtils.addFirst(key.toArray(), ED25519);
    }

    private byte[] id() {
        return Arrays.copyOf(
                Digest.of(ArrayUtils.addAll((name + "\n").getBytes(UTF_8), typed()))
                        .bytes(),
                ID_BYTES);
    }

    private boolean verifies(String text, String base64) {
        try {
            byte[] signed = Base64.getDecoder().decode(base64);
            Signature check = Signature.getInstance(ALGORITHM);
            check.initVerify(KeyFactory.getInstance(ALGORITHM)
                    .generatePublic(new X509EncodedKeySpec(
                            ArrayUtils.addAll(HexFormat.of().parseHex(DER_PREFIX), key.toArray()))));
            check.update(text.getBytes(UTF_8));
            return Arrays.equals(Arrays.copyOf(signed, ID_BYTES), id())
                    && check.verify(Arrays.copyOfRange(signed, ID_BYTES, signed.length));
        } catch (GeneralSecurityException | IllegalArgumentException malformed) {
            return false;
        }
    }
}

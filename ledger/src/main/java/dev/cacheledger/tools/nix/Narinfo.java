package dev.cacheledger.tools.nix;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the ledger needs to know of a narinfo. The file itself is kept byte for byte, since the client has signed it.
 *
 * @param name the store path's, after its hash
 */
record Narinfo(String hash, String name, Digest archive) {
    /** Nix's base 32, which leaves out e, o, t and u. */
    static final String DIGITS = "0123456789abcdfghijklmnpqrsvwxyz";

    private static final Pattern STORE_PATH = Pattern.compile(".*/([" + DIGITS + "]{32})-([\\w+.?=-]{1,211})");
    private static final Pattern ARCHIVE = Pattern.compile("nar/([01][" + DIGITS + "]{51})\\.nar(\\.\\w{1,8})?");

    static Narinfo parse(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        Matcher path = STORE_PATH.matcher(field(text, "StorePath"));
        if (!path.matches()) {
            throw new BadInput("StorePath", "is not a path in a Nix store");
        }
        Digest archive = archiveAt(field(text, "URL"))
                .orElseThrow(() -> new BadInput("URL", "must be nar/FILEHASH.nar, with any compression's ending"));
        return new Narinfo(path.group(1), path.group(2), archive);
    }

    /** The SHA-256 that an archive's path spells out. Its digits are one number, whose lowest byte is the hash's first. */
    static Optional<Digest> archiveAt(String path) {
        Matcher name = ARCHIVE.matcher(path);
        if (!name.matches()) {
            return Optional.empty();
        }
        BigInteger number = BigInteger.ZERO;
        for (int i = 0; i < name.group(1).length(); i++) {
            number = number.shiftLeft(5)
                    .add(BigInteger.valueOf(DIGITS.indexOf(name.group(1).charAt(i))));
        }
        byte[] hash = new byte[32];
        for (int i = 0; i < hash.length; i++) {
            hash[i] = number.shiftRight(8 * i).byteValue();
        }
        return Optional.of(Digest.ofHex("hash", HexFormat.of().formatHex(hash)));
    }

    private static String field(String text, String name) {
        List<String> values =
                text.lines().filter(line -> line.startsWith(name + ": ")).toList();
        if (values.size() != 1) {
            throw new BadInput("body", "is not a narinfo, which has one line for " + name);
        }
        return values.get(0).substring(name.length() + 2);
    }
}

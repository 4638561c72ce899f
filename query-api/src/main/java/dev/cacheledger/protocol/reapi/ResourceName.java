package dev.cacheledger.protocol.reapi;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Words;
import dev.cacheledger.tools.bazel.SizedDigest;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What ByteStream calls a blob: {@code [INSTANCE/][uploads/UUID/](blobs|compressed-blobs/zstd)/[FUNCTION/]HASH/SIZE}. */
record ResourceName(Namespace namespace, SizedDigest blob, boolean compressed) {
    private static final Pattern BLOB = Pattern.compile(
            "(?:blobs|compressed-blobs/([^/]+))/(?:([a-z0-9]{3,10})/)?([^/]{11,})/(\\d{1,18})(/.*)?", Pattern.DOTALL);
    /** No instance name may have one of these as a segment. */
    private static final Set<String> KEYWORDS = Set.of("uploads", "blobs", "compressed-blobs");

    static ResourceName toRead(String name) {
        return parse(name, false);
    }

    /** Whatever follows the size is the client's own, and is ignored. */
    static ResourceName toWrite(String name) {
        return parse(name, true);
    }

    private static ResourceName parse(String name, boolean upload) {
        List<String> segments = Instance.segmentsOf(name);
        List<String> instance = segments.stream()
                .takeWhile(segment -> !KEYWORDS.contains(segment))
                .toList();
        List<String> rest = segments.subList(instance.size(), segments.size());
        boolean namesUpload = rest.size() > 2 && rest.get(0).equals("uploads");
        Matcher blob = BLOB.matcher(String.join("/", rest.subList(namesUpload ? 2 : 0, rest.size())));
        if (namesUpload != upload || !blob.matches() || (!upload && blob.group(5) != null)) {
            throw new BadInput(
                    "resource_name",
                    Text.quote(name) + " is not INSTANCE/" + (upload ? "uploads/UUID/" : "") + "blobs/HASH/SIZE");
        } else if (blob.group(1) != null && !blob.group(1).equals("zstd")) {
            throw new BadInput(
                    "resource_name", "the compressor " + Text.quote(blob.group(1)) + " is not supported; use zstd");
        }
        SizedDigest digest = new SizedDigest(Digest.ofHex("hash", blob.group(3)), Long.parseLong(blob.group(4)));
        return new ResourceName(
                Instance.of(instance).namespace(),
                blob.group(2) == null
                        ? digest
                        : Words.parse("resource_name", blob.group(2), DigestFunction.class)
                                .check(digest),
                blob.group(1) != null);
    }
}

package dev.cacheledger.triggers;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.cacheledger.model.Bytes;
import java.security.MessageDigest;
import org.apache.commons.codec.digest.HmacUtils;

/** Who sends a webhook, and how it shows that it knows the secret. */
public enum Provider {
    GITHUB("X-GitHub-Event", "push", "X-Hub-Signature-256"),
    GITLAB("X-Gitlab-Event", "Push Hook", "X-Gitlab-Token");

    private final String eventHeader;
    private final String pushEvent;
    private final String proofHeader;

    Provider(String eventHeader, String pushEvent, String proofHeader) {
        this.eventHeader = eventHeader;
        this.pushEvent = pushEvent;
        this.proofHeader = proofHeader;
    }

    public String eventHeader() {
        return eventHeader;
    }

    public String proofHeader() {
        return proofHeader;
    }

    boolean isPush(String event) {
        return event.equals(pushEvent);
    }

    /** Compares in constant time. {@code proof} has one char for each byte of its header. */
    boolean verifies(Bytes secret, String proof, byte[] body) {
        byte[] expected = this == GITHUB ? signature(secret, body) : secret.toArray();
        return MessageDigest.isEqual(proof.getBytes(ISO_8859_1), expected);
    }

    private static byte[] signature(Bytes secret, byte[] body) {
        String hex = new HmacUtils("HmacSHA256", secret.toArray()).hmacHex(body);
        return ("sha256=" + hex).getBytes(ISO_8859_1);
    }
}

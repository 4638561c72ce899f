package dev.cacheledger.wire;

import dev.cacheledger.model.Namespace;

/** The names of one ledger's topics. Ledgers with different prefixes can share a Kafka cluster. */
public record Topics(String prefix) {
    public static final Topics DEFAULT = new Topics("cacheledger");

    public Topics {
        Namespace.checkName("topicPrefix", prefix);
    }

    public String events() {
        return prefix + ".events";
    }

    public String access() {
        return prefix + ".access";
    }

    public String changelog(String store) {
        return application() + "-" + store + "-changelog";
    }

    /** What the nodes of a cluster agree on. */
    public String nodes() {
        return prefix + ".nodes";
    }

    public String deadLetters() {
        return prefix + ".dead-letters";
    }

    /** The Kafka Streams application, whose name also starts those of its changelog topics. */
    public String application() {
        return prefix + ".state";
    }
}

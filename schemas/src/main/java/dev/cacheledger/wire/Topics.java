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

    /** No topic: housekeeping records are among the events, and this gives their schema a subject of its own. */
    public String housekeeping() {
        return events() + ".housekeeping";
    }

    public String access() {
        return prefix + ".access";
    }

    /** What the nodes of a cluster agree on. */
    public String nodes() {
        return prefix + ".nodes";
    }

    public String deadLetters() {
        return prefix + ".dead-letters";
    }

    /** The Kafka Streams application, and so the consumer group, that folds the events. */
    public String eventsGroup() {
        return prefix + ".fold";
    }

    public String accessGroup() {
        return prefix + ".trail";
    }
}

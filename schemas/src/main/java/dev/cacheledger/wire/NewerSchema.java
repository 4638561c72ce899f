package dev.cacheledger.wire;

/** A record that a later version wrote. Skipping it could keep an invalidated value in service, so the node stops. */
public final class NewerSchema extends RuntimeException {
    private static final long serialVersionUID = 1;

    NewerSchema(String fingerprint) {
        super("the log holds a record with a newer schema (fingerprint " + fingerprint
                + ") than this version can read; upgrade cacheledger on this node");
    }
}

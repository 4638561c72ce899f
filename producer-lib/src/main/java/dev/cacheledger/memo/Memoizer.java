package dev.cacheledger.memo;

import dev.cacheledger.client.LedgerClient;

/**
 * Makes functions that compute each result once, across all the processes that share a namespace. Safe for many
 * threads. Keep one for the life of the application, and close it at the end.
 *
 * <p>No failure of the ledger fails a call: the result is computed here, and the {@link MemoListener} is told.
 */
public final class Memoizer implements AutoCloseable {
    final CircuitBreaker breaker;
    final SingleFlight flights = new SingleFlight();
    final Background background = new Background();

    private final MemoOptions options;

    private Memoizer(LedgerClient client, MemoOptions options) {
        this.breaker = new CircuitBreaker(client);
        this.options = options;
    }

    /** With {@link MemoOptions#DEFAULT}. */
    public static Memoizer of(LedgerClient client) {
        return of(client, MemoOptions.DEFAULT);
    }

    /** With options that every function inherits. Does not contact the server. */
    public static Memoizer of(LedgerClient client, MemoOptions options) {
        return new Memoizer(client, options);
    }

    /** Like {@link #function(String, String, Codec)}, with results as {@linkplain Codec#json(Class) JSON}. */
    public <R> Memo<R> function(String name, String version, Class<R> result) {
        return function(name, version, Codec.json(result));
    }

    /**
     * Names a function. Whatever has the same name, version and prefix is taken to be the same function.
     *
     * @param version change it whenever the same arguments would give another result, or the codec changes
     */
    public <R> Memo<R> function(String name, String version, Codec<R> codec) {
        return new Memo<>(new Definition<>(this, name, version, codec, options));
    }

    /**
     * Waits for the refreshes that have begun and for every save, unless it is interrupted. If the ledger is
     * unreachable, the saves are dropped after one timeout. Later calls throw {@link IllegalStateException}.
     */
    @Override
    public void close() {
        background.close();
    }
}

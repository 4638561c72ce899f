package dev.cacheledger.memo;

import dev.cacheledger.model.Key;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A named function, ready to be given its code. Immutable, and safe for many threads, as is all that it returns.
 *
 * <p>A call looks its key up. On a miss it takes the key's lease and computes on the caller's thread, or waits for the
 * process that has the lease. It returns before the result is saved. An exception is never saved: it frees the lease,
 * and reaches the caller as it is. Threads that overlap on a key get the same object, or the same exception. One that
 * is interrupted while it waits gets a {@link CancellationException}.
 *
 * <p>Arguments may be null, strings, numbers, booleans, enums, UUIDs, URIs, {@code java.time} values and {@link
 * Keyable}s; records, collections, maps, optionals and arrays of those; or of a type {@linkplain
 * MemoOptions#withArgumentCodec with a codec}. Any other is an {@link IllegalArgumentException}. The order within a set
 * or a map is not part of the key.
 */
public final class Memo<R> {
    /** A function of three arguments. For more, use a record or {@link Memo#call}. */
    @FunctionalInterface
    public interface TriFunction<A, B, C, R> {
        R apply(A first, B second, C third);
    }

    private final Definition<R> definition;

    Memo(Definition<R> definition) {
        this.definition = definition;
    }

    /** A copy with some of the inherited options changed. */
    public Memo<R> with(UnaryOperator<MemoOptions> overrides) {
        return new Memo<>(new Definition<>(
                definition.memoizer(),
                definition.name(),
                definition.version(),
                definition.codec(),
                overrides.apply(definition.options())));
    }

    /** Memoizes a function of one argument. */
    public <A> Function<A, R> wrap(Function<A, ? extends R> function) {
        return a -> call(Collections.singletonList(a), () -> function.apply(a));
    }

    /** Memoizes a function of two arguments. */
    public <A, B> BiFunction<A, B, R> wrap2(BiFunction<A, B, ? extends R> function) {
        return (a, b) -> call(Arrays.asList(a, b), () -> function.apply(a, b));
    }

    /** Memoizes a function of three arguments. */
    public <A, B, C> TriFunction<A, B, C, R> wrap3(TriFunction<A, B, C, ? extends R> function) {
        return (a, b, c) -> call(Arrays.asList(a, b, c), () -> function.apply(a, b, c));
    }

    /**
     * Memoizes a function that computes many results at once, under the same keys as {@link #wrap}. Each thousand
     * arguments take one lookup, and {@code function} is given only the misses. Those that another caller is computing
     * are waited for. An argument that {@code function} leaves out is not saved, and is left out of the answer, which is
     * in the order of the arguments.
     */
    public <A> Function<Collection<A>, Map<A, R>> wrapBulk(Function<List<A>, Map<A, R>> function) {
        return new Bulk<>(definition, function)::call;
    }

    /** One call, with any number of arguments. {@code computation} must depend on nothing else. */
    public R call(List<?> arguments, Supplier<? extends R> computation) {
        definition.checkUsable();
        Call<R> call = new Call<>(definition, arguments);
        long start = System.nanoTime();
        return definition
                .memoizer()
                .flights
                .<R>share(call.key.id(), () -> call.run(computation), threw -> call.joined(start, threw));
    }

    /** The key of a call, in order to explain or invalidate it. */
    public Key key(List<?> arguments) {
        return definition.key(arguments);
    }
}

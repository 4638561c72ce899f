package dev.cacheledger.client;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Turns a paged list into a stream that fetches each page when it gets there. */
final class Pages {
    interface Fetch<P> {
        P page(@Nullable String next);
    }

    interface Next<P> {
        @Nullable
        String of(P page);
    }

    private Pages() {}

    static <P, T> Stream<T> stream(Fetch<P> fetch, Function<P, List<T>> items, Next<P> next) {
        Spliterator<T> all = new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, Spliterator.ORDERED) {
            private Iterator<T> current = Collections.emptyIterator();
            private @Nullable String cursor;
            private boolean more = true;

            @Override
            public boolean tryAdvance(Consumer<? super T> action) {
                while (!current.hasNext() && more) {
                    P page = fetch.page(cursor);
                    current = items.apply(page).iterator();
                    cursor = next.of(page);
                    more = cursor != null;
                }
                if (!current.hasNext()) {
                    return false;
                }
                action.accept(current.next());
                return true;
            }
        };
        return StreamSupport.stream(all, false);
    }
}

package dev.cacheledger.client;

import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Spliterator;
import java.util.Spliterators;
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
        Iterator<T> iterator = new Iterator<>() {
            private Iterator<T> current = Collections.emptyIterator();
            private @Nullable String cursor;
            private boolean more = true;

            @Override
            public boolean hasNext() {
                while (!current.hasNext() && more) {
                    P page = fetch.page(cursor);
                    current = items.apply(page).iterator();
                    cursor = next.of(page);
                    more = cursor != null;
                }
                return current.hasNext();
            }

            @Override
            public T next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return current.next();
            }
        };
        return StreamSupport.stream(Spliterators.spliteratorUnknownSize(iterator, Spliterator.ORDERED), false);
    }
}

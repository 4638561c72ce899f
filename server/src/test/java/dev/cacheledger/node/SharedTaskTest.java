package dev.cacheledger.node;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SharedTaskTest {
    @Test
    void thoseWhoWaitShareARunAndNobodyGetsOneThatBeganBeforeTheyAsked() {
        Deque<Runnable> queue = new ArrayDeque<>();
        AtomicInteger runs = new AtomicInteger();
        SharedTask<Integer> task = new SharedTask<>(queue::add, runs::incrementAndGet);
        List<CompletableFuture<Integer>> answers = new ArrayList<>(List.of(task.ask(), task.ask()));
        queue.remove().run();
        answers.add(task.ask());
        queue.remove().run();
        assertThat(answers).extracting(CompletableFuture::join).containsExactly(1, 1, 2);
        assertThat(queue).isEmpty();
    }
}

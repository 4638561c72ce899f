package dev.cacheledger.acceptance.triggers;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.acceptance.fixture.GitHistory;
import dev.cacheledger.acceptance.fixture.GitHistory.Commit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Seeded pushes to a few branches, of every kind that could fool a cache of one file. */
final class RandomPushes {
    enum Kind {
        PLAIN,
        RENAME,
        FORCE,
        NEW_BRANCH,
        PULL_REQUEST,
        /** As {@code git pull} makes: the old tip is the second parent, and its version of the file is dropped. */
        PULL,
        OVER_GITLABS_LIMIT,
        OVER_GITHUBS_LIMIT
    }

    record Push(Kind kind, Commit before, Commit after) {}

    private static final String ELSEWHERE = "moved.yml";

    private final GitHistory git;
    private final String path;
    private final Random random;
    private final List<Commit> tips = new ArrayList<>();

    RandomPushes(GitHistory git, String path, long seed) {
        this.git = git;
        this.path = path;
        this.random = new Random(seed);
        tips.add(git.change(null, path, pipeline()));
    }

    List<Push> mixed(int count) {
        List<Kind> rare = List.of(Kind.values()).subList(1, Kind.values().length - 1);
        return IntStream.range(0, count)
                .mapToObj(number -> push(
                        number % 500 == 250
                                ? Kind.OVER_GITHUBS_LIMIT
                                : random.nextInt(3) > 0 ? Kind.PLAIN : rare.get(random.nextInt(rare.size()))))
                .toList();
    }

    List<Push> linear(int count) {
        return Stream.generate(() -> push(Kind.PLAIN)).limit(count).toList();
    }

    private Push push(Kind kind) {
        int branch = random.nextInt(tips.size());
        Commit tip = tips.get(branch);
        Commit after = switch (kind) {
            case PLAIN, NEW_BRANCH -> work(tip);
            case RENAME -> rename(tip);
            case FORCE -> random.nextBoolean() ? ancestor(tip) : work(ancestor(tip));
            case PULL_REQUEST -> merge("Merge pull request #1", tip, work(ancestor(tip)), random.nextBoolean());
            case PULL -> merge("Merge branch 'main'", work(ancestor(tip)), tip, false);
            case OVER_GITLABS_LIMIT -> buried(tip, 25);
            case OVER_GITHUBS_LIMIT -> buried(tip, 2050);
        };
        if (kind == Kind.NEW_BRANCH && tips.size() < 6) {
            tips.add(after);
        } else {
            tips.set(branch, after);
        }
        return new Push(kind, kind == Kind.NEW_BRANCH ? null : tip, after);
    }

    private Commit work(Commit from) {
        Commit commit = random.nextInt(8) == 0 ? git.change(from, path, pipeline()) : chore(from);
        return random.nextBoolean() ? chore(commit) : commit;
    }

    private Commit chore(Commit from) {
        return git.change(from, "notes", "n" + random.nextLong());
    }

    /** The change to the file is in the part of the list that is cut off. */
    private Commit buried(Commit from, int depth) {
        return Stream.iterate(git.change(from, path, pipeline()), this::chore)
                .skip(depth)
                .findFirst()
                .orElseThrow();
    }

    private Commit rename(Commit from) {
        Map<String, String> files = new HashMap<>(from.files());
        boolean here = files.containsKey(path);
        files.put(here ? ELSEWHERE : path, requireNonNullElse(files.remove(here ? path : ELSEWHERE), "on: push\n"));
        return git.commit("Rename", files, List.of(from));
    }

    private Commit merge(String message, Commit first, Commit second, boolean takeSecondsFile) {
        Map<String, String> files = new HashMap<>(first.files());
        files.put("notes", "n" + random.nextLong());
        if (takeSecondsFile) {
            files.compute(path, (unused, old) -> second.files().get(path));
        }
        return git.commit(message, files, List.of(first, second));
    }

    private Commit ancestor(Commit from) {
        Commit commit = from;
        for (int steps = 1 + random.nextInt(8); steps > 0 && !commit.parents().isEmpty(); steps--) {
            commit = git.get(commit.parents().get(0));
        }
        return commit;
    }

    private String pipeline() {
        return "on: {push: {branches: [b" + random.nextLong() + "]}}\n";
    }
}

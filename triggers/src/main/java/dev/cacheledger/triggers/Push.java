package dev.cacheledger.triggers;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Repo;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A push, in the fields that GitHub and GitLab share, and what its payload proves. */
record Push(
        @Nullable String ref,
        @Nullable String before,
        @Nullable String after,
        @Nullable Boolean forced,
        @Nullable List<Commit> commits) {
    /** GitHub's lists stop at these lengths, and do not say that they did. */
    private static final int MAX_COMMITS = 2048;

    private static final int MAX_FILES = 3000;

    record Commit(
            @Nullable String id,
            @Nullable String message,
            @Nullable List<String> added,
            @Nullable List<String> modified,
            @Nullable List<String> removed) {
        Stream<String> files() {
            return Stream.of(added, modified, removed).filter(Objects::nonNull).flatMap(List::stream);
        }

        /** A very large commit's lists are empty, so an empty commit proves nothing. */
        boolean listsAll() {
            long files = files().count();
            return added != null && modified != null && removed != null && files > 0 && files < MAX_FILES;
        }

        /**
         * A merge whose first parent is not the old tip, as {@code git pull} makes, can drop that tip's change without
         * listing it. Payloads name no parents, so the message is the only sign. GitHub's own have the old tip first.
         */
        boolean mayHideChanges() {
            return message != null && message.startsWith("Merge ") && !message.startsWith("Merge pull request #");
        }
    }

    Push {
        checkSha("before", before);
        checkSha("after", after);
        if (commits != null && commits.stream().anyMatch(Objects::isNull)) {
            throw new BadInput("commits", "has an empty item");
        }
    }

    String from() {
        return requireNonNull(before);
    }

    String to() {
        return requireNonNull(after);
    }

    /** Judges each path by the payload alone. */
    List<Decision> judge(Provider provider, List<String> paths) {
        List<Commit> listed = requireNonNullElse(commits, List.of());
        Set<String> touched = listed.stream().flatMap(Commit::files).collect(Collectors.toSet());
        Optional<Decision.Reason> refusal = disqualification();
        Decision.Reason otherwise = ifUntouched(provider, listed);
        return paths.stream()
                .map(path ->
                        Decision.of(path, refusal.orElse(touches(touched, path) ? Decision.Reason.TOUCHED : otherwise)))
                .toList();
    }

    private Optional<Decision.Reason> disqualification() {
        if (!Repo.isCommit(to())) {
            return Optional.of(Decision.Reason.DELETED);
        } else if (!Repo.isCommit(from())) {
            return Optional.of(Decision.Reason.CREATED);
        } else if (ref == null || !ref.startsWith("refs/heads/")) {
            return Optional.of(Decision.Reason.NOT_A_BRANCH);
        } else if (from().equals(to())) {
            return Optional.of(Decision.Reason.NOT_MOVED);
        }
        return Boolean.TRUE.equals(forced) ? Optional.of(Decision.Reason.FORCED) : Optional.empty();
    }

    private Decision.Reason ifUntouched(Provider provider, List<Commit> listed) {
        if (provider == Provider.GITLAB || forced == null) {
            return Decision.Reason.UNPROVEN;
        } else if (listed.size() >= MAX_COMMITS
                || listed.stream().noneMatch(commit -> to().equals(commit.id))
                || !listed.stream().allMatch(Commit::listsAll)) {
            return Decision.Reason.INCOMPLETE;
        }
        return listed.stream().anyMatch(Commit::mayHideChanges) ? Decision.Reason.MERGE : Decision.Reason.UNTOUCHED;
    }

    /** A folder on the way counts too: it is listed when it is a link or a submodule. */
    private static boolean touches(Set<String> touched, String path) {
        for (int end = path.length(); end > 0; end = path.lastIndexOf('/', end - 1)) {
            if (touched.contains(path.substring(0, end))) {
                return true;
            }
        }
        return false;
    }

    private static void checkSha(String field, @Nullable String sha) {
        if (sha == null || !sha.matches("[0-9a-f]{40}|[0-9a-f]{64}")) {
            throw new BadInput(field, "must be a whole commit id");
        }
    }
}

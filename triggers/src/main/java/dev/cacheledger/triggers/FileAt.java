package dev.cacheledger.triggers;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Repo;
import dev.cacheledger.model.Text;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A file of a repository at one commit. It never changes, which is why a branch's name will not do. */
public record FileAt(Namespace namespace, Repo repo, String commit, String path) {
    static final String TOOL = "triggers";

    public FileAt {
        commit = commit.toLowerCase(Locale.ROOT);
        if (!Repo.isCommit(commit)) {
            throw new BadInput("commit", Text.quote(commit) + " is not a whole commit id of 40 or 64 hex digits");
        }
        path = checkPath("path", path);
    }

    /** A path from the repository's top, without a leading {@code /} or {@code ./}. */
    static String checkPath(String field, String text) {
        String path = Text.check(field, text, Limits.PART_BYTES).replaceFirst("^\\.?/", "");
        if (!Collections.disjoint(List.of(path.split("/", -1)), Set.of("", ".", ".."))
                || path.chars().anyMatch(c -> Character.isISOControl(c) || c == '*')) {
            throw new BadInput(field, Text.quote(text) + " is not one file's path, like .github/workflows/ci.yml");
        }
        return path;
    }

    Key key() {
        return new Key(namespace, Map.of("tool", TOOL, "repo", repo.name(), "commit", commit, "path", path));
    }

    FileAt at(String other) {
        return new FileAt(namespace, repo, other, path);
    }

    /** This file at the commit that {@code key} names, unless that is a key of something else. */
    Optional<FileAt> at(Key key) {
        return Optional.ofNullable(key.parts().get("commit"))
                .filter(Repo::isCommit)
                .map(this::at)
                .filter(file -> file.key().equals(key));
    }
}

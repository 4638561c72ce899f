package dev.cacheledger.triggers;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonValue;
import dev.cacheledger.model.Words;
import org.jspecify.annotations.Nullable;

/**
 * What a push means for one watched path.
 *
 * @param redirect whether the file is provably the same before and after
 * @param to the commit that {@code after} points at, once chains are flattened
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Decision(
        String path,
        boolean redirect,
        Reason reason,
        String detail,
        @Nullable String to) {
    /** Why a path is redirected or not. */
    public enum Reason {
        UNTOUCHED("no commit touches the file"),
        SAME_IN_MIRROR("the mirror has the same file at both commits"),
        CREATED("the ref is new, so nothing came before"),
        DELETED("the ref was deleted"),
        NOT_A_BRANCH("the ref is not a branch"),
        NOT_MOVED("the branch did not move"),
        FORCED("the push was forced"),
        TOUCHED("a commit touches the file"),
        DIFFERS_IN_MIRROR("the mirror shows that the file changed"),
        INCOMPLETE("the list of commits, or of a commit's files, may be incomplete"),
        MERGE("a merge lists its changes against its first parent only"),
        UNPROVEN("the payload does not say whether the push was forced, or what was renamed");

        private final String sentence;

        Reason(String sentence) {
            this.sentence = sentence;
        }

        @JsonValue
        String word() {
            return Words.of(this);
        }

        /** Whether the payload leaves the question to a mirror. */
        boolean isOpen() {
            return this == INCOMPLETE || this == MERGE || this == UNPROVEN;
        }
    }

    static Decision of(String path, Reason reason) {
        return new Decision(
                path, reason == Reason.UNTOUCHED || reason == Reason.SAME_IN_MIRROR, reason, reason.sentence, null);
    }

    Decision adding(String remark) {
        return new Decision(path, redirect, reason, detail + ", and " + remark, to);
    }

    Decision pointingAt(@Nullable String commit) {
        return new Decision(path, redirect, reason, detail, commit);
    }
}

package dev.cacheledger.cli.report;

/**
 * A target whose ref has been resolved.
 *
 * @param repo its name in the key
 * @param argument where it is: an absolute path, or a URL as git spells it
 */
record PinnedTarget(Target target, String repo, String commit, String argument) {
    @Override
    public String toString() {
        return repo + " at " + ReportKeys.brief(commit);
    }
}

package dev.cacheledger.cli.report;

/**
 * A target whose ref has been resolved.
 *
 * @param repo its name in the key
 * @param argument what hc is told: an absolute path, or the URL as it was given
 */
record Pinned(Target target, String repo, String commit, String argument) {
    @Override
    public String toString() {
        return repo + " at " + ReportKeys.brief(commit);
    }
}

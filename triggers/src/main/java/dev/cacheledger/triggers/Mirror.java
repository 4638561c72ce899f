package dev.cacheledger.triggers;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.eclipse.jgit.errors.IncorrectObjectTypeException;
import org.eclipse.jgit.errors.MissingObjectException;
import org.eclipse.jgit.lib.Constants;
import org.eclipse.jgit.lib.ObjectId;
import org.eclipse.jgit.lib.ObjectLoader;
import org.eclipse.jgit.lib.Repository;
import org.eclipse.jgit.lib.RepositoryCache;
import org.eclipse.jgit.revwalk.RevTree;
import org.eclipse.jgit.revwalk.RevWalk;
import org.eclipse.jgit.storage.file.FileRepositoryBuilder;
import org.eclipse.jgit.treewalk.TreeWalk;
import org.eclipse.jgit.util.FS;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A git repository on this machine, which someone else keeps up to date. Every method blocks. */
final class Mirror implements Source, AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Mirror.class);

    private final Repository repository;
    private final TriggerMetrics metrics;

    Mirror(String field, Path folder, TriggerMetrics metrics) {
        this.metrics = metrics;
        // Otherwise JGit spends seconds timing the file system before it opens anything.
        FS.FileStoreAttributes.setBackground(true);
        File gitFolder = RepositoryCache.FileKey.resolve(folder.toFile(), FS.DETECTED);
        if (gitFolder == null) {
            throw new BadInput(
                    field, Text.quote(folder.toString()) + " is not a git repository; `git clone --mirror` makes one");
        }
        try {
            repository = new FileRepositoryBuilder().setGitDir(gitFolder).build();
        } catch (IOException | IllegalArgumentException e) {
            throw new BadInput(field, Text.quote(folder.toString()) + " cannot be opened as a git repository");
        }
    }

    @Override
    public Optional<byte[]> read(String commit, String path) {
        metrics.called(RepoConfig.Kind.MIRROR);
        try (RevWalk walk = new RevWalk(repository)) {
            Optional<ObjectId> blob = blob(walk, tree(walk, commit), path);
            if (blob.isEmpty()) {
                return Optional.empty();
            }
            ObjectLoader loader = walk.getObjectReader().open(blob.get());
            if (loader.getSize() > MAX_FILE_BYTES) {
                throw Source.tooLarge();
            }
            return Optional.of(loader.getBytes(MAX_FILE_BYTES));
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    /** Those of {@code paths} that have the same bytes in both commits, or are in neither. */
    Set<String> unchanged(String before, String after, List<String> paths) {
        try (RevWalk walk = new RevWalk(repository)) {
            RevTree old = tree(walk, before);
            RevTree now = tree(walk, after);
            Set<String> same = new HashSet<>();
            for (String path : paths) {
                if (blob(walk, old, path).equals(blob(walk, now, path))) {
                    same.add(path);
                }
            }
            return same;
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    @Override
    public void close() {
        repository.close();
    }

    private static RevTree tree(RevWalk walk, String commit) throws IOException {
        TriggerFailure unknown =
                new TriggerFailure(TriggerFailure.Kind.UNKNOWN_COMMIT, "the mirror has no commit " + commit);
        if (!ObjectId.isId(commit)) {
            throw unknown;
        }
        try {
            return walk.parseCommit(ObjectId.fromString(commit)).getTree();
        } catch (MissingObjectException | IncorrectObjectTypeException e) {
            throw unknown;
        }
    }

    private static Optional<ObjectId> blob(RevWalk walk, RevTree tree, String path) throws IOException {
        try (TreeWalk found = TreeWalk.forPath(walk.getObjectReader(), path, tree)) {
            return found != null && found.getFileMode(0).getObjectType() == Constants.OBJ_BLOB
                    ? Optional.of(found.getObjectId(0))
                    : Optional.empty();
        }
    }

    private TriggerFailure unreadable(IOException cause) {
        LOG.warn("Could not read the mirror {}", repository.getDirectory(), cause);
        return new TriggerFailure(
                TriggerFailure.Kind.SOURCE_FAILED, "the mirror cannot be read; the server's log says why");
    }
}

package dev.cacheledger.cli.serve;

import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Times;
import dev.cacheledger.node.DataFolder;
import dev.cacheledger.node.Node;
import dev.cacheledger.node.NodeSettings;
import java.time.Duration;
import java.util.Objects;

/** What a server says once it is ready. */
final class Banner {
    private Banner() {}

    static void print(Terminal terminal, Node node, NodeSettings settings, DataFolder data) {
        String url = node.url().toString();
        String reached = Objects.toString(settings.listening().publicUrl(), url);
        String flag = reached.equals("http://127.0.0.1:7070") ? "" : " --url " + reached;
        terminal.say("cacheledger is serving at " + url);
        terminal.say("  web    " + reached + "/ is the console");
        terminal.say("  access " + access(settings));
        terminal.say("  data   " + data.root());
        terminal.say(
                "  kafka  " + node.bootstrapServers() + " (" + (settings.bootstrapServers() == null ? "embedded, " : "")
                        + Columns.count(node.partitions(), "partition") + ")");
        terminal.say("  disk   " + bounds(settings));
        terminal.say("  try    echo hello | cacheledger put greeting" + flag);
        terminal.say("         "
                + (settings.live().directory().isOpen()
                        ? "export CCACHE_REMOTE_STORAGE=" + reached + "/ccache/default"
                        : "eval \"$(cacheledger env" + flag + ")\"   # points the build tools here"));
        terminal.out().flush();
    }

    private static String bounds(NodeSettings settings) {
        Duration keep = settings.live().atStart().historyOrNone().keep();
        String history = keep == null ? "" : "; history is kept for " + Times.format(keep);
        if (settings.maxDisk() != null) {
            return "at most " + Sizes.format(settings.maxDisk()) + history;
        } else if (keep != null) {
            return (settings.maxBytes() == null
                            ? "no budget for blobs, which --max-size gives"
                            : "blobs take at most " + Sizes.format(settings.maxBytes()))
                    + history;
        }
        return "no budget, so it grows for good; set "
                + (settings.bootstrapServers() == null ? "--max-disk" : "history.keep") + " to bound it";
    }

    private static String access(NodeSettings settings) {
        return settings.live().directory().isOpen()
                ? "open to whoever can reach it; `cacheledger token` turns tokens on"
                : "tokens are on; give one as CACHELEDGER_TOKEN";
    }
}

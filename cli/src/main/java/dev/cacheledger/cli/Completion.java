package dev.cacheledger.cli;

import dev.cacheledger.cli.common.Terminal;
import picocli.AutoComplete;

/** Prints the completion script for bash and zsh. The build runs this, and puts the script in the archive. */
final class Completion {
    private Completion() {}

    public static void main(String[] arguments) {
        System.out.print(AutoComplete.bash("cacheledger", Main.everyCommand(Terminal.system())));
    }
}

package dev.cacheledger.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.UsageMessageSpec;

/** The commands by what they are for, each with an example. */
final class Help {
    /** A line that starts with a space is an example, whose first word is a command. Any other names a group. */
    private static final String CONTENTS = """
        Use the cache
          put greeting --value hello
          get greeting -o greeting.txt
          run --input 'src/**' --output dist -- npm run build
          fetch https://example.com/tool.tar.gz -o tool.tar.gz --upload
          redirect latest v2
          report check --policy Hipcheck.kdl --target https://github.com/acme/app
          report reviewed app-b6278c7
          report list
          report show app-b6278c7
          report delete app-b6278c7
          report clear
        Set up a CI job
          env -n builds
          credential-helper get
          gocacheprog -n builds
        See what happened
          list --part tool=ccache --since 2h
          explain greeting
          history greeting
          log --writer runner-3 --since 2026-05-01 --limit 20
          runs --label ref=refs/heads/main
          readers --writer runner-3
          conflicts -n builds
          stats --since 7d
        Withdraw or approve
          invalidate --writer runner-3 --reason 'failing disk' --dry-run
          review greeting --note 'checked the output'
          sign greeting --sign-key key.pem --sign-cert cert.pem
        Run a server
          serve --data cache --max-disk 100GiB
          check-config ledger.yaml
          token main-ci --grant builds=write
          du
        Check and back up
          verify
          witness --state witness.json
          export backup.tar
          import backup.tar
          restore --to restored --at 2026-05-01
          rebuild --data cache
        """;

    /** Every command, in the order of the help. */
    static final List<String> COMMANDS = CONTENTS.lines()
            .filter(Help::isExample)
            .map(Help::commandOf)
            .distinct()
            .toList();

    private Help() {}

    static void addTo(CommandLine root) {
        root.getSubcommands().values().forEach(Help::addExamples);
        root.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST_HEADING, help -> "");
        root.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_COMMAND_LIST, Help::groups);
    }

    private static void addExamples(CommandLine command) {
        String name = command.getCommandSpec().qualifiedName() + " ";
        List<String> examples = CONTENTS.lines()
                .filter(Help::isExample)
                .map(line -> "cacheledger " + line.strip())
                .filter(example -> (example + " ").startsWith(name))
                .map(example -> "  " + example)
                .toList();
        UsageMessageSpec usage = command.getCommandSpec().usageMessage();
        usage.footer(Stream.of(
                        List.of(usage.footer()), List.of(examples.size() == 1 ? "%nExample:" : "%nExamples:"), examples)
                .flatMap(List::stream)
                .toArray(String[]::new));
        command.getSubcommands().values().forEach(Help::addExamples);
    }

    private static String groups(CommandLine.Help help) {
        StringBuilder text = new StringBuilder();
        for (String group : CONTENTS.split("\n(?=\\S)", -1)) {
            Map<String, CommandLine.Help> commands = new LinkedHashMap<>();
            group.lines()
                    .filter(Help::isExample)
                    .map(Help::commandOf)
                    .filter(help.subcommands()::containsKey)
                    .forEach(name -> commands.put(name, help.subcommands().get(name)));
            text.append('\n')
                    .append(group.lines().findFirst().orElseThrow())
                    .append(":\n")

                    // The list has only each description's first line, which may lead up to a second.
                    .append(help.commandList(commands).replaceAll("(?m):$(?!\n {3})", "."));
        }
        return text.toString();
    }

    private static boolean isExample(String line) {
        return line.startsWith(" ");
    }

    private static String commandOf(String example) {
        return example.strip().split(" ", 2)[0];
    }
}

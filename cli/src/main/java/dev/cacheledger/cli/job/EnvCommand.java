package dev.cacheledger.cli.job;

import dev.cacheledger.api.JobVariables;
import dev.cacheledger.api.RuntimeToken;
import dev.cacheledger.api.SessionView;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.LedgerClient;
import java.util.Map;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/** Sets up a CI job. */
@Command(
        name = "env",
        description = {
            "Start a session for this CI job, and print the variables that each build tool reads:",
            "  eval \"$(cacheledger env -n builds)\"",
            "It uses the job's OIDC ID token, or else $CACHELEDGER_TOKEN. If it fails it prints none, and the build goes on without a cache."
        })
public final class EnvCommand extends SessionCommand {
    @Override
    protected int run(LedgerClient client) {
        String url = JobVariables.checkUrl(url());
        SessionView session = startSession(client.namespace()).orElse(null);
        Map<String, String> variables = JobVariables.of(url, client.namespace(), session);
        if (session != null) {
            Stream.of(RuntimeToken.of(session), session.token()).forEach(new CiJob(terminal())::mask);
        }
        if (json) {
            terminal().json(variables);
        } else {
            terminal().out().print(JobVariables.exports(variables));
        }
        return Exit.OK;
    }
}

package dev.cacheledger.oidc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.access.Grants;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Labels;
import dev.cacheledger.model.BadInput;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IssuerTest {
    private static final String GITHUB = "https://token.actions.githubusercontent.com";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            repository_id=7 ref=refs/heads/main                 | event_name=push                | true
            repository_id=7 ref=refs/heads/main                 | event_name=schedule            | true
            repository_id=7 ref=refs/heads/main                 | event_name=pull_request_target | false
            repository_id=7 ref=refs/heads/main                 | event_name=issue_comment       | false
            repository_id=7 ref=refs/heads/*                    | event_name=workflow_run        | false
            repository_id=7 event_name=*                        | event_name=release             | false
            repository_id=7 event_name=release                  | event_name=release             | true
            repository_id=7 event_name=pull_request_target      | event_name=pull_request_target | false
            repository_id=7                                     | event_name=pull_request        | false
            repository_id=7                                     | pipeline_source=push ref_protected=true | true
            repository_id=7                                     | pipeline_source=push ref_protected=false | false
            repository_id=7 ref_protected=false                 | pipeline_source=push ref_protected=false | true
            repository_id=7                                     | pipeline_source=merge_request_event ref_protected=true | false
            """)
    void aJobThatMayRunAStrangersCodeIsConfinedWhateverItsRuleSays(String match, String claims, boolean unscoped) {
        Author job = admit(issuer(GITHUB, rule(match)), "repository_id=7 ref=refs/heads/main " + claims);
        assertThat(job.scope() == null).isEqualTo(unscoped);
    }

    @Test
    void aPullRequestTargetNeverSharesTheScopeOfTheBranchThatItRunsOn() {
        Issuer issuer = issuer(GITHUB, rule("repository_id=7", "repository_id", "ref"));
        String main = "repository_id=7 ref=refs/heads/main event_name=";
        assertThat(admit(issuer, main + "push").scope())
                .startsWith("7-refs-heads-main-")
                .isEqualTo(admit(issuer, main + "schedule").scope())
                .isNotEqualTo(admit(issuer, main + "pull_request_target").scope());
    }

    @ParameterizedTest
    @CsvSource({
        "pull_request, refs/pull/3/merge, true",
        "pull_request_target, refs/heads/main, false",
        "issue_comment, refs/heads/main, false"
    })
    void twoRunsShareAScopeOnlyIfTheirRefNamesOnePullRequest(String event, String ref, boolean shared) {
        Issuer issuer = issuer(GITHUB, rule("repository_id=7"));
        String job = "repository_id=7 ref=" + ref + " event_name=" + event + " run_id=";
        assertThat(admit(issuer, job + 1).scope().equals(admit(issuer, job + 2).scope()))
                .isEqualTo(shared);
    }

    @Property(seed = "17", tries = 300)
    void twoRefsShareAScopeOnlyIfTheyAreEqual(
            @ForAll @StringLength(min = 1, max = 60) String one, @ForAll @StringLength(min = 1, max = 2) String end) {
        Issuer issuer =
                new Issuer(GITHUB, "a", "RS256", Map.of("ref", "none"), List.of(rule("repository_id=7", "ref")));
        Function<String, String> scope = ref -> issuer.admit(new Claims(Map.of("repository_id", 7L, "ref", ref)))
                .orElseThrow()
                .author()
                .scope();
        assertThat(scope.apply(one)).isEqualTo(scope.apply(one)).isNotEqualTo(scope.apply(one + end));
    }

    @Test
    void theRunAndLabelsComeVerifiedFromEachKindOfToken() {
        Issuer issuer = issuer("https://ci.example", rule("sub=job*"));
        Labels expected = new Labels(
                Map.of("repo", "a/b", "ref", "refs/tags/main", "commit", "c"), Set.of("run", "repo", "ref", "commit"));
        assertThat(admit(issuer, "sub=job1 run_id=5 run_attempt=2 repository=a/b ref=refs/tags/main sha=c"))
                .isEqualTo(new Author("ci", "5.2", null, expected));
        assertThat(admit(issuer, "sub=job1 job_id=6 project_path=a/b ref=main ref_path=refs/tags/main sha=c"))
                .isEqualTo(new Author("ci", "6", null, expected));
        Issuer other =
                new Issuer("https://ci.example", "a", "ES256", Map.of("run", "build", "team", "group"), issuer.rules());
        assertThat(admit(other, "sub=job1 build=9 group=web"))
                .isEqualTo(new Author("ci", "9", null, new Labels(Map.of("team", "web"), Set.of("run", "team"))));
        assertThat(issuer.admit(claims("sub=person"))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            https://token.actions.githubusercontent.com   | ref=refs/heads/main event_name=push
            https://TOKEN.actions.githubusercontent.com./ | repository=acme/app
            https://token.actions.githubusercontent.com   | repository_id=7*
            https://token.actions.githubusercontent.com   | job_workflow_ref=acme/ci/build.yml@main
            https://gitlab.com                            | job_project_id=7
            https://agent.buildkite.com                   | build_branch=main organization_slug=acme
            https://accounts.google.com                   | email_verified=true
            https://ci.example                            | sub=*
            http://ci.example                             | sub=job
            """)
    void aRuleThatAStrangerCouldMatchIsRefused(String url, String match) {
        assertThatThrownBy(() -> issuer(url, rule(match))).isInstanceOf(BadInput.class);
    }

    private static Issuer issuer(String url, Rule rule) {
        return new Issuer(url, "cacheledger", "RS256", Map.of(), List.of(rule));
    }

    static Rule rule(String match, String... scopeBy) {
        Map<String, List<String>> wanted = new HashMap<>();
        claims(match).values().forEach((claim, value) -> wanted.put(claim, List.of((String) value)));
        return new Rule("ci", wanted, Grants.ALL, List.of(scopeBy));
    }

    private static Author admit(Issuer issuer, String claims) {
        return issuer.admit(claims(claims)).orElseThrow().author();
    }

    private static Claims claims(String pairs) {
        return new Claims(Stream.of(pairs.split(" ", -1))
                .map(pair -> pair.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1])));
    }
}

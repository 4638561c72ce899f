package dev.cacheledger.acceptance.triggers;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.cacheledger.acceptance.fixture.GitHistory;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Webhooks;
import dev.cacheledger.acceptance.triggers.RandomPushes.Push;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The trigger cache against {@code git show}, over long histories. */
@Tag("clients")
class TriggerHistoryIT extends TriggerTest {
    private static final int PUSHES = 1000;
    private static final int BATCH = 20;
    private static final String ABSENT = "absent";

    @Test
    void everyAnswerIsWhatGitShows() throws Exception {
        List<Push> pushes = new RandomPushes(git, PATH, 5).mixed(PUSHES);
        assertThat(pushes).extracting(Push::kind).contains(RandomPushes.Kind.values());
        Map<String, String> shown = gitShow(pushes);
        assertThat(shown).containsValue(ABSENT);

        List<Set<String>> reasons = Parallel.run(
                2,
                number -> number == 0
                        ? replay("github", Webhooks::github, pushes, shown)
                        : replay("mirror", Webhooks::gitlab, pushes, shown));
        assertThat(reasons.get(0)).contains("untouched", "touched", "forced", "created", "incomplete", "merge");
        assertThat(reasons.get(1)).contains("same-in-mirror", "differs-in-mirror", "touched", "created");
    }

    @Test
    void aLinearHistoryCostsOneCallForEachChangeAndOneMore() throws Exception {
        List<Push> pushes = new RandomPushes(git, PATH, 6).linear(PUSHES);
        Map<String, String> shown = gitShow(pushes);
        double saved = http.metric("cacheledger_trigger_calls_saved_total");
        double calls = http.metric("cacheledger_trigger_source_calls_total");
        assertThat(lookUp("github", pushes.get(0).before()).status()).isEqualTo(200);
        for (int from = 0; from < PUSHES; from += BATCH) {
            List<Push> batch = pushes.subList(from, from + BATCH);
            together(batch, push -> hooks("github").github(push.before(), push.after()));
            together(batch, push -> check("github", push, shown));
        }
        int changes = (int) pushes.stream()
                .filter(push -> !push.before()
                        .files()
                        .get(PATH)
                        .equals(push.after().files().get(PATH)))
                .count();
        assertThat(changes).isBetween(50, 200);
        assertThat(provider.requests).hasSize(changes + 1);
        assertThat(http.metric("cacheledger_trigger_source_calls_total")).isEqualTo(calls + changes + 1);
        assertThat(http.metric("cacheledger_trigger_calls_saved_total")).isEqualTo(saved + PUSHES - changes);
    }

    private interface Sender {
        Http.Answer send(Webhooks hooks, GitHistory.Commit before, GitHistory.Commit after);
    }

    /** Deliveries race with each other and with lookups, and some come again later. At the end, all is looked up. */
    private Set<String> replay(String namespace, Sender sender, List<Push> pushes, Map<String, String> shown)
            throws Exception {
        Random random = new Random(7);
        Set<String> reasons = ConcurrentHashMap.newKeySet();
        for (int from = 0; from < PUSHES; from += BATCH) {
            List<Push> batch = new ArrayList<>(pushes.subList(from, from + BATCH));
            batch.add(pushes.get(random.nextInt(from + BATCH)));
            Collections.shuffle(batch, random);
            together(batch, push -> {
                Http.Answer answer = sender.send(hooks(namespace), push.before(), push.after());
                assertThat(answer.status()).as(answer.text()).isEqualTo(200);
                reasons.add(answer.at("/decisions/0/reason"));
                if (push.after().number() % 2 == 0) {
                    check(namespace, push, shown);
                }
            });
        }
        for (int from = 0; from < PUSHES; from += BATCH) {
            together(pushes.subList(from, from + BATCH), push -> check(namespace, push, shown));
        }
        return reasons;
    }

    private static void together(List<Push> pushes, Consumer<Push> step) throws Exception {
        Parallel.run(pushes.size(), number -> {
            step.accept(pushes.get(number));
            return number;
        });
    }

    private void check(String namespace, Push push, Map<String, String> shown) {
        Http.Answer answer = lookUp(namespace, push.after());
        assertThat(answer.status()).as(answer.text()).isEqualTo(200);
        JsonNode json = answer.json();
        assertThat(json.get("found").asBoolean() ? json.get("triggers").toString() : ABSENT)
                .as("%s in %s", push, namespace)
                .isEqualTo(shown.get(push.after().id()));
    }

    /** The file at each pushed commit, as JSON. Every version is one line that holds nothing but triggers. */
    private Map<String, String> gitShow(List<Push> pushes) throws IOException {
        git.flush();
        String[] ids = pushes.stream().map(push -> push.after().id()).toArray(String[]::new);
        String script = "for id; do git --git-dir=. show \"$id:$0\" || echo " + ABSENT + "; done";
        List<String> lines = Program.in(git.folder)
                .run(Program.join(List.of("sh", "-c", script, PATH), ids))
                .ok()
                .out()
                .lines()
                .toList();
        assertThat(lines).hasSize(ids.length);
        YAMLMapper yaml = new YAMLMapper();
        Map<String, String> shown = new HashMap<>();
        for (int i = 0; i < ids.length; i++) {
            String line = lines.get(i);
            shown.put(ids[i], line.equals(ABSENT) ? line : yaml.readTree(line).toString());
        }
        return shown;
    }
}

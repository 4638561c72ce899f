package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.Trouble;
import java.nio.file.Files;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class BazelGrpcIT extends BazelIT {
    @Test
    void grpcAndHttpEachHitWhatTheOtherWrote() throws Exception {
        createProject();
        for (List<List<String>> turns :
                List.of(List.of(cacheOptions(), super.cacheOptions()), List.of(super.cacheOptions(), cacheOptions()))) {
            cli.run("invalidate", "--all", "--yes").ok();
            clean();
            assertThat(reportsHit(build(turns.get(0)))).isFalse();
            byte[] built = Files.readAllBytes(output());
            clean();
            assertThat(reportsHit(build(turns.get(1)))).isTrue();
            assertThat(output()).hasBinaryContent(built);
        }
    }

    @Test
    @Tag("unstable")
    void bazel7HitsWithCompression() throws Exception {
        createProject();
        Scratch.write(project.resolve(".bazelrc"), RC + "build --remote_cache_compression\n");
        assertThat(build()).isFalse();
        clean();
        assertThat(build()).isTrue();
    }

    @Test
    void anInvocationIsARunWithItsTargets() throws Exception {
        createProject();
        String invocation = UUID.randomUUID().toString();
        build(cacheOptions(), "--invocation_id=" + invocation);
        assertThat(cli.run("runs", invocation, "--targets").ok().out()).containsPattern("Stamp +0 +1 +//:stamp");

        clean();
        build(cacheOptions(), "--noremote_accept_cached");
        assertThat(cli.run("conflicts").ok().out()).contains("//:stamp", "out.txt");

        cli.run("invalidate", "--label", "mnemonic=Stamp").ok();
        clean();
        assertThat(build()).isFalse();
    }

    @Override
    List<String> cacheOptions() {
        return List.of("--remote_cache=grpc://" + server().getAuthority(), "--remote_instance_name=" + namespace());
    }

    @Override
    String cacheOptionsOfAJob() {
        return "--remote_cache=\"$CACHELEDGER_GRPC_URL\" --remote_instance_name=\"$CACHELEDGER_NAMESPACE\" --remote_header=Authorization=\"Bearer $CACHELEDGER_TOKEN\"";
    }

    @Override
    void checkRefused(Trouble trouble, Ran ran) {
        // Bazel 7 believes the capabilities, and does not try to write.
        assertThat(ran.ok().all())
                .containsPattern(
                        switch (trouble) {
                            case NO_TOKEN, WRONG_TOKEN -> "UNAUTHENTICATED";
                            case ANONYMOUS_READER -> "UNAUTHENTICATED|not authorized to write";
                            case READ_ONLY -> "PERMISSION_DENIED|not authorized to write";
                            case NO_GRANT -> "PERMISSION_DENIED";

                            case TOO_LARGE -> "INVALID_ARGUMENT";
                            case BUSY, NOT_READY -> "UNAVAILABLE";
                            case DISK_FULL -> "RESOURCE_EXHAUSTED";
                        });
        assertThat(output()).exists();
    }
}

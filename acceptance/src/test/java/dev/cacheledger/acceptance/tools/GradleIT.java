package dev.cacheledger.acceptance.tools;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;

/** Gradle takes seconds to start, so one daemon builds for all the tests. */
class GradleIT extends JobToolTest {
    private static final String GRADLE =
            "GRADLE_OPTS='" + Program.QUICK_JVM + "' gradle -g '" + Scratch.folder("gradle") + "' ";
    private static final String BUILD = GRADLE
            + "-Dorg.gradle.jvmargs=-XX:TieredStopAtLevel=1 -Dorg.gradle.daemon.idletimeout=60000 --daemon --console=plain --build-cache compileJava";

    @AfterAll
    static void stopTheDaemon() {
        Program.in(Scratch.folder("project")).run("sh", "-c", GRADLE + "--stop").ok();
    }

    @Override
    String tool() {
        return "gradle";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("build.gradle"), "apply plugin: 'java'\n");
        Scratch.write(project.resolve("src/main/java/A.java"), "class A { String text = \"" + noise() + "\"; }\n");
    }

    @Override
    Ran run() throws IOException {
        String credentials = token == null ? "" : "credentials { username = 'ci'; password = '" + token + "' }";
        Scratch.write(project.resolve("settings.gradle"), """
                buildCache {
                    local { enabled = false }
                    remote(HttpBuildCache) { url = '%s/'; push = true; %s }
                }
                """.formatted(cacheUrl(), credentials));
        return Program.in(project).run("sh", "-c", BUILD);
    }

    @Override
    String jobScript() throws IOException {
        String page = Files.readString(Program.CHECKOUT.resolve("docs/runs.md"));
        Scratch.write(
                project.resolve("settings.gradle"),
                page.split("```groovy", -1)[1].split("```", -1)[0] + "buildCache.local.enabled = false");
        // The daemon of this version keeps the variables that it was started with.
        return "GRADLE_OPTS='" + quickJvm() + "' gradle --no-daemon --console=plain -g home --build-cache compileJava";
    }

    @Override
    String listedOutput() {
        return "A.class";
    }

    @Override
    boolean reportsHit(Ran ran) {
        return ran.out().contains(":compileJava FROM-CACHE");
    }

    @Override
    void clean() {
        Stream.of("build", ".gradle").map(project::resolve).forEach(Scratch::delete);
    }

    @Override
    Path output() {
        return project.resolve("build/classes/java/main/A.class");
    }
}

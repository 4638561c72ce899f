package dev.cacheledger.it;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Selector;
import dev.cacheledger.fixture.Program;
import dev.cacheledger.fixture.Ran;
import dev.cacheledger.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

class MavenIT extends ToolTest {
    @Override
    String tool() {
        return "maven";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("src/main/java/A.java"), "class A {}\n");
        Scratch.write(project.resolve("pom.xml"), """
                <project>
                  <modelVersion>4.0.0</modelVersion>
                  <groupId>example</groupId><artifactId>app</artifactId><version>1</version>
                  <properties><maven.compiler.release>17</maven.compiler.release></properties>
                </project>""");
        Scratch.write(project.resolve(".mvn/extensions.xml"), """
                <extensions><extension>
                  <groupId>org.apache.maven.extensions</groupId><artifactId>maven-build-cache-extension</artifactId><version>1.2.0</version>
                </extension></extensions>""");
    }

    @Override
    boolean build() {
        Ran ran = Program.in(project)
                .run(
                        installed("apache-maven-3.9.16/bin/mvn"),
                        "-B",
                        "package",
                        "-Dmaven.build.cache.remote.url=" + cacheUrl(),
                        "-Dmaven.build.cache.remote.enabled=true",
                        "-Dmaven.build.cache.remote.save.enabled=true",
                        "-Dmaven.build.cache.location=" + project.resolve(".local"))
                .ok();
        assertThat(ran.out()).doesNotContain("ERROR", "Unable to save");
        assertThat(client.list(
                        Selector.ANY.withParts(Map.of("group", "example", "artifact", "app", "file", "app.jar"))))
                .hasSize(1);
        return ran.out().contains("Found cached build, restoring example:app");
    }

    @Override
    void clean() {
        Stream.of("target", ".local").map(project::resolve).forEach(Scratch::delete);
    }

    @Override
    Path output() {
        return project.resolve("target/app-1.jar");
    }
}

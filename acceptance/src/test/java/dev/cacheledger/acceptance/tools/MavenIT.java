package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.event.Selector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MavenIT extends ToolTest {
    @Override
    String tool() {
        return "maven";
    }

    @Override
    void createProject() throws IOException {
        Scratch.write(project.resolve("src/main/java/A.java"), "class A { String text = \"" + noise() + "\"; }\n");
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
    Ran run() throws IOException {
        return mvn("package");
    }

    @Override
    boolean reportsHit(Ran ran) {
        assertThat(ran.out()).doesNotContain("ERROR");
        if (!Guarded.token("reader").equals(token)) {
            assertThat(ran.out()).doesNotContain("Unable to save");
        }
        return ran.out().contains("Skipping plugin execution (cached): jar:jar");
    }

    @Test
    void aBuildThatOnlyCompiledNeitherBlocksNorEmptiesALaterJar() throws Exception {
        createProject();
        mvn("compile").ok();
        clean();
        assertThat(build()).isFalse();
        clean();
        assertThat(build()).isTrue();
        try (JarFile jar = new JarFile(output().toFile())) {
            assertThat(jar.getEntry("A.class")).isNotNull();
        }
        assertThat(client.list(
                        Selector.ANY.withParts(Map.of("group", "example", "artifact", "app", "file", "app.jar"))))
                .hasSize(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"SHA-256", "METRO"})
    void aForcedRebuildReplacesTheJarWhateverTheHashFunction(String function) throws Exception {
        createProject();
        Scratch.write(project.resolve(".mvn/maven-build-cache-config.xml"), """
                <cache xmlns="http://maven.apache.org/BUILD-CACHE-CONFIG/1.0.0">
                  <configuration><hashAlgorithm>%s</hashAlgorithm></configuration>
                </cache>""".formatted(function));
        build();
        byte[] first = Files.readAllBytes(output());
        clean();
        mvn("package", "-Dmaven.build.cache.skipCache", "-Dproject.build.outputTimestamp=2001-01-01T00:00:00Z")
                .ok();
        byte[] forced = Files.readAllBytes(output());
        clean();
        assertThat(build()).isTrue();
        assertThat(Files.readAllBytes(output())).isEqualTo(forced).isNotEqualTo(first);
    }

    private Ran mvn(String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                installed("apache-maven-3.9.16/bin/mvn"),
                "-B",
                "-Dmaven.build.cache.remote.url=" + cacheUrl(),
                "-Dmaven.build.cache.remote.enabled=true",
                "-Dmaven.build.cache.remote.save.enabled=true",
                "-Dmaven.build.cache.location=" + project.resolve(".local")));
        if (token != null) {
            Path settings = Scratch.write(Scratch.folder("settings").resolve("settings.xml"), """
                    <settings><servers><server>
                      <id>cache</id><username>ci</username><password>%s</password>
                    </server></servers></settings>""".formatted(token));
            command.add("--global-settings=" + settings);
        }
        return Program.in(project).with("MAVEN_OPTS", quickJvm()).run(Program.join(command, arguments));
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

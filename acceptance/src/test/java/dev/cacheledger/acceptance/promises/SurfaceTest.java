package dev.cacheledger.acceptance.promises;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.cacheledger.model.Internal;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * A program written against a release keeps working. The golden file lists the promise: add a line to it when something
 * becomes public on purpose, and never take one out.
 */
class SurfaceTest {
    private static final Path GOLDEN = Path.of("src/test/resources/golden/java-surface.txt");

    @Test
    void thePublicSurfaceIsExactlyWhatWasPromised() throws IOException {
        List<String> surface = new ClassFileImporter()
                        .withImportOption(new ImportOption.DoNotIncludeTests())
                        .importPackages(Stream.of("api", "client", "event", "memo", "model", "producer", "trust")
                                .map(name -> "dev.cacheledger." + name)
                                .toList())
                        .stream()
                        .map(JavaClass::reflect)
                        .filter(SurfaceTest::isPromised)
                        .flatMap(SurfaceTest::members)
                        .map(member ->
                                member.replaceAll("(dev\\.cacheledger|java\\.(lang|util))\\.|public |final ", ""))
                        .sorted()
                        .toList();
        Files.write(Path.of("target/java-surface.txt"), surface);
        assertThat(surface).as("target/java-surface.txt").containsExactlyElementsOf(Files.readAllLines(GOLDEN));
    }

    private static boolean isPromised(Class<?> type) {
        return type == null
                || (Modifier.isPublic(type.getModifiers())
                        && !type.isAnnotationPresent(Internal.class)
                        && isPromised(type.getEnclosingClass()));
    }

    /** The server's answers may gain fields, so their constructors are not promised. */
    private static Stream<String> members(Class<?> type) {
        Stream<Executable> constructors =
                type.getPackageName().endsWith(".api") ? Stream.empty() : Stream.of(type.getConstructors());
        Stream<Executable> methods = Stream.<Executable>of(type.getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers())
                        && !method.isSynthetic()
                        && !method.isAnnotationPresent(Internal.class))
                .filter(method -> !method.getName().matches("equals|hashCode|toString|values|valueOf"));
        return Stream.concat(
                Stream.concat(constructors, methods).map(Executable::toString),
                Stream.of(type.getFields()).map(Field::toString));
    }
}

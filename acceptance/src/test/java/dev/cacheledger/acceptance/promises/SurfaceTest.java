package dev.cacheledger.acceptance.promises;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JavaType;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.cacheledger.api.Json;
import dev.cacheledger.cli.Main;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.config.Config;
import dev.cacheledger.http.PublicUrl;
import dev.cacheledger.model.Internal;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** A program written against a release keeps working: its classes, its flags and its settings. */
class SurfaceTest {
    private static final List<Class<?>> PROMISED = new ClassFileImporter()
                    .withImportOption(new ImportOption.DoNotIncludeTests())
                    .importPackages(Stream.of("api", "client", "event", "memo", "model", "producer", "trust")
                            .map(name -> "dev.cacheledger." + name)
                            .toList())
                    .stream()
                    .<Class<?>>map(JavaClass::reflect)
                    .filter(SurfaceTest::isPromised)
                    .toList();

    @Test
    void thePublicSurfaceIsExactlyWhatWasPromised() throws IOException {
        Promised.check(
                "java-surface.txt",
                PROMISED.stream()
                        .flatMap(type -> Stream.concat(
                                executables(type).map(Executable::toString),
                                Stream.of(type.getFields()).map(Field::toString)))
                        .map(SurfaceTest::brief));
    }

    /** Erasure hides these from the list above, and a change to one breaks a program's source. */
    @Test
    void genericSignaturesAndSupertypesAreWhatWasPromised() throws IOException {
        Stream<String> members = PROMISED.stream()
                .flatMap(SurfaceTest::executables)
                .map(Executable::toGenericString)
                .filter(text -> text.contains("<"));
        Stream<String> types = PROMISED.stream()
                .map(type -> type.getName() + Arrays.toString(type.getTypeParameters()) + " extends "
                        + type.getGenericSuperclass() + " implements " + Arrays.toString(type.getGenericInterfaces()));
        Promised.check("java-signatures.txt", Stream.concat(members, types).map(SurfaceTest::brief));
    }

    @Test
    void theCommandsAndFlagsAreWhatWasPromised() throws IOException {
        Promised.check("flags.txt", flags(Main.everyCommand(Terminal.system())));
    }

    @Test
    void theSettingsAreWhatWasPromised() throws IOException {
        Promised.check("settings.txt", settings("", Json.MAPPER.constructType(Config.class)));
    }

    private static Stream<String> flags(CommandLine command) {
        String name = command.getCommandSpec().qualifiedName();
        Stream<String> own = command.getCommandSpec().args().stream()
                .flatMap(argument -> (argument instanceof CommandLine.Model.OptionSpec option
                                ? Stream.of(option.names())
                                : Stream.of("ARGUMENT" + ((CommandLine.Model.PositionalParamSpec) argument).index()))
                        .map(flag -> name + " " + flag + " takes " + argument.arity()
                                + (argument.required() ? ", required" : "")));
        return Stream.concat(
                own, command.getSubcommands().values().stream().distinct().flatMap(SurfaceTest::flags));
    }

    private static Stream<String> settings(String path, JavaType type) {
        if (type.getContentType() != null) {
            return settings(path + (type.isMapLikeType() ? ".*" : "[]"), type.getContentType());
        }
        return type.isRecordType()
                ? Json.MAPPER.getDeserializationConfig().introspect(type).findProperties().stream()
                        .flatMap(field -> settings(path + "." + field.getName(), field.getPrimaryType()))
                : Stream.of(path.substring(1) + ": " + type.getRawClass().getSimpleName());
    }

    private static boolean isPromised(Class<?> type) {
        return type == null
                || (Modifier.isPublic(type.getModifiers())
                        && !type.isAnnotationPresent(Internal.class)
                        && isPromised(type.getEnclosingClass()));
    }

    /** The server's answers may gain fields, so their constructors are not promised. */
    private static Stream<Executable> executables(Class<?> type) {
        Stream<Executable> constructors =
                type.getPackageName().endsWith(".api") ? Stream.empty() : Stream.of(type.getConstructors());
        Stream<Executable> methods = Stream.<Executable>of(type.getDeclaredMethods())
                .filter(method -> Modifier.isPublic(method.getModifiers())
                        && !method.isSynthetic()
                        && !method.isAnnotationPresent(Internal.class))
                .filter(method -> !method.getName().matches("equals|hashCode|toString|values|valueOf"));
        return Stream.concat(constructors, methods);
    }

    private static String brief(String member) {
        return member.replaceAll("(dev\\.cacheledger|java\\.(lang|util))\\.|public |final ", "");
    }

    @Test
    void aPublicUrlCannotHideARoute() throws IOException {
        assertThat(Files.readAllLines(Path.of("src/test/resources/golden/routes.txt")).stream()
                        .map(route -> route.split(" ", -1)[1].replaceAll("\\{.*", ""))
                        .filter(path -> path.matches("/.+")))
                .hasSizeGreaterThan(50)
                .allSatisfy(path -> assertThatThrownBy(() -> PublicUrl.parse("https://host" + path))
                        .hasMessageContaining("must not begin"));
    }
}

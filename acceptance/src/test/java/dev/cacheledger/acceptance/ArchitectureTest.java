package dev.cacheledger.acceptance;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.cacheledger.access.Permit;
import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.LeaseQueue;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LogWriter;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.operations.Administration;
import dev.cacheledger.query.Partitions;
import io.vertx.core.Future;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.cacheledger");

    @Test
    void theRulesArePlainFunctions() {
        classes()
                .that()
                .resideInAPackage("dev.cacheledger.rules")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.cacheledger.rules",
                        "dev.cacheledger.model",
                        "dev.cacheledger.event",
                        "java.lang..",
                        "java.util..",
                        "java.time",
                        "org.jspecify..",
                        "")
                .check(CODE);
    }

    @Test
    void theFoldReadsNoClock() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.cacheledger.rules", "dev.cacheledger.state")
                .should()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .dependOnClassesThat()
                .areAssignableTo(Clock.class)
                .check(CODE);
    }

    @Test
    void noPackageIsInACycle() {
        slices().matching("dev.cacheledger.(**)").should().beFreeOfCycles().check(CODE);
    }

    @Test
    void adaptersReachTheLedgerOnlyThroughOperations() {
        noClasses()
                .that()
                .resideInAnyPackage("dev.cacheledger.protocol..", "dev.cacheledger.http")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.kafka..",
                        "org.rocksdb..",
                        "dev.cacheledger.streams",
                        "dev.cacheledger.producer",
                        "dev.cacheledger.audit")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(
                        BlobStore.class,
                        Partitions.class,
                        StateReader.class,
                        LogWriter.class,
                        Ledger.class,
                        Catalog.class,
                        Blobs.class,
                        LeaseQueue.class)
                .check(CODE);
    }

    @Test
    void everyOperationTakesAPermitFirst() {
        List<JavaMethod> operations =
                CODE.that(resideInAnyPackage("dev.cacheledger.operations", "dev.cacheledger.tools..")).stream()
                        .flatMap(type -> type.getMethods().stream())
                        .filter(method -> method.getModifiers().contains(JavaModifier.PUBLIC)
                                && !method.getModifiers().contains(JavaModifier.STATIC)
                                && (method.getRawReturnType().isEquivalentTo(Future.class)
                                        || method.getRawReturnType().isEquivalentTo(Administration.Job.class)))
                        .toList();
        assertThat(operations)
                .isNotEmpty()
                .allMatch(method -> method.getRawParameterTypes().get(0).isAssignableTo(Permit.class));
    }

    private static final String INTERNAL = String.join(
            "|",
            "(kafka|scala|sun)\\..*",
            ".*\\.(internal|internals|impl)\\..*",
            "org\\.apache\\.kafka\\.(controller|server|common\\.(requests|message|protocol))\\..*");

    /** An upgrade of a library may move any of these, so the page lists each as a row of a table. */
    @Test
    void theUsesOfOtherLibrariesInternalsAreTheDocumentedOnes() throws IOException {
        Stream<String> uses = CODE.stream()
                .filter(type -> !type.getPackageName().matches("dev\\.cacheledger\\.(reapi|proto\\..*)"))
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .filter(use -> use.getTargetClass().getName().matches(INTERNAL))
                .map(use -> topLevelName(use.getOriginClass()) + " " + topLevelName(use.getTargetClass()))
                .distinct();
        Stream<String> documented = Files.readString(Path.of("../docs/architecture.md"))
                .split("## Other libraries' internals", -1)[1]
                .split("\n## ", -1)[0]
                .lines()
                .filter(line -> line.startsWith("| `"))
                .map(line -> line.replace("`", "").split(" *\\| *", -1))
                .flatMap(cells -> Stream.of(cells[2].split(", ", -1)).map(internal -> cells[1] + " " + internal));
        assertThat(uses).containsExactlyInAnyOrderElementsOf(documented.toList());
    }

    private static String topLevelName(JavaClass type) {
        return type.getName().replaceAll(".*\\.|\\$.*", "");
    }

    @Test
    void protocolsDoNotKnowOfEachOther() {
        slices().matching("dev.cacheledger.protocol.(*)")
                .should()
                .notDependOnEachOther()
                .check(CODE);
    }

    @Test
    void theLedgerKnowsNoTransport() {
        noClasses()
                .that()
                .resideInAnyPackage(
                        "dev.cacheledger.ledger",
                        "dev.cacheledger.access",
                        "dev.cacheledger.audit",
                        "dev.cacheledger.operations",
                        "dev.cacheledger.tools..",
                        "dev.cacheledger.triggers")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.vertx.core.http..",
                        "io.vertx.core.net..",
                        "io.vertx.grpc..",
                        "io.grpc..",
                        "io.netty.handler..")
                .check(CODE);
    }

    /** The launcher leaves the server's jars off the class path of every other command. */
    @Test
    void onlyTheCommandsThatRunANodeUseTheServer() {
        noClasses()
                .that(resideInAnyPackage("dev.cacheledger.cli..")
                        .and(not(resideInAnyPackage("dev.cacheledger.cli.serve"))))
                .should()
                .dependOnClassesThat(resideInAnyPackage("dev.cacheledger..")
                        .and(not(resideInAnyPackage(
                                "..cli..", "..client", "..api", "..model", "..event", "..files", "..trust"))))
                .check(CODE);
    }

    @Test
    void clientCommandsGoThroughTheHttpClientOnly() {
        classes()
                .that()
                .areAssignableTo(ClientCommand.class)
                .or()
                .resideInAPackage("dev.cacheledger.client")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.cacheledger.cli..",
                        "dev.cacheledger.client..",
                        "dev.cacheledger.api",
                        "dev.cacheledger.model",
                        "dev.cacheledger.event",
                        "dev.cacheledger.files",
                        "dev.cacheledger.trust",
                        "javax.net.ssl",
                        "org.apache.commons..",
                        "java..",
                        "picocli..",
                        "com.fasterxml..",
                        "org.jspecify..",
                        "")
                .check(CODE);
    }
}

package dev.cacheledger.acceptance;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.ledger.LogWriter;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.query.Partitions;
import java.time.Clock;
import java.time.Instant;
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
    void protocolsGoThroughTheLedger() {
        noClasses()
                .that()
                .resideInAPackage("dev.cacheledger.protocol..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.apache.kafka..", "org.rocksdb..", "dev.cacheledger.streams", "dev.cacheledger.producer")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(BlobStore.class, Partitions.class, StateReader.class, LogWriter.class)
                .check(CODE);
    }

    @Test
    void protocolsDoNotKnowOfEachOther() {
        slices().matching("dev.cacheledger.protocol.(*)")
                .should()
                .notDependOnEachOther()
                .check(CODE);
    }

    @Test
    void theLedgerKnowsNoHttp() {
        noClasses()
                .that()
                .resideInAPackage("dev.cacheledger.ledger")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.vertx.core.http..", "dev.cacheledger.http", "dev.cacheledger.protocol..")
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

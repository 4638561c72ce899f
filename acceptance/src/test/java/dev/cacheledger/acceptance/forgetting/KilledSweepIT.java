package dev.cacheledger.acceptance.forgetting;

import static dev.cacheledger.acceptance.fixture.NodeTest.utf8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jdi.Bootstrap;
import com.sun.jdi.ReferenceType;
import com.sun.jdi.VirtualMachine;
import com.sun.jdi.connect.AttachingConnector;
import com.sun.jdi.connect.Connector;
import com.sun.jdi.event.BreakpointEvent;
import com.sun.jdi.event.EventSet;
import com.sun.jdi.request.BreakpointRequest;
import com.sun.jdi.request.EventRequest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Selector;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** A debugger holds a sweep at each of its steps in turn, and the server is killed there. */
class KilledSweepIT {
    private static final String NS = "builds";

    /** The methods at whose start it is killed. */
    private enum Step {
        SEALING("wire.ArchiveFiles", "write"),
        SEALED("state.SweepPlan", "run"),
        FORGETTING("state.SweepPlan", "eraseReceipts"),
        WRITING_THE_SNAPSHOT("snapshot.SnapshotFormat", "write"),
        DELETING_THE_OLD_SNAPSHOT("blob.FolderShelf", "delete"),
        CUTTING("node.KafkaLogEditor", "cut"),
        CUT("node.EmbeddedBroker", "deleteOldFiles");

        final String type;
        final String method;

        Step(String type, String method) {
            this.type = "dev.cacheledger." + type;
            this.method = method;
        }
    }

    private final Path folder = Scratch.folder("killed");
    private final Path data = folder.resolve("data");
    private final List<String> reviewed = new ArrayList<>();
    private final List<String> withdrawn = new ArrayList<>();

    @Test
    void nothingIsLostAndNothingComesBack() throws Exception {
        String config = Scratch.write(folder.resolve("config.yaml"), "history: {keep: 1s, archive: archive}")
                .toString();
        for (Step step : Step.values()) {
            int port = Scratch.port();
            Program shell = Program.in(folder)
                    .shortLived(
                            "-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,quiet=y,address=127.0.0.1:" + port);
            try (ServerProcess server = ServerProcess.start(shell, Program.CACHELEDGER, data, "--config", config)) {
                check(server);
                writeUntil(step, attach(port), server);
            }
            // With the state gone, the snapshot and the log must be enough.
            if (step.compareTo(Step.FORGETTING) >= 0) {
                Scratch.delete(data.resolve("state"));
            }
        }
        try (ServerProcess server = ServerProcess.start(data, "--config", config)) {
            check(server);
            server.cli(NS)
                    .run("export", folder.resolve("all.tar").toString(), "--archive")
                    .ok();
            assertThat(Pattern.compile("\"type\":\"insert\".*\"key\":\"(\\w+)")
                            .matcher(server.cli(NS)
                                    .run("log", "--archive", "--json")
                                    .ok()
                                    .out())
                            .results()
                            .map(found -> found.group(1)))
                    .containsExactlyInAnyOrderElementsOf(
                            Stream.concat(reviewed.stream(), withdrawn.stream()).toList());
            Swept.awaitDropped(server.client(NS, "a"), () -> {}, withdrawn.toArray(String[]::new));
            Awaitility.await()
                    .until(() -> Swept.files(data.resolve("snapshots"), "").size() == 1);
        }
    }

    private void check(ServerProcess server) {
        LedgerClient client = server.client(NS, "reader");
        reviewed.forEach(key -> assertThat(client.get(client.key(key))).contains(utf8(key)));
        withdrawn.forEach(key -> assertThat(client.get(client.key(key))).isEmpty());
        server.cli(NS).run("verify").ok();
    }

    private void writeUntil(Step step, VirtualMachine debugged, ServerProcess server) throws InterruptedException {
        BreakpointRequest breakpoint = null;
        for (int round = 0; round < 200; round++) {
            write(server);
            List<ReferenceType> loaded = debugged.classesByName(step.type);
            if (breakpoint == null && !loaded.isEmpty()) {
                breakpoint = debugged.eventRequestManager()
                        .createBreakpointRequest(
                                loaded.get(0).methodsByName(step.method).get(0).location());
                breakpoint.setSuspendPolicy(EventRequest.SUSPEND_EVENT_THREAD);
                breakpoint.enable();
            }
            EventSet events = debugged.eventQueue().remove(300);
            if (events != null && events.stream().anyMatch(BreakpointEvent.class::isInstance)) {
                write(server);
                return;
            }
        }
        throw new AssertionError("no sweep came to " + step);
    }

    /** A lease keeps the entry until it has been reviewed, however slow the machine is. */
    private void write(ServerProcess server) {
        String good = "good" + reviewed.size();
        String bad = "bad" + withdrawn.size();
        LedgerClient client = server.client(NS, "good");
        server.http().post("/v1/ns/builds/leases", "{'parts': {'key': '" + good + "'}, 'ttl': '1m'}");
        client.put(client.key(good), utf8(good));
        client.review(client.key(good), null, null);
        reviewed.add(good);
        server.client(NS, "bad").put(client.key(bad), utf8(bad));
        client.invalidate(Invalidation.of(Selector.ANY.withWriter("bad")));
        withdrawn.add(bad);
    }

    private static VirtualMachine attach(int port) throws Exception {
        AttachingConnector socket = Bootstrap.virtualMachineManager().attachingConnectors().stream()
                .filter(connector -> connector.transport().name().equals("dt_socket"))
                .findFirst()
                .orElseThrow();
        Map<String, Connector.Argument> arguments = socket.defaultArguments();
        arguments.get("hostname").setValue("127.0.0.1");
        arguments.get("port").setValue(String.valueOf(port));
        return socket.attach(arguments);
    }
}

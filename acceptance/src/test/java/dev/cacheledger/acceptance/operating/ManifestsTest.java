package dev.cacheledger.acceptance.operating;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.introspect.Annotated;
import com.fasterxml.jackson.databind.introspect.JacksonAnnotationIntrospector;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.cli.serve.NodeOptions;
import dev.cacheledger.node.ConfigCheck;
import dev.cacheledger.node.NodeSettings;
import io.fabric8.kubernetes.api.model.ConfigMap;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Service;
import io.fabric8.kubernetes.api.model.apps.StatefulSet;
import io.fabric8.kubernetes.api.model.policy.v1.PodDisruptionBudget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** No cluster runs here. So each manifest is read strictly as Kubernetes's types, and its container's settings as a node would. */
class ManifestsTest {
    private static final Map<String, Class<? extends HasMetadata>> KINDS = Map.of(
            "v1 ConfigMap",
            ConfigMap.class,
            "v1 Service",
            Service.class,
            "apps/v1 StatefulSet",
            StatefulSet.class,
            "policy/v1 PodDisruptionBudget",
            PodDisruptionBudget.class);

    /** The model would otherwise keep an unknown field aside, and accept it. */
    private static final ObjectMapper STRICT = new YAMLMapper()
            .setAnnotationIntrospector(new JacksonAnnotationIntrospector() {
                @Override
                public Boolean hasAnySetter(Annotated member) {
                    return false;
                }
            });

    @ParameterizedTest
    @ValueSource(strings = {"one-node", "cluster"})
    void aManifestIsValidAndItsNodeAcceptsItsSettings(String name, @TempDir Path mount) throws IOException {
        List<HasMetadata> objects =
                read(Files.readString(Program.CHECKOUT.resolve("deploy/kubernetes/" + name + ".yaml")));
        StatefulSet set = all(objects, StatefulSet.class).get(0);
        Map<String, String> labels = set.getSpec().getTemplate().getMetadata().getLabels();
        assertThat(set.getSpec().getSelector().getMatchLabels()).isEqualTo(labels);
        assertThat(all(objects, Service.class))
                .allMatch(service -> service.getSpec().getSelector().equals(labels))
                .anyMatch(service ->
                        service.getMetadata().getName().equals(set.getSpec().getServiceName()));

        Scratch.write(
                mount.resolve("ledger.yaml"),
                all(objects, ConfigMap.class).get(0).getData().get("ledger.yaml"));
        for (String secret : List.of("kafka-jaas", "s3-access-key", "s3-secret-key")) {
            Scratch.write(mount.resolve(secret), "secret");
        }
        Container container =
                set.getSpec().getTemplate().getSpec().getContainers().get(0);
        NodeSettings settings = CommandLine.populateCommand(
                        new NodeOptions(),
                        container.getArgs().stream()
                                .skip(1)
                                .map(argument -> argument.replace("/etc/cacheledger", mount.toString())
                                        .replace("$(POD)", "cacheledger-0"))
                                .toArray(String[]::new))
                .settings();
        ConfigCheck.of(mount.resolve("ledger.yaml"));
        assertThat(settings.listening().address().getPort())
                .isEqualTo(container.getPorts().get(0).getContainerPort());
        assertThat(settings.live().directory().isOpen()).isFalse();
        assertThat(settings.advertised() != null).isEqualTo(set.getSpec().getReplicas() > 1);
        assertThat(container.getVolumeMounts())
                .anyMatch(volume -> Path.of(volume.getMountPath()).equals(settings.data()));
    }

    @Test
    void aMisspeltFieldWouldBeNoticed() {
        assertThatThrownBy(() ->
                        read("{apiVersion: apps/v1, kind: StatefulSet, spec: {template: {spec: {container: []}}}}"))
                .hasMessageContaining("Unrecognized field");
    }

    private static List<HasMetadata> read(String yaml) throws IOException {
        List<HasMetadata> objects = new ArrayList<>();
        for (JsonNode document :
                STRICT.readerFor(JsonNode.class).<JsonNode>readValues(yaml).readAll()) {
            objects.add(STRICT.treeToValue(
                    document,
                    KINDS.get(document.get("apiVersion").asText() + " "
                            + document.get("kind").asText())));
        }
        return objects;
    }

    private static <T> List<T> all(List<HasMetadata> objects, Class<T> kind) {
        return objects.stream().filter(kind::isInstance).map(kind::cast).toList();
    }
}

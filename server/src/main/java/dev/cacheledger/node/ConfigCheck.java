package dev.cacheledger.node;

import dev.cacheledger.config.Config;
import dev.cacheledger.config.LiveConfig;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.triggers.Repositories;
import dev.cacheledger.triggers.TriggerMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.config.ConfigException;

/** Finds the mistakes in a configuration that a start would, as far as that needs no other machine. */
public final class ConfigCheck {
    private ConfigCheck() {}

    /** Throws {@link BadInput} at the first. */
    public static LiveConfig of(Path file) {
        LiveConfig live = new LiveConfig(file);
        Config config = live.atStart();
        new Repositories(
                        config.triggers(),
                        live.folder(),
                        System.getenv(),
                        new TriggerMetrics(new SimpleMeterRegistry()))
                .close();
        if (config.logKey() != null) {
            SigningKey.read(live.folder().resolve(config.logKey()));
        }
        live.requestLog();
        Map<String, Object> kafka = new HashMap<>(config.kafkaSettings());
        kafka.put("bootstrap.servers", "localhost:9092");
        try {
            AdminClientConfig.configDef().parse(kafka);
        } catch (ConfigException e) {
            throw new BadInput("kafka", String.valueOf(e.getMessage()));
        }
        return live;
    }
}

package dev.cacheledger.protocol.actions;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.model.BadInput;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class BlockListTest {
    @Property(seed = "1", tries = 200)
    void theIdsComeBackInTheirOrder(@ForAll @Size(max = 20) List<byte[]> blocks) {
        List<String> ids =
                blocks.stream().map(Base64.getEncoder()::encodeToString).toList();
        String xml = ids.stream()
                .map(id -> "\r\n <Latest>" + id + "</Latest>")
                .collect(Collectors.joining(
                        "", "\ufeff<?xml version=\"1.0\" encoding=\"utf-8\"?><BlockList>", "</BlockList>"));
        assertThat(BlockList.parse(xml.getBytes(UTF_8))).isEqualTo(ids);
    }

    @Property(seed = "2")
    void aDamagedListIsReadOrRefused(@ForAll @IntRange(max = 43) int place, @ForAll byte damage) {
        byte[] xml = "<BlockList><Latest>YQ==</Latest></BlockList>".getBytes(UTF_8);
        xml[place] = damage;
        try {
            assertThat(BlockList.parse(xml)).hasSize(1);
        } catch (BadInput refused) {
            assertThat(refused.field()).isEqualTo("body");
        }
    }

    @Test
    void aDtdIsRefused() {
        assertThatThrownBy(() -> BlockList.parse(
                        "<!DOCTYPE BlockList [<!ENTITY a 'b'>]><BlockList><Latest>&a;</Latest></BlockList>"
                                .getBytes(UTF_8)))
                .isInstanceOf(BadInput.class);
    }
}

package dev.cacheledger.memo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.model.KeyId;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class AesGcmTest {
    private static final KeyId ID = new KeyId("ab".repeat(32));
    private static final byte[] OLD = "0123456789abcdef0123456789abcdef".getBytes(UTF_8);
    private static final byte[] NEW = "fedcba9876543210".getBytes(UTF_8);
    private static final AesGcm AES = AesGcm.of("k1", OLD);

    @Test
    void theGoldenValueDecrypts() throws Exception {
        String hex = Files.readString(Path.of("src/test/resources/golden/aes-gcm-v1.hex"));
        assertThat(AES.decrypt(ID, HexFormat.of().parseHex(hex.strip())))
                .asString()
                .isEqualTo("all green");
    }

    @Test
    void aValueIsBoundToItsKeyAndNeverLooksTheSameTwice() throws Exception {
        byte[] sealed = AES.encrypt(ID, NEW);
        assertThat(sealed).isNotEqualTo(AES.encrypt(ID, NEW));
        assertThatThrownBy(() -> AES.decrypt(new KeyId("ac".repeat(32)), sealed))
                .isInstanceOf(GeneralSecurityException.class);
    }

    @Test
    void afterARotationOldValuesAreReadAndNewOnesUseTheNewSecret() throws Exception {
        AesGcm rotated = AesGcm.of("k2", NEW).alsoDecrypting("k1", OLD);
        assertThat(rotated.decrypt(ID, AES.encrypt(ID, NEW))).isEqualTo(NEW);
        assertThatThrownBy(() -> AES.decrypt(ID, rotated.encrypt(ID, NEW))).hasMessageContaining("unknown secret 'k2'");
    }

    @Test
    void aBadSecretIsRefusedAtOnce() {
        assertThatThrownBy(() -> AesGcm.of("k", new byte[5])).hasMessageContaining("16, 24 or 32");
        assertThatThrownBy(() -> AES.alsoDecrypting("k1", NEW)).hasMessageContaining("twice");
    }

    @Property(seed = "2", tries = 300)
    void onlyAnUntouchedValueDecrypts(@ForAll byte[] plain, @ForAll int where) throws Exception {
        byte[] sealed = AES.encrypt(ID, plain);
        assertThat(AES.decrypt(ID, sealed)).isEqualTo(plain);
        int at = Math.floorMod(where, sealed.length);
        byte[] cut = Arrays.copyOf(sealed, at);
        sealed[at] ^= (byte) (1 << (where & 7));
        for (byte[] bad : List.of(cut, sealed, plain)) {
            assertThatThrownBy(() -> AES.decrypt(ID, bad)).isInstanceOf(GeneralSecurityException.class);
        }
    }
}

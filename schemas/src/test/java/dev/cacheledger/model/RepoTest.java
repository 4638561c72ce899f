package dev.cacheledger.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RepoTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://example.com/acme/app",
                "HTTPS://Example.COM:443/acme/app.git/",
                "http://www.example.com//acme/app/",
                "https://me:p@ss@example.com/acme/app.git",
                "ssh://git@example.com:22/acme/app.git",
                "git://example.com/acme/app",
                "git@example.com:acme/app.git",
                "example.com:/acme/app",
                " example.com/acme/app "
            })
    void spellingsOfOneUrlAreOneRepository(String url) {
        assertThat(Repo.parse("repo", url).name()).isEqualTo("example.com/acme/app");
    }

    @Test
    void portsAndCaseCountWhereServersTellThemApart() {
        assertThat(Repo.parse("repo", "https://example.com:8443/Acme/App").name())
                .isEqualTo("example.com:8443/Acme/App");
        assertThat(Repo.parse("repo", "git@GitHub.com:Acme/App.git").name()).isEqualTo("github.com/acme/app");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "hunter2",
                "https://me:hunter2@example.com",
                "https://me:1/hunter2@example.com/a",
                "https://example.com/a?token=hunter2",
                "https://example.com/a/../hunter2",
                "ext::sh/hunter2",
                "file:///hunter2",
                "ssh://-oProxyCommand=hunter2/a"
            })
    void whatIsNoUrlIsRefusedWithoutBeingQuoted(String text) {
        assertThatThrownBy(() -> Repo.parse("repo", text))
                .isInstanceOf(BadInput.class)
                .hasMessageNotContaining("hunter2");
    }

    @Property(seed = "5", tries = 3000)
    void aNameIsItsOwnName(
            @ForAll @Chars({'a', 'B', '/', ':', '@', '.', '2', '-'}) @StringLength(max = 12) String rest) {
        for (String text : List.of(rest, "https://" + rest, "git@h" + rest, "h/" + rest + ".git")) {
            Repo.find(text).ifPresent(repo -> {
                assertThat(repo.name()).doesNotContain("@");
                assertThat(Repo.find(repo.name())).contains(repo);
            });
        }
    }
}

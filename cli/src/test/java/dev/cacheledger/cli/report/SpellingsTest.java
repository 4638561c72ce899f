package dev.cacheledger.cli.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.Repo;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SpellingsTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            https://u:p@h:8443/a/b, https://u:p@h:8443/a/b
            Git+HTTPS://h/A,        https://h/A
            git://h/a,              git://h/a
            git@h:a/b.git,          ssh://git@h/a/b.git ssh://git@h/~/a/b.git
            h:/srv/b,               ssh://h/srv/b
            me@[::1]:~you/b,        ssh://me@[::1]/~you/b
            /srv/a:b,               /srv/a:b
            /srv/sbom.json,         /srv/sbom.json/
            https://h/a.cdx.xml,    https://h/a.cdx.xml/
            """)
    void hcIsGivenAFormThatItTakesForARepository(String location, String expected) {
        assertThat(Spellings.forHipcheck(Spellings.forGit(location))).containsExactly(expected.split(" ", -1));
    }

    @Property(seed = "5")
    void theFirstSshUrlNamesTheSameRepository(
            @ForAll @Chars({'a', '/', '.', '~', ':', '1'}) @StringLength(max = 12) String path) {
        String location = "git@host:a" + path;
        assertThat(Repo.find(Spellings.forHipcheck(location).get(0))).isEqualTo(Repo.find(location));
    }
}

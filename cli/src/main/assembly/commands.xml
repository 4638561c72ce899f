<?xml version="1.0" encoding="UTF-8"?>
<component xmlns="http://maven.apache.org/ASSEMBLY-COMPONENT/2.2.0">
  <files>
    <file>
      <source>src/main/sh/cacheledger</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>../LICENSE</source>
    </file>
    <file>
      <source>target/cacheledger.bash</source>
      <outputDirectory>share</outputDirectory>
    </file>
  </files>
  <dependencySets>
    <!-- Client commands run on these alone, so they cannot load Kafka by accident. -->
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <includes>
        <include>dev.cacheledger:cacheledger-cli</include>
        <include>dev.cacheledger:cacheledger-producer-lib</include>
        <include>dev.cacheledger:cacheledger-schemas</include>
        <include>com.fasterxml.jackson.core:*</include>
        <include>info.picocli:*</include>
        <include>net.java.dev.jna:jna</include>
        <include>org.apache.commons:*</include>
        <include>commons-io:*</include>
        <include>commons-codec:*</include>
      </includes>
    </dependencySet>
  </dependencySets>
</component>

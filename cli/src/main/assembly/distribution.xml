<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>distribution</id>
  <files>
    <file>
      <source>src/main/sh/cacheledger</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>../LICENSE</source>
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
      </includes>
    </dependencySet>
    <dependencySet>
      <outputDirectory>lib/server</outputDirectory>
      <excludes>
        <exclude>dev.cacheledger:cacheledger-cli</exclude>
        <exclude>dev.cacheledger:cacheledger-producer-lib</exclude>
        <exclude>dev.cacheledger:cacheledger-schemas</exclude>
        <exclude>com.fasterxml.jackson.core:*</exclude>
        <exclude>info.picocli:*</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>

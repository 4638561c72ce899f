<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cacheledger</groupId>
    <artifactId>cacheledger-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>cacheledger-ledger</artifactId>
  <description>What a request means: lookups, writes, leases, identity, audit, and each build tool's cache logic.</description>

  <dependencies>
    <dependency>
      <groupId>dev.cacheledger</groupId>
      <artifactId>cacheledger-producer-lib</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.cacheledger</groupId>
      <artifactId>cacheledger-materializer</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.cacheledger</groupId>
      <artifactId>cacheledger-blob-store</artifactId>
    </dependency>
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>vertx-core</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java-util</artifactId>
      <exclusions>
        <!-- Annotations, which nothing reads at run time. -->
        <exclusion>
          <groupId>com.google.code.findbugs</groupId>
          <artifactId>jsr305</artifactId>
        </exclusion>
        <exclusion>
          <groupId>com.google.errorprone</groupId>
          <artifactId>error_prone_annotations</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
    </dependency>
    <dependency>
      <!-- For the XXH64 by which Maven's build cache names files. Kafka brings the same version. -->
      <groupId>at.yawk.lz4</groupId>
      <artifactId>lz4-java</artifactId>
      <version>1.11.2</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
    </dependency>
    <dependency>
      <groupId>com.nimbusds</groupId>
      <artifactId>nimbus-jose-jwt</artifactId>
      <version>10.10</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.xolstice.maven.plugins</groupId>
        <artifactId>protobuf-maven-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cacheledger</groupId>
    <artifactId>cacheledger-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>cacheledger-query-api</artifactId>
  <description>The HTTP server: the native API and the build tools' protocols.</description>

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
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java-util</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.luben</groupId>
      <artifactId>zstd-jni</artifactId>
    </dependency>
  </dependencies>
</project>

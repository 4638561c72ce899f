<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.cacheledger</groupId>
    <artifactId>cacheledger-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>cacheledger-query-api</artifactId>
  <description>The adapters from HTTP to the ledger: the native API, the build tools' protocols and the console.</description>

  <dependencies>
    <dependency>
      <groupId>dev.cacheledger</groupId>
      <artifactId>cacheledger-ledger</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.cacheledger</groupId>
      <artifactId>cacheledger-triggers</artifactId>
    </dependency>
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>vertx-grpc-server</artifactId>
      <version>5.2.3</version>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.datatype</groupId>
      <artifactId>jackson-datatype-jdk8</artifactId>
    </dependency>
    <dependency>
      <!-- Used where it loads; elsewhere Vert.x falls back to NIO. -->
      <groupId>io.netty</groupId>
      <artifactId>netty-transport-native-epoll</artifactId>
      <version>4.2.22.Final</version>
      <classifier>linux-x86_64</classifier>
      <scope>runtime</scope>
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

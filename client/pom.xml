<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.echogate</groupId>
    <artifactId>echogate-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>echogate-client</artifactId>
  <description>The Reactor client library.</description>

  <dependencies>
    <dependency>
      <groupId>io.echogate</groupId>
      <artifactId>echogate-proto</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-netty</artifactId>
    </dependency>
  </dependencies>
</project>

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.echogate</groupId>
    <artifactId>echogate-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>echogate-server</artifactId>
  <description>The gRPC services and the model store.</description>

  <dependencies>
    <dependency>
      <groupId>io.echogate</groupId>
      <artifactId>echogate-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.echogate</groupId>
      <artifactId>echogate-formats</artifactId>
    </dependency>
    <dependency>
      <groupId>io.echogate</groupId>
      <artifactId>echogate-proto</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-netty</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-inprocess</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-services</artifactId>
    </dependency>
    <dependency>
      <groupId>io.echogate</groupId>
      <artifactId>echogate-client</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.projectreactor</groupId>
      <artifactId>reactor-test</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.echogate</groupId>
    <artifactId>echogate-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>echogate-sim</artifactId>
  <description>The qubit controller simulator and the experiments of the paper.</description>

  <dependencies>
    <dependency>
      <groupId>io.echogate</groupId>
      <artifactId>echogate-core</artifactId>
    </dependency>
    <dependency>
      <groupId>io.echogate</groupId>
      <artifactId>echogate-client</artifactId>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <version>2.2.2</version>
    </dependency>
    <dependency>
      <groupId>io.echogate</groupId>
      <artifactId>echogate-server</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.echogate</groupId>
      <artifactId>echogate-formats</artifactId>
    </dependency>
  </dependencies>
</project>

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.flinkyarn</groupId>
    <artifactId>flink-yarn-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>flink-yarn-samples</artifactId>
  <description>A stateful job, in one jar for Flink 1.18 to 2.3 and Java 8 or later</description>

  <properties>
    <!-- Java 8 cannot read @NullMarked; NullAway checks the packages all the same. -->
    <maven.compiler.release>8</maven.compiler.release>
    <flink.version>1.20.5</flink.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.flink</groupId>
      <artifactId>flink-streaming-java</artifactId>
      <version>${flink.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.flink</groupId>
      <artifactId>flink-connector-files</artifactId>
      <version>${flink.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>counter</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <mainClass>io.flinkyarn.samples.Counter</mainClass>
            </manifest>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>

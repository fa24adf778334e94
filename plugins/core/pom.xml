<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.netrep</groupId>
    <artifactId>netrep-plugins</artifactId>
    <version>0.1.1</version>
    <relativePath>..</relativePath>
  </parent>
  <artifactId>netrep-plugin-core</artifactId>
  <description>The project description and the launcher that both NetRep plugins use.</description>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
        <filtering>true</filtering>
      </resource>
    </resources>
  </build>
</project>

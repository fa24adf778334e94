<?xml version="1.0" encoding="UTF-8"?>
<!-- What Gradle looks up for the plugin id dev.netrep. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.netrep</groupId>
    <artifactId>netrep-plugins</artifactId>
    <version>0.1.1</version>
    <relativePath>..</relativePath>
  </parent>
  <artifactId>dev.netrep.gradle.plugin</artifactId>
  <packaging>pom</packaging>

  <dependencies>
    <dependency>
      <groupId>dev.netrep</groupId>
      <artifactId>netrep-gradle-plugin</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>

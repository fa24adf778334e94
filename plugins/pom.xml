<?xml version="1.0" encoding="UTF-8"?>
<!-- Builds both plugins and the code that they share: mvn -f plugins install -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.netrep</groupId>
  <artifactId>netrep-plugins</artifactId>
  <version>0.1.1</version>
  <packaging>pom</packaging>

  <licenses>
    <license>
      <name>Apache-2.0</name>
    </license>
  </licenses>

  <modules>
    <module>core</module>
    <module>../maven-plugin</module>
    <module>../gradle-plugin</module>
    <module>gradle-marker</module>
  </modules>

  <properties>
    <maven.compiler.release>8</maven.compiler.release>
    <maven.compiler.failOnWarning>false</maven.compiler.failOnWarning>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.13.0</version>
          <configuration>
            <proc>none</proc>
            <showWarnings>true</showWarnings>
            <compilerArgs>
              <arg>-Xlint:all</arg>
              <!-- From JDK 21 on, javac calls release 8 obsolete. -->
              <arg>-Xlint:-options</arg>
            </compilerArgs>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.4.2</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>

<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.netrep</groupId>
    <artifactId>netrep-plugins</artifactId>
    <version>0.1.1</version>
    <relativePath>../plugins</relativePath>
  </parent>
  <artifactId>netrep-gradle-plugin</artifactId>
  <name>NetRep Gradle plugin</name>
  <description>Proposes patches that make failing JUnit tests pass.</description>

  <dependencies>
    <dependency>
      <groupId>dev.netrep</groupId>
      <artifactId>netrep-plugin-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.gradleplugins</groupId>
      <artifactId>gradle-api</artifactId>
      <version>8.11.1</version>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>org.codehaus.groovy</groupId>
          <artifactId>groovy-all</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <excludes>
            <!-- Declared here only so that the code compiles; Gradle 4 has its own. -->
            <exclude>org/**</exclude>
          </excludes>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>

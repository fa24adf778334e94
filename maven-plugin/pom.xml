<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.netrep</groupId>
    <artifactId>netrep-plugins</artifactId>
    <version>0.1.1</version>
    <relativePath>../plugins</relativePath>
  </parent>
  <artifactId>netrep-maven-plugin</artifactId>
  <packaging>maven-plugin</packaging>
  <name>NetRep Maven plugin</name>
  <description>Proposes patches that make failing JUnit tests pass.</description>

  <prerequisites>
    <maven>3.6.3</maven>
  </prerequisites>

  <dependencies>
    <dependency>
      <groupId>dev.netrep</groupId>
      <artifactId>netrep-plugin-core</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.maven</groupId>
      <artifactId>maven-core</artifactId>
      <version>3.8.7</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.maven.plugin-tools</groupId>
      <artifactId>maven-plugin-annotations</artifactId>
      <version>3.15.1</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.codehaus.plexus</groupId>
      <artifactId>plexus-utils</artifactId>
      <version>3.5.1</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-plugin-plugin</artifactId>
        <version>3.15.1</version>
        <configuration>
          <goalPrefix>netrep</goalPrefix>
          <extractors>java-annotations</extractors>
          <mojoDependencies/>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>

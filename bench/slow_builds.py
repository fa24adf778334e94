"""Generated Maven and Gradle builds with one fault, whose suites take long."""

import subjects
from setting import JUNIT, Setting
from subjects import TESTS, Subject

CLASSES = 100

POM = """<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>example</groupId>
  <artifactId>pipeline</artifactId>
  <version>1</version>
  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>
  <dependencies>
    <dependency>
      <groupId>{}</groupId><artifactId>{}</artifactId><version>{}</version><scope>test</scope>
    </dependency>
  </dependencies>
  <build>
    <plugins>
      <plugin><artifactId>maven-compiler-plugin</artifactId><version>3.13.0</version></plugin>
      <plugin><artifactId>maven-surefire-plugin</artifactId><version>3.5.2</version></plugin>
    </plugins>
  </build>
</project>
""".format(*JUNIT.split(":"))

GRADLE = """apply plugin: 'java'
dependencies { testImplementation fileTree('lib') }
"""

# It waits as a test does that has a peer which never answers.
SLOW_TEST = """package pipeline;

import static org.junit.Assert.assertEquals;

public class Link{n}Test {{
    @org.junit.Test
    public void resendsAfterASecond() throws InterruptedException {{
        Stage{stage} stage = new Stage{stage}(1500);
        int first = stage.fragments(4000);
        Thread.sleep(1000);
        assertEquals(first, stage.fragments(4000));
    }}
}}
"""


def slow_build(setting: Setting, tool: str, *, is_central: bool) -> Subject:
    """Every slow class uses the faulty class if that is central, and otherwise one in four does."""
    generated = subjects.generated(setting, CLASSES)
    subject = Subject(f"{tool}, {'central' if is_central else 'outer'} fault", generated.root)
    for n in range(8 if setting.quick else 32):
        test = SLOW_TEST.format(n=n, stage=0 if is_central or n % 4 == 0 else n)
        subject.write(f"{TESTS}/pipeline/Link{n}Test.java", test)
    if tool == "Maven":
        subject.write("pom.xml", POM)
    else:
        subject.write("build.gradle", GRADLE)
    return subject

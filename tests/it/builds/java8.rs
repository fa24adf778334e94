//! Builds whose Maven or Gradle itself runs on Java 8.

use super::{NETREP, Says, install_plugins, read_json, tool};
use crate::support::{JUNIT_4, Run, Sandbox, conda_jdk, conda_package};
use std::ffi::OsStr;
use std::path::Path;

const FIX: &str = "return size <= limit;";
const POM: &str = "<project><modelVersion>4.0.0</modelVersion>
<groupId>example</groupId><artifactId>old</artifactId><version>1</version>
<dependencies><dependency><groupId>junit</groupId><artifactId>junit</artifactId>
<version>4.13.2</version><scope>test</scope></dependency></dependencies>
<build><plugins>
<plugin><artifactId>maven-compiler-plugin</artifactId><version>3.13.0</version></plugin>
<plugin><artifactId>maven-surefire-plugin</artifactId><version>3.5.2</version></plugin>
</plugins></build></project>";

fn project() -> Sandbox {
    let tree = Sandbox::empty();
    tree.write(
        "src/main/java/Main.java",
        "class Main {\n    static boolean fits(int size, int limit) {\n        return size < limit;\n    }\n}\n",
    );
    tree.write(
        "src/test/java/MainTest.java",
        r#"import static org.junit.Assert.*;
public class MainTest {
    @org.junit.Test public void isOld() { assertEquals("1.8", System.getProperty("java.specification.version")); }
    @org.junit.Test public void atLimit() { assertTrue(Main.fits(5, 5) && Main.fits(9, 9)); }
    @org.junit.Test public void others() { assertTrue(Main.fits(4, 5) && !Main.fits(6, 5)); }
}"#,
    );
    tree
}

fn on(jdk: &Path, tree: &Sandbox, program: impl AsRef<OsStr>, arguments: &[&str]) -> Run {
    Run::of(tool(tree, program, arguments).env("JAVA_HOME", jdk))
}

#[test]
fn maven_on_java_8_serves_the_command_and_the_plugin() {
    let Some(jdk) = conda_jdk("openjdk=8") else {
        return;
    };
    install_plugins();
    let tree = project();
    tree.write("pom.xml", POM);
    // So old a JDK may not trust the repository, so the usual one fetches what the build needs.
    Run::of(&mut tool(&tree, "mvn", &["-B", "test"])).expect(1);
    // The reports hold although the classes are compiled again.
    std::fs::remove_dir_all(tree.path("target/classes")).unwrap();
    Run::of(&mut tool(&tree, NETREP, &["localize", "--no-solver"])).expect(0);
    let description = read_json(&tree, "target/netrep/description.json");
    assert_eq!(description["modules"][0]["last_failed"][0], "MainTest");
    std::fs::remove_dir_all(tree.path("target")).unwrap();

    let command = on(&jdk, &tree, NETREP, &["repair", "--build-arg=--offline"]);
    command.expect(0).says("1 of 3 tests fail").says(FIX);
    let goal = concat!(
        "dev.netrep:netrep-maven-plugin:",
        env!("CARGO_PKG_VERSION"),
        ":repair"
    );
    on(&jdk, &tree, "mvn", &["-B", "-o", goal, "-Dnetrep.apply"])
        .expect(0)
        .says(FIX);
    on(&jdk, &tree, "mvn", &["-B", "-o", "test"])
        .expect(0)
        .says("Tests run: 3, Failures: 0");
}

#[test]
fn gradle_on_java_8_serves_the_command() {
    let Some((jdk, gradle)) = conda_jdk("openjdk=8").zip(conda_package("gradle=8.11.1")) else {
        return;
    };
    let tree = project().with_jars(&[JUNIT_4]);
    tree.write("settings.gradle", "");
    tree.write(
        "build.gradle",
        "apply plugin: 'java'\ndependencies { testImplementation fileTree('lib') }\n",
    );
    std::os::unix::fs::symlink(gradle.join("bin/gradle"), tree.path("gradlew")).unwrap();
    on(&jdk, &tree, NETREP, &["repair", "--apply"])
        .expect(0)
        .says("1 of 3 tests fail")
        .says(FIX);
    on(&jdk, &tree, "./gradlew", &["--no-daemon", "test"]).expect(0);
}

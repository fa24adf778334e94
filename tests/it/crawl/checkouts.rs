//! Submodules, and builds that ask git for their version.

use super::history::History;
use crate::cli::fixture::{
    FIXED, REVEALING, SOURCE, TEST, assert_has, expect, netrep, source, test_class, write,
};
use std::fs;

const SUBMODULE: &str = "src/main/java/vendor";

/// The plugin fails the build where there is no repository.
const POM: &str = "<project><modelVersion>4.0.0</modelVersion>
  <groupId>net</groupId><artifactId>ports</artifactId><version>1</version>
  <properties><maven.compiler.release>17</maven.compiler.release></properties>
  <dependencies><dependency>
    <groupId>junit</groupId><artifactId>junit</artifactId><version>4.13.2</version>
  </dependency></dependencies>
  <build><plugins>
    <plugin><artifactId>maven-compiler-plugin</artifactId><version>3.13.0</version></plugin>
    <plugin>
      <groupId>io.github.git-commit-id</groupId>
      <artifactId>git-commit-id-maven-plugin</artifactId><version>9.0.1</version>
      <executions><execution><goals><goal>revision</goal></goals></execution></executions>
    </plugin>
  </plugins></build>
</project>";

/// Notes the version, and how many traces of the fix all of git's objects hold. Leaves a change
/// in the work tree, which only a repair that reads the history would see.
const WRAPPER: &str = r#"if [ "$2" != --version ]; then
  traces=$(git cat-file --batch --batch-all-objects | grep -ac 'port < LIMI[T]\|[m]ended')
  echo "$(git describe --dirty) $traces" >>"$SEEN"
  echo 'class Uncommitted {}' >src/test/java/Uncommitted.java
fi
exec mvn "$@"
"#;

#[test]
fn a_build_has_its_submodules_and_its_version_but_not_the_fix() {
    let (mut history, mut vendor, mut inner) = (History::new(), History::new(), History::new());
    let add = |to: &History, other: &History, path| {
        let url = other.repo.to_str().unwrap();
        to.git(&[
            "-c",
            "protocol.file.allow=always",
            "submodule",
            "add",
            url,
            path,
        ]);
    };
    let update = |history: &History, more| {
        let update = ["-c", "protocol.file.allow=always", "submodule", "update"];
        history.git(&[&update[..], &["--init", more]].concat());
    };
    for library in [&vendor, &inner] {
        library.git(&["rm", "-r", "src"]);
    }
    let base = "package vendor.inner; public class Base {}";
    inner.commit("Add a base", &[("Base.java", base)]);
    add(&vendor, &inner, "inner");
    let limits = "package vendor; public class Limits extends vendor.inner.Base {}";
    vendor.commit("Add limits", &[("Limits.java", limits)]);
    add(&history, &vendor, SUBMODULE);
    update(&history, "--recursive");
    history.commit("Use Maven", &[("pom.xml", POM), ("mvnw", WRAPPER)]);
    history.git(&["tag", "v1.4"]);

    let mended = format!("{limits} // Now mended.");
    vendor.commit("Add a note", &[("Limits.java", &mended)]);
    update(&history, "--remote");
    let test = test_class("PortsTest", &format!("new vendor.Limits(); {REVEALING}"));
    let fix = history.commit(
        "Fix, all mended",
        &[(SOURCE, &source(FIXED)), (TEST, &test)],
    );
    history.git(&["tag", "v1.5"]);

    write(&history.path("list"), &fix);
    let mut crawl = netrep("crawl", &history.repo);
    crawl.args(["--commits=list", "--out=out"]);
    crawl.env("MAVEN_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    crawl.env("SEEN", history.path("seen"));
    expect(0, crawl.current_dir(history.path("")));
    assert_eq!(history.statuses(), ["repaired"], "{:#?}", history.results());
    // Only the second build is that of the fix, in which the tests are to pass.
    let seen = fs::read_to_string(history.path("seen")).unwrap();
    assert_eq!(seen, "v1.4 0\nv1.4 2\nv1.4 0\n");
    let log = fs::read_to_string(history.job_file(&fix, "log.txt")).unwrap();
    assert!(
        log.contains("tests fail") && !log.contains("uncommitted change"),
        "{log}"
    );
    let real = fs::read_to_string(history.job_file(&fix, "real.diff")).unwrap();
    assert_has(&real, "+Subproject commit");

    history.git(&["clone", ".", "../without"]);
    history.repo = history.path("without");
    expect(0, history.crawl(&[&fix]).arg("--restart"));
    let warning = format!("lacks a commit of the submodule {SUBMODULE}");
    assert_has(&history.results()[0]["warnings"].to_string(), &warning);
}

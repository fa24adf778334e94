//! Styles of tests, mocking libraries, agents, code generators and other languages.

use super::{PORTS, changes, fixes_ports, names};
use crate::support::{JUNIT_4, Run, Sandbox, installed_jdks, jars, jdk_tool};

fn ports_with(tests: &str, artifacts: &[&str]) -> Sandbox {
    Sandbox::of("robust/ports")
        .with_files(tests)
        .with_jars(artifacts)
}

#[test]
fn every_style_of_junit_3_and_4_is_repaired_under_checked_jni() {
    let project = ports_with(
        "robust/classic-styles",
        &[JUNIT_4, "org.easymock:easymock:5.6.0"],
    );
    let expected = [
        "ClassSetUp#after",
        "Derived#inherited",
        "Old#testTop",
        "SetUp#after",
        "Table#row[port (20)]",
        "Timed#byRule",
        "Various#asserts",
        "Various#expectsException",
        "Various#mocked",
        "Various#timed",
    ];
    // The JVM only logs what `-Xcheck:jni` dislikes, unless it is fatal.
    let logged = [
        "-Xcheck:jni",
        "-XX:+UnlockDiagnosticVMOptions",
        "-XX:+LogVMOutput",
        "-XX:LogFile=logs/%p.log",
    ];
    let options = logged.map(|option| format!("--jvm-arg={option}"));
    project.write("logs/.keep", "");
    let fixed = fixes_ports(project.repair(&options.each_ref().map(String::as_str)));
    assert_eq!(fixed, expected.map(|name| format!("Styles${name}")));
    let logs = crate::support::files_under(&project.path("logs"));
    assert!(logs.len() > 2);
    for log in logs {
        let text = project.read(log);
        assert!(
            !text.contains("in native method") && !text.contains("JNI local refs"),
            "{text}"
        );
    }
}

#[test]
fn jupiter_with_static_mocks_and_jacoco_is_repaired_on_the_newest_jdk() {
    let artifacts = [
        "org.junit.jupiter:junit-jupiter:5.13.4",
        "org.mockito:mockito-core:5.20.0",
    ];
    let project = ports_with("robust/jupiter-styles", &artifacts);
    let mut holder = jars(&["org.jacoco:org.jacoco.agent:0.8.14"]);
    let mut jar = jdk_tool("jar");
    Run::of(
        jar.arg("xf")
            .arg(holder.remove(0))
            .arg("jacocoagent.jar")
            .current_dir(&project.root),
    )
    .expect(0);
    let jdk = installed_jdks().pop().unwrap();
    let agent = "--jvm-arg=-javaagent:jacocoagent.jar=output=none";
    let fixed = fixes_ports(project.repair(&[agent, "--java-home", jdk.home.to_str().unwrap()]));
    assert_eq!(
        fixed,
        [
            "Styles#each[2]",
            "Styles#mocked",
            "Styles#row[3]",
            "Styles#timed",
            "Styles$Inner#after"
        ]
    );
}

#[test]
fn testng_needs_its_platform_engine() {
    let testng = "org.testng:testng:7.11.0";
    ports_with("robust/testng", &[testng])
        .repair(&[])
        .expect_error(&["TestNG", "testng-engine"]);
    let project = ports_with(
        "robust/testng",
        &[testng, "org.junit.support:testng-engine:1.0.6"],
    );
    assert_eq!(fixes_ports(project.repair(&[])).len(), 1);
}

#[test]
fn a_module_with_lombok_is_repaired_but_its_generated_sources_are_not() {
    let project =
        Sandbox::of("robust/generated").with_jars(&[JUNIT_4, "org.projectlombok:lombok:1.18.42"]);
    let opens = "--jvm-arg=--add-opens=java.base/java.util.zip=ALL-UNNAMED";
    let run = project
        .repair(&[opens, "--compiler-arg=-proc:full"])
        .expect(0);
    let expected = [
        "-        return getLimit() + getUsed();",
        "+        return getLimit() - getUsed();",
    ];
    assert_eq!(changes(&run), expected);
    assert_eq!(
        names(&run.json()["patches"][0]["still_failing"]),
        ["GeneratedTest#wire"]
    );
}

#[test]
fn groovy_is_run_but_never_patched() {
    let project = ports_with(
        "robust/groovy",
        &[JUNIT_4, "org.apache.groovy:groovy:4.0.28"],
    );
    project.javac(&[PORTS], "classes", &["-g"]);
    for (out, file) in [
        ("classes", "main/groovy/acl/Policy"),
        ("test-classes", "test/groovy/acl/PolicyTest"),
    ] {
        let mut groovyc = jdk_tool("java");
        groovyc.args([
            "-cp",
            "lib/*:classes",
            "org.codehaus.groovy.tools.FileSystemCompiler",
        ]);
        Run::of(
            groovyc
                .args(["-d", out, &format!("src/{file}.groovy")])
                .current_dir(&project.root),
        )
        .expect(0);
    }
    let run = project.repair(&["--classes", "classes", "--test-classes", "test-classes"]);
    assert_eq!(
        names(&run.json()["patches"][0]["still_failing"]),
        ["PolicyTest#cost"]
    );
    assert_eq!(fixes_ports(run), ["PolicyTest#admits"]);
}

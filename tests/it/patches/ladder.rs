//! Tests that the fast way of running would get wrong, and very many tests.

use super::{add_tests, added, project};
use crate::support::{JUNIT_4, Sandbox, conda_jdk};
use std::fs;

const FITS: &str =
    "    static boolean fits(int size, int limit) {\n        return size < limit;\n    }";
const OTHERS: &str = "assertTrue(Main.fits(4, 5)); assertFalse(Main.fits(6, 5));";

#[track_caller]
fn assert_repaired(project: &Sandbox, line: &str, note: &str) {
    let run = project.repair(&[]).expect(0);
    assert_eq!(added(&run.json()["patches"][0]), [line]);
    assert!(run.stderr.contains(note), "{}", run.stderr);
}

#[test]
fn a_method_too_large_for_all_its_holes_gets_them_in_turns() {
    let step = |index: usize| {
        let sign = if index == 3 { '-' } else { '+' };
        format!("        a[{index}] = x {sign} y;\n")
    };
    let steps: String = (0..40).map(step).collect();
    // The table takes all but 3 kB of the code that a method may have.
    let table = "1000, ".repeat(7800);
    let spare =
        format!("        if (a == null) {{\n            a = new int[] {{{table}}};\n        }}");
    let project = project(
        &format!("    static void fill(int[] a, int x, int y) {{\n{spare}\n{steps}    }}"),
        &["int[] a = new int[40]; Main.fill(a, 5, 3); for (int v : a) assertEquals(8, v);"],
    );
    let run = project.repair(&["--no-solver", "--verbose"]).expect(0);
    assert_eq!(added(&run.json()["patches"][0]), ["        a[3] = x + y;"]);
    assert!(run.stderr.contains("code too large"), "{}", run.stderr);
    assert!(!run.stderr.contains("one by one"), "{}", run.stderr);
}

#[test]
fn a_class_that_registers_itself_once_is_loaded_once() {
    let registry = "    static {\n        if (System.setProperty(\"registered\", \"\") != null) {\n            throw new IllegalStateException();\n        }\n    }\n";
    let project = project(
        &format!("{registry}{FITS}"),
        &["assertTrue(Main.fits(5, 5));", OTHERS],
    );
    assert_repaired(
        &project,
        "        return size <= limit;",
        "loads them only once",
    );
}

#[test]
fn code_whose_result_a_library_keeps_is_repaired() {
    let project = project(FITS, &[OTHERS]);
    let cached = "assertEquals(true, System.getProperties().computeIfAbsent(Main.class, key -> Main.fits(5, 5)));";
    add_tests(&project, "CachedTest", &[cached]);
    assert_repaired(
        &project,
        "        return size <= limit;",
        "1 of 2 tests fail",
    );
}

#[test]
fn a_test_that_needs_its_predecessor_runs_after_it() {
    let project = project(FITS, &[OTHERS]);
    project.write(
        "src/test/java/StepsTest.java",
        "@org.junit.FixMethodOrder(org.junit.runners.MethodSorters.NAME_ASCENDING)\npublic class StepsTest {\n\
         static Integer limit;\n@org.junit.Test public void a() { limit = 5; }\n\
         @org.junit.Test public void b() { org.junit.Assert.assertTrue(Main.fits(5, limit)); }\n}\n",
    );
    assert_repaired(
        &project,
        "        return size <= limit;",
        "runs with its class",
    );
}

#[test]
fn a_test_that_fails_only_by_its_time_limit_keeps_it() {
    let main = "    static void pause(long millis) {\n        java.util.concurrent.locks.LockSupport.parkNanos(millis * 1000000 * 1000000);\n    }";
    let project = project(main, &["Main.pause(0);"]);
    project.write(
        "src/test/java/QuickTest.java",
        "public class QuickTest { @org.junit.Test(timeout = 1000) public void ends() { Main.pause(1); } }\n",
    );
    let run = project.repair(&[]).expect(0);
    assert_eq!(run.json()["patches"][0]["fixes"][0], "QuickTest#ends");
    assert!(run.stderr.contains("keeps such limits"), "{}", run.stderr);
}

#[test]
fn a_sample_stands_for_many_failing_tests_and_all_are_repaired() {
    let tests = Vec::from_iter(
        (3..103).map(|side| format!("assertEquals({}, Main.area({side}, 7));", side * 7)),
    );
    let main =
        "    static int area(int width, int height) {\n        return width + height;\n    }";
    let json = project(main, &Vec::from_iter(tests.iter().map(String::as_str)))
        .repair(&[])
        .expect(0)
        .json();
    assert_eq!(
        added(&json["patches"][0]),
        ["        return width * height;"]
    );
    assert_eq!(json["patches"][0]["fixes"].as_array().unwrap().len(), 100);
    assert_eq!(json["failing_tests"].as_array().unwrap().len(), 100);
}

#[test]
fn rows_that_come_in_another_order_in_each_jvm_count_as_one_test() {
    let project = Sandbox::empty().with_jars(&["org.junit.jupiter:junit-jupiter:5.11.4"]);
    project.write(
        "src/main/java/Main.java",
        format!("class Main {{\n{FITS}\n}}\n"),
    );
    project.write(
        "src/test/java/RowsTest.java",
        "import static org.junit.jupiter.api.Assertions.*;\nclass RowsTest {\n\
         static final int SHIFT = Integer.getInteger(\"shift\", new java.util.Random().nextInt(200));\n\
         static java.util.stream.IntStream fits() {\n\
             System.setProperty(\"shift\", \"\" + SHIFT);\n\
             return java.util.stream.IntStream.range(0, 200).map(row -> (row + SHIFT) % 200);\n}\n\
         @org.junit.jupiter.params.ParameterizedTest @org.junit.jupiter.params.provider.MethodSource\n\
         void fits(int size) { assertEquals(size <= 100, Main.fits(size, 100)); }\n}\n",
    );
    assert_repaired(
        &project,
        "        return size <= limit;",
        "they count as one test",
    );
}

#[test]
fn a_runner_that_loads_classes_itself_gets_compiled_candidates() {
    let jars = [
        JUNIT_4,
        "org.powermock:powermock-module-junit4:2.0.9",
        "org.powermock:powermock-api-mockito2:2.0.9",
    ];
    let project = Sandbox::empty().with_jars(&jars);
    project.write(
        "src/main/java/Main.java",
        format!(
            "public class Main {{\n{FITS}\nstatic Object made() {{\nreturn new Main();\n}}\n}}\n"
        ),
    );
    add_tests(
        &project,
        "MainTest",
        &["assertTrue(Main.fits(5, 5));", OTHERS],
    );
    // PowerMock rewrites each `new` of a prepared class.
    let runner = "@org.junit.runner.RunWith(org.powermock.modules.junit4.PowerMockRunner.class) \
                  @org.powermock.core.classloader.annotations.PrepareForTest(Main.class) public class";
    project.replace("src/test/java/MainTest.java", "public class", runner);
    assert_repaired(
        &project,
        "        return size <= limit;",
        "loads classes itself",
    );
}

#[test]
fn a_platform_whose_jars_name_no_version_gets_its_launcher() {
    let project = Sandbox::empty().with_jars(&["org.junit.jupiter:junit-jupiter-engine:5.9.3"]);
    // As in Debian's jars.
    let engine = project.path("lib/junit-platform-engine-1.9.3.jar");
    let mut original = zip::ZipArchive::new(fs::File::open(&engine).unwrap()).unwrap();
    fs::remove_file(engine).unwrap();
    let bare = fs::File::create(project.path("lib/junit-platform-engine.jar")).unwrap();
    let mut bare = zip::ZipWriter::new(bare);
    for index in 0..original.len() {
        let entry = original.by_index_raw(index).unwrap();
        if !entry.name_raw().ends_with(b"MANIFEST.MF") {
            bare.raw_copy_file(entry).unwrap();
        }
    }
    bare.finish().unwrap();
    project.write(
        "src/main/java/Main.java",
        format!("public class Main {{\n{FITS}\n}}\n"),
    );
    let test = format!(
        "import static org.junit.jupiter.api.Assertions.*;\n\
         class MainTest {{ @org.junit.jupiter.api.Test void fits() {{ {OTHERS} assertTrue(Main.fits(5, 5)); }} }}"
    );
    project.write("src/test/java/MainTest.java", test);
    assert_repaired(
        &project,
        "        return size <= limit;",
        "1 of 1 tests fail",
    );
}

#[test]
fn many_tests_that_fail_only_in_a_worker_are_no_targets() {
    let project = project(FITS, &["assertTrue(Main.fits(5, 5));", OTHERS]);
    let is_plain = "assertSame(ClassLoader.getSystemClassLoader(), Main.class.getClassLoader());";
    add_tests(&project, "LoaderTest", &[is_plain; 15]);
    assert_repaired(
        &project,
        "        return size <= limit;",
        "1 of 17 tests fail",
    );
}

#[test]
fn a_modules_services_are_found() {
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    let module = "module net { provides java.util.function.IntPredicate with net.Fits; }";
    project.write("src/main/java/module-info.java", module);
    project.write(
        "src/main/java/net/Fits.java",
        "package net;\npublic class Fits implements java.util.function.IntPredicate {\n\
         public boolean test(int size) {\n        return size < 5;\n}\n}\n",
    );
    let test = "var fits = java.util.ServiceLoader.load(java.util.function.IntPredicate.class).findFirst().get();\
                assertTrue(fits.test(5) && fits.test(4) && !fits.test(6));";
    add_tests(&project, "FitsTest", &[test]);
    project.javac(&["src/main"], "classes", &["-g"]);
    let json = project.repair(&["--classes", "classes"]).expect(0).json();
    assert_eq!(added(&json["patches"][0]), ["        return size <= 5;"]);
}

#[test]
fn tests_run_on_java_8_and_11_and_patches_use_only_what_those_have() {
    // On a newer JDK, the patch would call `isBlank` and `flip` would not link.
    let main = "    static boolean isMissing(String name) {\n        java.nio.ByteBuffer.allocate(1).flip();\n        return name.isEmpty();\n    }";
    for (package, version, line) in [
        ("openjdk=8", "1.8", "        return name.trim().isEmpty();"),
        ("openjdk=11", "11", "        return name.isBlank();"),
    ] {
        let Some(home) = conda_jdk(package) else {
            return;
        };
        let is_old = format!(
            "assertEquals(\"{version}\", System.getProperty(\"java.specification.version\"));"
        );
        let missing =
            "assertTrue(Main.isMissing(\" \") && Main.isMissing(\"\") && !Main.isMissing(\"a\"));";
        let project = project(main, &[&is_old, missing]);
        let json = project
            .repair(&["--java-home", home.to_str().unwrap()])
            .expect(0)
            .json();
        assert_eq!(
            json["failing_tests"].as_array().unwrap().len(),
            1,
            "{json:#}"
        );
        assert_eq!(added(&json["patches"][0]), [line]);
    }
}

#[test]
fn many_failures_that_each_run_other_lines_are_all_repaired() {
    let method =
        |index| format!("    static int m{index}(int x) {{\n        return twice(x);\n    }}\n");
    let methods: String = (0..40).map(method).collect();
    let tests =
        (0..40).map(|index| format!("assertEquals({}, Main.m{index}({index}));", 2 * index));
    let tests: Vec<String> = tests.collect();
    let project = project(
        &format!("{methods}    static int twice(int x) {{\n        return x - x;\n    }}"),
        &Vec::from_iter(tests.iter().map(String::as_str)),
    );
    let json = project.repair(&["--no-solver"]).expect(0).json();
    assert_eq!(added(&json["patches"][0]), ["        return x + x;"]);
    assert_eq!(json["patches"][0]["fixes"].as_array().unwrap().len(), 39);
}

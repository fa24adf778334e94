//! Seeds faults into generated projects whose other tests trap careless patches, and judges each
//! reported patch by a clean compile and a run of all tests.

use crate::support::{JUNIT_4, Run, Sandbox, jdk_tool};
use fastrand::Rng;
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
struct Program {
    limit: i32,
    comparison: usize,
    factor: i32,
    operator: usize,
    offset: i32,
}

const COMPARISONS: [&str; 4] = ["<", "<=", ">", ">="];
const OPERATORS: [&str; 3] = ["+", "-", "*"];

impl Program {
    fn random(rng: &mut Rng) -> Self {
        Self {
            limit: rng.i32(4..7),
            comparison: rng.usize(..COMPARISONS.len()),
            factor: rng.i32(2..5),
            operator: rng.usize(..OPERATORS.len()),
            offset: rng.i32(1..4),
        }
    }

    fn with_fault(mut self, rng: &mut Rng) -> Self {
        match rng.u8(..5) {
            0 => self.limit += 1,
            1 => self.comparison = (self.comparison + rng.usize(1..4)) % COMPARISONS.len(),
            2 => self.factor += 1,
            3 => self.operator = (self.operator + rng.usize(1..3)) % OPERATORS.len(),
            _ => self.offset += 1,
        }
        self
    }

    fn write(self, project: &Sandbox) {
        let Self {
            limit,
            factor,
            offset,
            ..
        } = self;
        let (comparison, operator) = (COMPARISONS[self.comparison], OPERATORS[self.operator]);
        let classes = [
            ("Limits", format!("public static final int MOST = {limit};")),
            ("State", "public static int last;".into()),
            (
                "Quota",
                "public static int twice() {\n return Limits.MOST * 2;\n }".into(),
            ),
            (
                "Gate",
                format!(
                    "public static int fits(int n) {{\n return n {comparison} Limits.MOST ? 1 : 0;\n }}\n \
                     public static int scale(int n) {{\n State.last = n * {factor} {operator} {offset};\n return State.last;\n }}"
                ),
            ),
        ];
        for (name, body) in classes {
            let text = format!("package p;\npublic class {name} {{\n {body}\n}}\n");
            project.write(format!("src/main/java/p/{name}.java"), text);
        }
    }

    /// An expression of the tests, and its value.
    fn probe(self, (kind, n): (u8, i32)) -> (String, i32) {
        let (limit, scaled) = (self.limit, n * self.factor);
        match kind {
            0 | 1 => {
                let fits = [n < limit, n <= limit, n > limit, n >= limit][self.comparison];
                (format!("p.Gate.fits({n})"), fits.into())
            }
            2 | 3 => {
                let results = [
                    scaled + self.offset,
                    scaled - self.offset,
                    scaled * self.offset,
                ];
                (format!("p.Gate.scale({n})"), results[self.operator])
            }
            4 => ("p.Quota.twice()".into(), limit * 2),
            _ => ("p.Limits.MOST".into(), limit),
        }
    }
}

fn write_test(project: &Sandbox, name: &str, annotation: &str, body: &str) {
    let imports =
        "import static org.junit.Assert.*;\nimport org.junit.*;\nimport org.junit.runners.*;";
    let text =
        format!("package q;\n{imports}\n{annotation} public class {name}Test {{\n{body}\n}}\n");
    project.write(format!("src/test/java/q/{name}Test.java"), text);
}

/// A class that passes only while an expression keeps its value, in one of the ways that are easy to miss.
fn write_guard(project: &Sandbox, name: &str, style: u8, (probe, value): (String, i32)) {
    let (check, nothing) = (
        format!("assertEquals({value}, {probe});"),
        "@Test public void test() {}",
    );
    let (mut annotation, assumption) = ("", format!("Assume.assumeTrue({probe} == {value});"));
    let body = match style {
        0 => format!("@Test public void test() {{ {check} }}"),
        1 => format!("{nothing} @AfterClass public static void end() {{ {check} }}"),
        2 => format!("@Test public void test() {{ {assumption} }}"),
        3 => format!("{nothing} @BeforeClass public static void begin() {{ {assumption} }}"),
        4 => format!(
            "{nothing} @ClassRule public static org.junit.rules.Verifier rule = new org.junit.rules.Verifier() {{ protected void verify() {{ {check} }} }};"
        ),
        5 => {
            annotation = "@org.junit.runner.RunWith(Parameterized.class)";
            format!(
                "{nothing} @Parameterized.Parameter public int row; @Parameterized.Parameters public static Object[] rows() {{ return {probe} == {value} ? new Object[] {{1, 2}} : new Object[] {{1}}; }}"
            )
        }
        _ => {
            let reader =
                format!("@Test public void test() {{ assertEquals({value}, p.State.last); }}");
            write_test(project, &format!("{name}Z"), "", &reader);
            format!("@Test public void test() {{ p.State.last = {probe}; }}")
        }
    };
    write_test(project, name, annotation, &body);
}

fn project(seed: u64) -> Sandbox {
    let mut rng = Rng::with_seed(seed);
    let input = |rng: &mut Rng| (rng.u8(..6), rng.i32(0..9));
    let (right, faulty, revealing) = loop {
        let right = Program::random(&mut rng);
        let (faulty, input) = (right.with_fault(&mut rng), input(&mut rng));
        if input.0 < 5 && right.probe(input) != faulty.probe(input) {
            break (right, faulty, input);
        }
    };
    let project = Sandbox::empty().with_jars(&[JUNIT_4]);
    faulty.write(&project);
    let (probe, value) = right.probe(revealing);
    let target = format!("@Test public void test() {{ assertEquals({value}, {probe}); }}");
    write_test(&project, "Target", "", &target);
    // More than the baseline runs. A few guards even hold on to the fault.
    let mut guards = 0;
    while guards < 16 {
        let input = input(&mut rng);
        if right.probe(input) == faulty.probe(input) || rng.u8(..40) == 0 {
            write_guard(
                &project,
                &format!("Guard{guards:02}"),
                rng.u8(..7),
                faulty.probe(input),
            );
            guards += 1;
        }
    }
    project
}

fn verdicts(projects: &[Sandbox]) -> Vec<BTreeMap<String, String>> {
    let judge = Sandbox::of("validation").with_jars(&[JUNIT_4]);
    let mut java = jdk_tool("java");
    java.args(["-cp", "lib/*", "Judge.java"])
        .args(projects.iter().map(|project| &project.root));
    let printed = Run::of(java.current_dir(&judge.root)).expect(0).stdout;
    assert_eq!(printed.lines().count(), projects.len());
    let parse = |line: &str| {
        let pairs = line.split(' ').filter_map(|pair| pair.split_once('='));
        pairs
            .map(|(test, verdict)| (test.into(), verdict.into()))
            .collect()
    };
    printed.lines().map(parse).collect()
}

fn check(seeds: Range<u64>) {
    let projects: Vec<Sandbox> = seeds.clone().map(project).collect();
    let before = verdicts(&projects);
    let repair = |project: &Sandbox| {
        let run = project.repair(&[
            "--test",
            "TargetTest",
            "--timeout",
            "15",
            "--jobs",
            "1",
            "--no-solver",
        ]);
        assert!(matches!(run.code, Some(0 | 1)), "{}", run.stderr);
        (run.code == Some(0))
            .then(|| run.diff())
            .inspect(|diff| project.git_apply(diff))
    };
    let patches: Vec<_> = projects.iter().map(repair).collect();
    for (((seed, patch), mut before), after) in
        seeds.zip(&patches).zip(before).zip(verdicts(&projects))
    {
        let target = before.insert("test(q.TargetTest)".into(), "passed".into());
        assert_eq!(target.as_deref(), Some("failed"), "seed {seed}");
        if let Some(diff) = patch {
            assert_eq!(after, before, "seed {seed}:\n{diff}");
        }
    }
    let patched = patches.iter().flatten().count();
    println!("{patched} of {} faults got a patch", patches.len());
    assert!(patched > 0);
}

#[test]
fn a_few_seeded_faults_give_no_false_patch() {
    check(0..6);
}

#[test]
#[ignore = "200 repairs"]
fn two_hundred_seeded_faults_give_no_false_patch() {
    check(0..200);
}

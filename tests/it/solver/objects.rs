//! Generates a class with state and one fault, and a test that uses an object of it many times.

use super::random::Random;

pub struct Template {
    /// A line of the class is fixed, or takes one of several forms. The fault is another form.
    pub lines: &'static [&'static [&'static str]],
    /// All that a test can see of an object. Each names it `@`.
    pub views: &'static [&'static str],
}

pub const STATE: Template = Template {
    lines: LINES,
    views: &VIEWS,
};

const LINES: &[&[&str]] = &[
    &["int state; long total; final StringBuilder text = new StringBuilder();"],
    &["final java.io.StringWriter sink = new java.io.StringWriter();"],
    &[
        "static final int LIMIT = 4;",
        "static final int LIMIT = 5;",
        "static final int LIMIT = 7;",
    ],
    &["final java.io.Writer out = WRITER;"],
    &["CLASS() {"],
    &["this(1);", "this(\"ab\");", "this(2, 3);"],
    &["}"],
    &["CLASS(String name) { this(name.length(), 0); }"],
    &["CLASS(int start) { this(0, 0); total = start; }"],
    &["CLASS(int start, int more) {"],
    &["state = start;", "state = 2;", "state = more + 1;"],
    &["}"],
    &["void put(int n) { total += n; }"],
    &["void put(double n) { total -= 100; }"],
    &["void put(String s) { state += 3; }"],
    &["void put(int n, int times) { text.append('*'); }"],
    &["void feed(int a) throws Exception {"],
    &["if (CONDITION) {", "if (!(CONDITION)) {"],
    &["out.write('!');"],
    &["}"],
    &["if (state == 2) {"],
    &[
        "out.write('a' + a);",
        "out.write(\"a\");",
        "out.append('b');",
    ],
    &["}"],
    &["put(a);", "put(a / 2.0);", "put(\"\" + a);", "put(a, 2);"],
    &[
        "text.append(a);",
        "text.append((char) ('0' + a + 1));",
        "text.append(a > 2);",
    ],
    &["state = a & 3;", "state = (state + a) % 3;", "state ^= 2;"],
    &["}"],
    &["boolean fits(int a) {"],
    &["return a <= LIMIT;"],
    &["}"],
    &["int room(int a) {"],
    &["return LIMIT - a;"],
    &["}"],
    &["int least(int a) {"],
    &["int least = a;"],
    &["while (least > 3) {"],
    &["least -= 2;", "least -= 3;", "least /= 2;"],
    &["}"],
    &["return least;"],
    &["}"],
    &["}"],
];

/// The solver follows the first one's code, and knows the second from the tape only.
const WRITERS: [&str; 2] = ["sink", "new java.io.PrintWriter(sink)"];
const VIEWS: [&str; 7] = [
    "@.fits(a)",
    "@.room(a)",
    "@.least(a)",
    "@.sink.toString()",
    "@.text.toString()",
    "@.total",
    "@.state",
];
const COMPARISONS: [&str; 8] = [
    "a > 2",
    "a != 5",
    "state == 2",
    "state != a",
    "total > 3L",
    "total * a != 8L",
    "text.length() < 3",
    "(a & 1) == 0",
];

pub struct Object {
    original: Vec<String>,
    faulty: usize,
    fault: String,
    /// The statements of a test method, on an original `o` and a mutant `m`.
    pub test: String,
}

/// Up to a dozen comparisons, on one line or on many.
fn condition(random: &mut Random) -> String {
    let mut condition = random.pick(&COMPARISONS).to_owned();
    for _ in 0..2 + random.below(10) {
        let (joint, next) = (random.pick(&["&&", "||"]), random.pick(&COMPARISONS));
        let space = random.pick(&[" ", "\n"]);
        condition = match random.below(3) {
            0 => format!("!({condition}){space}{joint} {next}"),
            _ => format!("{condition}{space}{joint} {next}"),
        };
    }
    condition
}

impl Object {
    /// Seeds that follow each other put the fault into each line in turn, and then into its next form.
    pub fn generate(&Template { lines, views }: &Template, seed: u64) -> Self {
        let mut random = Random(seed);
        let open: Vec<_> = (0..lines.len()).filter(|&i| lines[i].len() > 1).collect();
        let faulty = open[seed as usize % open.len()];
        let mut forms: Vec<_> = lines.iter().map(|it| random.below(it.len())).collect();
        let count = lines[faulty].len();
        forms[faulty] = seed as usize / open.len() % count;
        let other = (forms[faulty] + 1 + random.below(count - 1)) % count;
        let mut fill = |form: &str| {
            let form = form.replace("WRITER", random.pick(&WRITERS));
            form.replace("CONDITION", &condition(&mut random))
        };
        let original = (lines.iter().zip(forms))
            .map(|(line, form)| fill(line[form]))
            .collect();
        let fault = fill(lines[faulty][other]);
        let first = random.below(views.len());
        let checks = (0..views.len()).map(|i| {
            let view = views[(first + i) % views.len()];
            let (expected, actual) = (view.replace('@', "o"), view.replace('@', "m"));
            format!("org.junit.Assert.assertEquals({expected}, {actual});")
        });
        let checks = Vec::from_iter(checks).join(random.pick(&[" ", "\n"]));
        let inputs = [(); 3].map(|()| random.below(9).to_string()).join(", ");
        Self {
            original,
            faulty,
            fault,
            test: format!(
                "for (int a : new int[] {{{inputs}}}) {{ o.feed(a); m.feed(a); {checks} }}"
            ),
        }
    }

    /// Where the fault is: its statement, or those that use it if it is the constant.
    pub fn faulty_lines(&self) -> Vec<usize> {
        let line_of = |i: usize| 2 + self.original[..i].iter().flat_map(|it| it.lines()).count();
        let is_faulty = |&i: &usize| match self.fault.contains("LIMIT") {
            true => self.original[i].contains("LIMIT"),
            false => i == self.faulty,
        };
        (0..self.original.len())
            .filter(is_faulty)
            .map(line_of)
            .collect()
    }

    pub fn source(&self, class: &str, is_mutant: bool) -> String {
        let mut lines = self.original.clone();
        if is_mutant {
            lines[self.faulty].clone_from(&self.fault);
        }
        format!("import java.util.*; class CLASS {{\n{}\n", lines.join("\n"))
            .replace("CLASS", class)
    }
}

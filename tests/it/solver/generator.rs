//! Generates small Java programs from a seed, each with one statement that has a second version.

use super::random::Random;

const STATEMENTS: usize = 5;
const VARIABLES: [&str; 6] = ["a", "b", "x", "y", "octet", "half"];

/// No mutation touches it.
const PRELUDE: &str = "
static class Cell { int v; int w;
int f(int n) { return n + v; }
void setV(int n) { v = n; }
void setW(int n) { w = n; } }
static class Twice extends Cell { int f(int n) { return n * 2 - w; } }
static int count;
static int depth(int n) { return n <= 0 ? count : 1 + depth(n - 1); }
static long run(int a, int b, int x, int y, long wide, byte octet, char half, int[] t,
java.util.List<Integer> list, java.util.Map<Integer, Integer> map, java.nio.ByteBuffer buffer) {
Cell p = new Cell();
Cell q = new Twice();
try {";

const STATE: &str = "3, -7, 1L << 40, (byte) -1, (char) 9, new int[] {5, -6, 7, 8}, \
    new java.util.ArrayList<>(), new java.util.HashMap<>(), java.nio.ByteBuffer.allocate(16)";

const RESULTS: [&str; 8] = [
    "x + wide",
    "y * 65536L + octet + half",
    "(t[0] ^ t[1]) + (t[2] ^ t[3])",
    "p.f(1) + q.f(2) + p.w + q.v + count",
    "list.size() + (list.isEmpty() ? 0 : list.get(0))",
    "map.size() + map.getOrDefault(1, 0)",
    "buffer.getLong(0)",
    "x ^ y",
];

pub struct Program {
    lines: Vec<String>,
    mutated: usize,
    mutation: String,
    /// The call that a test makes.
    pub call: String,
}

impl Random {
    /// Replaces `#` by numbers, `?` by conditions, `@` by cells and `$` by setters.
    fn fill(&mut self, template: &str, depth: usize) -> String {
        let piece = |mark| match mark {
            '#' => self.number(depth),
            '?' => {
                let comparison = self.pick(&["<", ">=", "==", "!="]);
                let joined = self.pick(&["", "", " && # > 0", " || p.v == #"]);
                self.fill(&format!("# {comparison} #{joined}"), depth.min(1))
            }
            '@' => self.pick(&["p", "q"]).to_owned(),
            '$' => self.pick(&["setV", "setW"]).to_owned(),
            other => other.to_string(),
        };
        template.chars().map(piece).collect()
    }

    fn number(&mut self, depth: usize) -> String {
        if depth == 0 || self.below(4) == 0 {
            let constants = ["1", "2", "33", "255", "(-128)", "0x7fffffff"];
            let leaves = [&VARIABLES, &VARIABLES, &constants][self.below(3)];
            return self.pick(leaves).to_owned();
        }
        let template = self.pick(&[
            "(# + #)",
            "(# - #)",
            "(# * 3)",
            "(# / (x | 1))",
            "(# % 5)",
            "(100 / y)",
            "(# << #)",
            "(# >> #)",
            "(# >>> #)",
            "(# & #)",
            "(# ^ ~#)",
            "(byte) #",
            "(short) #",
            "(int) (wide >>> #)",
            "t[# & 3]",
            "@.f(#)",
            "depth(# & 3)",
            "(int) map.getOrDefault(# & 3, (int) #)",
            "list.size()",
            "buffer.getShort(# & 7)",
            "Math.max(#, #)",
        ]);
        self.fill(template, depth - 1)
    }
}

impl Program {
    pub fn generate(seed: u64) -> Self {
        let mut random = Random(seed);
        let simple = [
            "x = #;",
            "y += #;",
            "wide = wide * 3 + #;",
            "octet = (byte) #;",
            "half = (char) #;",
            "t[# & 3] = #;",
            "p.v = #;",
            "count -= #;",
            "@.$(#);",
            "q = @;",
            "list.add((int) #);",
            "map.put(# & 3, (int) #);",
            "buffer.putShort((short) #);",
        ];
        let mut templates = Vec::new();
        for _ in 0..STATEMENTS {
            let (first, second) = (random.pick(&simple), random.pick(&simple));
            templates.extend(match random.below(8) {
                0 => vec!["if (?) {", first, "} else {", second, "}"],
                1 => vec!["for (int i = 0, n = # & 3; i < n; i++) {", first, "}"],
                2 => vec![
                    "try {",
                    "x = t[# % 6];",
                    "} catch (RuntimeException e) {",
                    first,
                    "}",
                ],
                3 => vec!["switch (# & 3) {", "case 0:", first, "case 1:", second, "}"],
                _ => vec![first],
            });
        }
        let mut lines: Vec<_> = templates.iter().map(|line| random.fill(line, 2)).collect();
        let open: Vec<_> = (0..lines.len())
            .filter(|&i| lines[i] != templates[i])
            .collect();
        let mutated = open[random.below(open.len())];
        let results: Vec<_> = (RESULTS.iter())
            .filter(|_| random.below(3) > 0)
            .map(|result| format!("({result}) + "))
            .collect();
        lines.push("} catch (ArithmeticException e) { x = -1; }".to_owned());
        lines.push(format!("return {}a; }} }}", results.concat()));
        Self {
            lines,
            mutated,
            mutation: random.fill(templates[mutated], 2),
            call: format!(
                "run({}, {}, {STATE})",
                random.below(9) as i32 - 2,
                random.below(1 << 20)
            ),
        }
    }

    pub fn mutated_line(&self) -> usize {
        PRELUDE.lines().count() + 1 + self.mutated
    }

    pub fn source(&self, class: &str, is_mutant: bool) -> String {
        let mut lines = self.lines.clone();
        if is_mutant {
            lines[self.mutated].clone_from(&self.mutation);
        }
        format!("class {class} {{ {PRELUDE}\n{}\n", lines.join("\n"))
    }
}

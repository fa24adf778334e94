//! Generates Java methods full of arithmetic, side effects in expressions, and control flow.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

/// Those that are both read and assigned.
const VARIABLES: &[&str] = &["a", "b", "c", "l", "f", "d", "y", "h", "s", "total"];
/// In a template, `#` is a number, `?` a condition, `@` something to assign to, `~` a statement,
/// and `$` the nesting level, which keeps names apart. `¿` is Java's own question mark.
const LEAVES: &[&str] = &[
    "ints[a & 3]",
    "bytes[1]",
    "longs[b & 1]",
    "0",
    "1",
    "-1",
    "7",
    "200",
    "70000",
    "Integer.MIN_VALUE",
    "1L",
    "1L << 40",
    "2f",
    "0.0",
    "-0.0",
    "1e30",
    "ints.length",
];
const NUMBERS: &[&str] = &[
    "# + #",
    "# - #",
    "# * #",
    "# / #",
    "# % #",
    "- #",
    "(int) # << (int) #",
    "(long) # >> (int) #",
    "(int) # >>> (int) #",
    "(long) # >>> (int) #",
    "(long) # << (int) #",
    "(int) # >> (int) #",
    "(int) # & (int) #",
    "(long) # | (int) #",
    "(int) # ^ (long) #",
    "~~(int) #",
    "(int) # / (int) #",
    "(byte) #",
    "(char) #",
    "(short) #",
    "(float) #",
    "(double) #",
    "? ¿ # : #",
    "? ¿ # : #",
    "@++",
    "--@",
    "@ += #",
    "@ *= #",
    "a = (int) #",
    "ints[(int) # % 5]",
    "twice((int) #, (long) #)",
    "switch ((int) # & 3) { case 0 -> #; case 2 -> { if (?) @++; yield #; } default -> #; }",
    "switch (b) { default -> { for (int j$ = 0; j$ < 2; j$++) { c += #; } yield c; } }",
];
const CONDITIONS: &[&str] = &[
    "# < #",
    "# <= #",
    "# == #",
    "# != #",
    "# >= #",
    "# > #",
    "? && ?",
    "? || ?",
    "!?",
    "? ^ ?",
    "z = ?",
    "? ¿ z : ?",
];
const ELEMENTS: &[&str] = &["ints[c++ & 3]", "longs[a & 1]", "bytes[1]"];
const STATEMENTS: &[&str] = &[
    "@ += #;",
    "@ -= #;",
    "c += 1000;",
    "z = ?;",
    "if (?) { ~ } else { ~ }",
    "for (int i$ = 0; i$ < 3; i$++) { ~ if (?) continue; ~ if (?) break; }",
    "{ int n$ = 2; do { ~ } while (n$-- > 0 && ?); }",
    "{ long t$ = (long) #; ~ l ^= t$; } { float t$ = (float) #; f += t$; }",
    "switch ((int) # % 4) { case 0: ~ case 1: ~ break; case 3: ~ default: ~ }",
    "switch ((int) #) { case -1: ~ break; case 70000: ~ }",
    "try { ~ c = 1; ~ c = 2; ~ } catch (ArithmeticException e$) { ~ }",
    "try { ~ ~ } catch (ArrayIndexOutOfBoundsException e$) { ~ } finally { ~ }",
];

pub struct Generator(TestRng);

impl Generator {
    pub fn new(seed: u8) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]))
    }

    /// `static long NAME(int a, int b)`, whose result depends on all its variables.
    pub fn method(&mut self, name: &str) -> String {
        let body = self.expand(
            "~ ~ try { if (? && z) return l; } finally { total++; } ~",
            4,
        );
        format!(
            "static long {name}(int a, int b) {{
                int c = 3; long l = a * 99999999L; float f = b; double d = a / 3.0; boolean z = a > b;
                byte y = (byte) a; char h = (char) b; short s = -2; total = 0;
                int[] ints = {{a, b, 0, 5}}; long[] longs = {{1, l}}; byte[] bytes = new byte[2];
                {body}
                for (int element : ints) {{ l = l * 31 + element; }}
                return l + a + 3 * b + 5 * c + (long) (f * 8) + (long) (d * 8) + (z ? 7 : 0) + y + h
                    + s + total + longs[0] - longs[1] + bytes[1];
            }}\n"
        )
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.0.next_u32() as usize % choices.len()]
    }

    fn expand(&mut self, template: &str, depth: u32) -> String {
        let mut text = String::new();
        for symbol in template.replace("~~", "¬").chars() {
            let is_last = depth == 0 || self.0.next_u32().is_multiple_of(4);
            let choices: &[&str] = match (symbol, is_last) {
                ('#', true) => &[VARIABLES, LEAVES].concat(),
                ('#', false) => NUMBERS,
                ('?', true) => &["z", "a < b", "l > 0", "d <= f"],
                ('?', false) => CONDITIONS,
                ('~', true) => &["a++;", "b ^= c;", "l += a / b;"],
                ('~', false) => STATEMENTS,
                ('@', _) => &[VARIABLES, ELEMENTS].concat(),
                _ => {
                    text += &match symbol {
                        '$' => depth.to_string(),
                        '¿' => "?".into(),
                        '¬' => "~".into(),
                        _ => symbol.into(),
                    };
                    continue;
                }
            };
            let choice = self.pick(choices);
            let expanded = self.expand(choice, depth.saturating_sub(1));
            text += &if matches!(symbol, '#' | '?') {
                format!("({expanded})")
            } else {
                expanded
            };
        }
        text
    }
}

//! Valid bytecode that today's javac never writes means in the IR what it means to the JVM.

use super::assembler::Assembler;
use super::interpreter::{Interpreter, Value};
use crate::support::{Run, Sandbox, jdk_tool};
use netrep::frontend::ClassFile;

type Case = (&'static str, &'static [u8], &'static [[u16; 3]]);

#[rustfmt::skip]
const CASES: &[Case] = &[
    // jsr, iinc, jsr_w; the subroutine doubles the argument.
    ("subroutine", &[
        0xa8, 0, 13, 0x84, 0, 1, 0xc9, 0, 0, 0, 7, 0x1a, 0xac,
        0x4c, 0x1a, 0x05, 0x68, 0x3b, 0xa9, 1,
    ], &[]),
    // Two values stay on the stack and change places each time round a loop.
    ("swappingLoop", &[
        0x10, 10, 0x06, 0x5f, 0x84, 0, 0xff, 0x1a, 0x9d, 0xff, 0xfb, 0x64, 0xac,
    ], &[]),
    // The loop's test comes last, so the body falls into code that was already visited.
    ("testAtTheBottom", &[
        0x04, 0xa7, 0, 8, 0x1a, 0x68, 0x84, 0, 0xff, 0x1a, 0x9d, 0xff, 0xfa, 0xac,
    ], &[]),
    // dup_x1, dup_x2, dup2_x1 and dup2_x2 on ints, folded by subtractions and a product.
    ("duplicates", &[
        0x1a, 0x06, 0x5a, 0x08, 0x5b, 0x5d, 0x10, 11, 0x5e, 0x58,
        0x64, 0x68, 0x64, 0x68, 0x64, 0x68, 0x64, 0xac,
    ], &[]),
    // wide istore, iinc and iload of slot 300, a nop, and goto_w over dead code.
    ("wide", &[
        0x1a, 0xc4, 0x36, 1, 44, 0xc4, 0x84, 1, 44, 0x80, 0, 0x00, 0xc8, 0, 0, 0, 7, 0x03, 0xac,
        0xc4, 0x15, 1, 44, 0xac,
    ], &[]),
    // 12 / n is protected, and its handler is also reached by falling into it with null.
    ("sharedHandler", &[0x10, 12, 0x1a, 0x6c, 0x3b, 0x01, 0x57, 0x1a, 0xac], &[[0, 5, 6]]),
    // The old value of a local is on the stack while only one branch assigns it.
    ("staleLocal", &[0x1a, 0x1a, 0x99, 0, 6, 0x10, 9, 0x3b, 0x1a, 0x64, 0xac], &[]),
    // The first instruction is the head of a loop.
    ("loopAtTheStart", &[0x84, 0, 0xfe, 0x1a, 0x9d, 0xff, 0xfc, 0x1a, 0xac], &[]),
];

#[test]
fn unusual_bytecode_keeps_its_meaning() {
    let mut assembler = Assembler::new("Odd");
    for (name, code, handlers) in CASES {
        assembler.method(name, code, handlers);
    }
    let bytes = assembler.finish();
    let calls = || {
        CASES
            .iter()
            .flat_map(|case| (0..5).map(|input| (case.0, input)))
    };

    let project = Sandbox::empty();
    project.write("Odd.class", &bytes);
    let prints: Vec<_> = calls()
        .map(|(name, n)| format!("System.out.println(Odd.{name}({n}));"))
        .collect();
    let prints = prints.concat();
    project.write(
        "Main.java",
        format!("class Main {{ public static void main(String[] a) {{ {prints} }} }}"),
    );
    let mut java = jdk_tool("java");
    let run = Run::of(
        java.args(["-cp", ".", "Main.java"])
            .current_dir(&project.root),
    )
    .expect(0);

    let class = ClassFile::parse(bytes).unwrap();
    let mut expected = run
        .stdout
        .lines()
        .map(|line| Value::Int(line.parse().unwrap()));
    for (name, input) in calls() {
        let result = Interpreter::new(&class).call(name, vec![Value::Int(input)]);
        assert_eq!(result, Ok(expected.next().unwrap()), "{name}({input})");
    }
}

//! Any bytes as the handlers and the code of a method in a valid class.

#![no_main]

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/it/frontend/assembler.rs"]
mod assembler;

use assembler::{Assembler, words};
use netrep_fuzz::frontend::ClassFile;

libfuzzer_sys::fuzz_target!(|input: (Vec<[u8; 3]>, &[u8])| {
    let (handlers, code) = input;
    let handlers: Vec<_> = handlers.iter().map(|it| it.map(u16::from)).collect();
    let mut class = Assembler::new("A");
    let owner = class.class("A");
    class.class("[[Z");
    for (tag, descriptor) in [(9, "J"), (9, "[LA;"), (10, "(ZD)LA;"), (10, "()V")] {
        let member = class.name_and_type("m", descriptor);
        class.constant(tag, &words(&[owner, member]));
    }
    class.method("m", code, &handlers);
    netrep_fuzz::lift_all(&ClassFile::parse(class.finish()).expect("the declarations are valid"));
});

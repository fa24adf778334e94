//! NetRep's parsers alone, so that fuzzing needs neither Z3 nor a JDK.

#[path = "../src/error.rs"]
pub mod error;
#[path = "../src/frontend/mod.rs"]
pub mod frontend;
#[path = "../src/ir/mod.rs"]
pub mod ir;

/// Lifts every method, and uses the results as the rest of NetRep would.
pub fn lift_all(class: &frontend::ClassFile) {
    for index in 0..class.methods.len() {
        if let Some(Ok(body)) = class.lift(index) {
            let last = &body.statements[body.statements.len() - 1];
            assert!(!last.kind.falls_through());
            assert!(!ir::Cfg::new(&body).reverse_postorder().is_empty());
            assert!(!body.to_string().is_empty());
        }
    }
}

//! Turns one method's bytecode into three-address statements, a pass at a time.

mod budget;
mod cleanup;
mod code;
mod decode;
mod draft;
mod dynamic;
mod flow;
mod stack;
mod typing;
mod webs;

use super::bytes::Parsed;
use super::pool::Pool;
use crate::ir::{Body, Method};
use budget::Budget;
use code::Code;
use dynamic::Linker;

pub(super) fn lift(
    pool: &Pool,
    bootstraps: &[usize],
    method: &Method,
    attribute: &[u8],
) -> Parsed<Body> {
    let budget = Budget::new(attribute.len());
    let code = Code::parse(pool, attribute)?;
    let instructions = decode::decode(code.bytes)?;
    let linker = Linker {
        pool,
        bootstraps,
        budget: &budget,
    };
    let draft = flow::simulate(&code, &instructions, method, &linker)?;
    let draft = webs::split(draft, &code, &instructions, &budget)?;
    typing::infer(cleanup::simplify(draft), method, &budget)
}

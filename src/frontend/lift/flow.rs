//! Follows control flow through the bytecode, joins the stacks where paths meet, and lays out the
//! statements. Code that cannot be reached is left out.

use super::budget::Budget;
use super::code::Code;
use super::decode::{Instruction, Op};
use super::draft::{Draft, Kind};
use super::dynamic::Linker;
use super::stack::{Machine, Value};
use crate::frontend::bytes::{Malformed, Parsed, malformed};
use crate::ir::{Expr, Handler, Method, Operand, Statement, StatementId, StatementKind, Var};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::mem;
use std::ops::Range;

/// Until the layout, the targets of a block's jumps are indexes of blocks.
#[derive(Default)]
struct Block {
    /// Empty for the blocks that this pass adds, which come after the others.
    instructions: Range<usize>,
    /// How many edges lead here, from unreachable blocks too.
    edges: usize,
    /// The edges that have been followed so far: the block each comes from, and its stack.
    arrivals: Vec<(usize, Vec<Value>)>,
    /// The stack at its start, once the block has been simulated.
    entry: Option<Vec<Value>>,
    statements: Vec<Statement>,
    /// The statements that leave it, which copies for its successors have to precede.
    jumps: Vec<Statement>,
    /// The line and offset of its last instruction.
    end: (u32, u32),
    /// The added block that catches an exception and comes here.
    landing: Option<usize>,
}

struct Flow<'a> {
    code: &'a Code<'a>,
    instructions: &'a [Instruction],
    budget: &'a Budget,
    machine: Machine<'a>,
    /// The offset of each block of the bytecode.
    starts: Vec<u32>,
    blocks: Vec<Block>,
    /// Lowest first, so that a block usually waits for all the edges that lead to it.
    pending: BinaryHeap<Reverse<usize>>,
}

pub(super) fn simulate(
    code: &Code,
    instructions: &[Instruction],
    method: &Method,
    linker: &Linker,
) -> Parsed<Draft> {
    let machine = Machine::new(method, linker)?;
    let parameter_count = machine.variables.len();
    let mut flow = Flow {
        code,
        instructions,
        budget: linker.budget,
        machine,
        starts: block_starts(code, instructions),
        blocks: Vec::new(),
        pending: BinaryHeap::new(),
    };
    flow.cut_blocks()?;
    flow.run(0, Vec::new())?;
    while let Some(Reverse(block)) = flow.pending.pop() {
        let stack = flow.join(block)?;
        flow.run(block, stack)?;
    }
    let (statements, handlers) = flow.lay_out();
    let variables = flow.machine.variables;
    Ok(Draft {
        variables,
        parameter_count,
        statements,
        handlers,
    })
}

fn block_starts(code: &Code, instructions: &[Instruction]) -> Vec<u32> {
    let mut starts = vec![0];
    for (index, Instruction { op, .. }) in instructions.iter().enumerate() {
        let known = starts.len();
        starts.extend(op.targets());
        if starts.len() > known || !op.falls_through() {
            starts.extend(instructions.get(index + 1).map(|next| next.offset));
        }
    }
    for catch in &code.catches {
        starts.extend([catch.start, catch.target]);
        starts.extend(Some(catch.end).filter(|&end| end as usize != code.bytes.len()));
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}

impl Flow<'_> {
    fn block_at(&self, offset: u32) -> usize {
        self.starts.partition_point(|&start| start < offset)
    }

    fn offset_after(&self, index: usize) -> u32 {
        let next = self.instructions.get(index + 1);
        next.map_or(self.code.bytes.len() as u32, |next| next.offset)
    }

    fn cut_blocks(&mut self) -> Parsed<()> {
        self.budget
            .spend(self.starts.len() * self.code.catches.len())?;
        self.blocks
            .reserve(self.starts.len() + self.code.catches.len());
        for &start in &self.starts {
            let first = self
                .instructions
                .binary_search_by_key(&start, |instruction| instruction.offset)
                .map_err(|_| Malformed::new("a jump or a handler points at no instruction"))?;
            if let Some(previous) = self.blocks.last_mut() {
                previous.instructions.end = first;
            }
            let instructions = first..self.instructions.len();
            self.blocks.push(Block {
                instructions,
                ..Block::default()
            });
        }
        for pair in self.instructions.windows(2) {
            if let Op::Jsr(_) = pair[0].op {
                self.machine.return_sites.push(pair[1].offset);
            }
        }
        for block in 0..self.starts.len() {
            for successor in self.successors(block)? {
                if let Some(successor) = self.blocks.get_mut(successor) {
                    successor.edges += 1;
                }
            }
        }
        for catch in &self.code.catches {
            let target = self.block_at(catch.target);
            // All the handlers with one target share its landing, so they make one edge.
            if self.blocks[target].landing.is_none() {
                self.blocks[target].landing = Some(self.blocks.len());
                self.blocks[target].edges += 1;
                self.blocks.push(Block::default());
            }
        }
        Ok(())
    }

    fn last_op(&self, block: usize) -> Option<&Op> {
        let last = self.instructions[self.blocks[block].instructions.clone()].last()?;
        Some(&last.op)
    }

    fn falls_through(&self, block: usize) -> bool {
        self.last_op(block).is_some_and(Op::falls_through)
    }

    fn successors(&self, block: usize) -> Parsed<Vec<usize>> {
        let mut successors: Vec<_> = match self.last_op(block) {
            Some(Op::Ret(_)) => {
                let sites = &self.machine.return_sites;
                self.budget.spend(sites.len())?;
                sites.iter().map(|&site| self.block_at(site)).collect()
            }
            Some(op) => op.targets().map(|to| self.block_at(to)).collect(),
            None => Vec::new(),
        };
        successors.extend(self.falls_through(block).then_some(block + 1));
        successors.sort_unstable();
        successors.dedup();
        Ok(successors)
    }

    fn run(&mut self, block: usize, stack: Vec<Value>) -> Parsed<()> {
        self.machine.stack.clone_from(&stack);
        self.blocks[block].entry = Some(stack);
        let range = self.blocks[block].instructions.clone();
        self.machine.statements.reserve(range.len() / 2 + 1);
        for index in range {
            let Instruction { offset, ref op } = self.instructions[index];
            (self.machine.line, self.machine.offset) = (self.code.line_at(offset), offset);
            self.machine.step(op, self.offset_after(index))?;
        }
        let mut statements = mem::take(&mut self.machine.statements);
        if let Some(mut jump) = statements.pop_if(|last| last.kind.targets().next().is_some()) {
            jump.kind
                .for_each_target_mut(|to| to.0 = self.block_at(to.0) as u32);
            self.blocks[block].jumps = vec![jump];
        }
        self.blocks[block].statements = statements;
        self.blocks[block].end = (self.machine.line, self.machine.offset);

        if self.falls_through(block) && block + 1 == self.starts.len() {
            return malformed("execution runs past the end of its code");
        }
        for successor in self.successors(block)? {
            self.arrive(block, successor, self.machine.stack.clone())?;
        }
        for catch in &self.code.catches {
            if (catch.start..catch.end).contains(&self.starts[block]) {
                self.land(catch.target)?;
            }
        }
        Ok(())
    }

    /// Fills the landing of the handler at an offset, when the first block that it covers is run.
    fn land(&mut self, offset: u32) -> Parsed<()> {
        let handler = self.block_at(offset);
        let landing = self.blocks[handler].landing;
        let Some(landing) = landing.filter(|&it| self.blocks[it].statements.is_empty()) else {
            return Ok(());
        };
        let target = self.machine.temporary(Kind::Reference, None);
        let block = &mut self.blocks[landing];
        block.end = (self.code.line_at(offset), offset);
        block.push(StatementKind::Assign {
            target,
            value: Expr::Caught,
        });
        block.jump_to(handler);
        self.arrive(landing, handler, vec![Value::var(target, Kind::Reference)])
    }

    fn arrive(&mut self, from: usize, to: usize, stack: Vec<Value>) -> Parsed<()> {
        self.budget.spend(stack.len())?;
        if let Some(entry) = &self.blocks[to].entry {
            check_shapes(entry, &stack)?;
            self.return_to(from, to, &stack);
            return Ok(());
        }
        if self.blocks[to].arrivals.is_empty() {
            self.pending.push(Reverse(to));
        }
        self.blocks[to].arrivals.push((from, stack));
        Ok(())
    }

    /// The stack with which a block starts. Where the arriving stacks differ, or may yet differ
    /// because an edge is still to come, it holds a new variable that each edge assigns.
    fn join(&mut self, block: usize) -> Parsed<Vec<Value>> {
        let arrivals = mem::take(&mut self.blocks[block].arrivals);
        let is_complete = arrivals.len() == self.blocks[block].edges;
        let mut joined = arrivals[0].1.clone();
        for (_, stack) in &arrivals {
            check_shapes(&joined, stack)?;
        }
        for (height, value) in joined.iter_mut().enumerate() {
            if is_complete
                && arrivals[1..]
                    .iter()
                    .all(|(_, stack)| stack[height].is_same(value))
            {
                continue;
            }
            let target = self.machine.temporary(value.kind, None);
            value.operand = Operand::Var(target);
            for (from, stack) in &arrivals {
                self.blocks[*from].copy(target, stack[height].operand.clone());
            }
        }
        Ok(joined)
    }

    /// Follows an edge to a block that has been run. Its variables may be in use on the other
    /// edges out of `from`, so they are assigned in a new block on this edge alone.
    fn return_to(&mut self, from: usize, to: usize, stack: &[Value]) {
        let entry = self.blocks[to].entry.iter().flatten();
        let moves: Vec<_> = entry
            .zip(stack)
            .filter(|(old, new)| !old.is_same(new))
            .filter_map(|(old, new)| Some((old.operand.var()?, new)))
            .map(|(target, new)| (target, new, self.machine.temporary(new.kind, None)))
            .collect();
        if moves.is_empty() {
            return;
        }
        let mut bridge = Block {
            end: self.blocks[from].end,
            ..Block::default()
        };
        // All are read before any is written, since the stack may have been permuted.
        for &(_, new, saved) in &moves {
            bridge.copy(saved, new.operand.clone());
        }
        for &(target, _, saved) in &moves {
            bridge.copy(target, Operand::Var(saved));
        }
        bridge.jump_to(to);
        let index = self.blocks.len();
        self.blocks.push(bridge);
        if self.falls_through(from) && from + 1 == to {
            self.blocks[from].jump_to(to);
        }
        for jump in &mut self.blocks[from].jumps {
            jump.kind.for_each_target_mut(|target| {
                if target.index() == to {
                    target.0 = index as u32;
                }
            });
        }
    }

    fn lay_out(&mut self) -> (Vec<Statement>, Vec<Handler>) {
        let size = |block: &Block| block.statements.len() + block.jumps.len();
        let mut statements = Vec::with_capacity(self.blocks.iter().map(size).sum());
        let mut positions = vec![None; self.blocks.len()];
        let mut end_of_code = StatementId(0);
        for index in 0..self.blocks.len() {
            // A landing goes right before its handler, unless other code runs into that.
            let landing = self.blocks[index].landing.filter(|&landing| {
                let falls_in = index == 0 || self.falls_through(index - 1);
                let jumps = self.blocks[landing].jumps.iter();
                !falls_in
                    && jumps
                        .flat_map(|jump| jump.kind.targets())
                        .all(|to| to.index() == index)
            });
            if let Some(landing) = landing {
                self.blocks[landing].jumps.clear();
            }
            for index in landing.into_iter().chain([index]) {
                positions[index].get_or_insert(StatementId(statements.len() as u32));
                statements.append(&mut self.blocks[index].statements);
                statements.append(&mut self.blocks[index].jumps);
            }
            if index < self.starts.len() {
                end_of_code = StatementId(statements.len() as u32);
            }
        }
        let position = |block: usize| positions[block].unwrap_or(end_of_code);
        for statement in &mut statements {
            statement
                .kind
                .for_each_target_mut(|to| *to = position(to.index()));
        }
        let boundary = |offset| match self.block_at(offset) {
            block if block < self.starts.len() => position(block),
            _ => end_of_code,
        };
        let is_reached = |range: Range<u32>| {
            let mut blocks = self.block_at(range.start)..self.block_at(range.end);
            blocks.any(|block| self.blocks[block].entry.is_some())
        };
        let handlers = self
            .code
            .catches
            .iter()
            .filter(|catch| is_reached(catch.start..catch.end));
        let handlers = handlers.filter_map(|catch| {
            Some(Handler {
                start: boundary(catch.start),
                end: boundary(catch.end),
                target: position(self.blocks[self.block_at(catch.target)].landing?),
                class: catch.class.clone(),
            })
        });
        (statements, handlers.collect())
    }
}

impl Block {
    fn statement(&self, kind: StatementKind) -> Statement {
        let (line, offset) = self.end;
        Statement { kind, line, offset }
    }

    fn push(&mut self, kind: StatementKind) {
        self.statements.push(self.statement(kind));
    }

    fn copy(&mut self, target: Var, source: Operand) {
        let value = Expr::Use(source);
        self.push(StatementKind::Assign { target, value });
    }

    fn jump_to(&mut self, block: usize) {
        let jump = StatementKind::Goto(StatementId(block as u32));
        self.jumps.push(self.statement(jump));
    }
}

fn check_shapes(one: &[Value], other: &[Value]) -> Parsed<()> {
    let kind = |value: &Value| value.kind;
    if !one.iter().map(kind).eq(other.iter().map(kind)) {
        return malformed("two paths meet with different stacks");
    }
    Ok(())
}

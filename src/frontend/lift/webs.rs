//! Splits the frame's slots into variables, and gives them their names from the source.
//!
//! A compiler reuses a slot for unrelated variables. Assignments belong to one variable, a web,
//! when they reach a common use or the debug table declares them alike.

use super::budget::Budget;
use super::code::{Code, Local};
use super::decode::Instruction;
use super::draft::{Draft, DraftVariable, Kind, push_variable};
use crate::frontend::bytes::Parsed;
use crate::ir::{BlockId, Cfg, Operand, Var};
use rustc_hash::FxHashMap;

pub(super) fn split(
    mut draft: Draft,
    code: &Code,
    instructions: &[Instruction],
    budget: &Budget,
) -> Parsed<Draft> {
    let parameters = &mut draft.variables[..draft.parameter_count];
    for parameter in parameters.iter_mut() {
        let declared = declaration(code, parameter, 0, 0, budget)?;
        parameter.name = declared.map(|local| local.name.clone());
    }
    let is_local = |var: Var| draft.variables[var.index()].slot.is_some();
    if !draft
        .statements
        .iter()
        .filter_map(|s| s.kind.defined())
        .any(is_local)
    {
        return Ok(draft);
    }

    let cfg = Cfg::of_parts(&draft.statements, &draft.handlers);
    let mut webs = Webs::new(&draft);
    webs.rename(&mut draft, &cfg);
    webs.connect(&cfg, draft.parameter_count, budget)?;
    webs.declare(&mut draft, code, instructions, budget)?;
    for statement in &mut draft.statements {
        statement.kind.for_each_operand_mut(|operand| {
            if let Operand::Var(var) = operand {
                *var = webs.root(*var);
            }
        });
        if let Some(var) = statement.kind.defined_mut() {
            *var = webs.root(*var);
        }
    }
    Ok(draft)
}

/// The declaration of the local that the instruction from `offset` to `next` assigns. A scope
/// starts only after the first assignment.
fn declaration<'a>(
    code: &'a Code,
    variable: &DraftVariable,
    offset: u32,
    next: u32,
    budget: &Budget,
) -> Parsed<Option<&'a Local>> {
    let locals = variable.slot.map_or(&[][..], |slot| code.locals_in(slot));
    budget.spend(locals.len())?;
    let mut fitting = locals
        .iter()
        .filter(|local| Kind::of(&local.ty) == variable.kind);
    let starting = fitting.clone().find(|local| local.start == next);
    Ok(starting.or_else(|| fitting.find(|local| (local.start..local.end).contains(&offset))))
}

/// Disjoint sets of versions of the locals. A version is a new variable for one assignment, or
/// for what a local holds at the start of one block. The lowest stands for its set, so that
/// parameters keep their places.
struct Webs {
    parents: Vec<Var>,
    /// The versions that each block assigns to each local, the last one last.
    assigned: FxHashMap<(BlockId, Var), Vec<Var>>,
    at_start: FxHashMap<(BlockId, Var), Var>,
    /// The keys of `at_start` whose predecessors are yet to be visited.
    pending: Vec<(BlockId, Var)>,
    /// The assignments to locals, and their bytecode offsets.
    assignments: Vec<(Var, u32)>,
}

impl Webs {
    fn new(draft: &Draft) -> Self {
        Self {
            parents: (0..).map(Var).take(draft.variables.len()).collect(),
            assigned: FxHashMap::default(),
            at_start: FxHashMap::default(),
            pending: Vec::new(),
            assignments: Vec::new(),
        }
    }

    fn root(&mut self, mut var: Var) -> Var {
        while self.parents[var.index()] != var {
            let grandparent = self.parents[self.parents[var.index()].index()];
            self.parents[var.index()] = grandparent;
            var = grandparent;
        }
        var
    }

    fn unite(&mut self, one: Var, other: Var) {
        let (one, other) = (self.root(one), self.root(other));
        self.parents[one.max(other).index()] = one.min(other);
    }

    fn new_version(&mut self, local: Var, variables: &mut Vec<DraftVariable>) -> Var {
        let DraftVariable { kind, slot, .. } = variables[local.index()];
        let version = push_variable(
            variables,
            DraftVariable {
                kind,
                name: None,
                ty: None,
                slot,
            },
        );
        self.parents.push(version);
        version
    }

    /// Replaces each mention of a local by a version.
    fn rename(&mut self, draft: &mut Draft, cfg: &Cfg) {
        let variables = &mut draft.variables;
        for (id, block) in (0..).map(BlockId).zip(&cfg.blocks) {
            for statement in &mut draft.statements[block.start.index()..block.end.index()] {
                statement
                    .kind
                    .for_each_operand_mut(|operand| match operand {
                        Operand::Var(var) if variables[var.index()].slot.is_some() => {
                            *var = self.current(id, *var, variables);
                        }
                        _ => {}
                    });
                if let Some(var) = statement.kind.defined_mut()
                    && variables[var.index()].slot.is_some()
                {
                    let version = self.new_version(*var, variables);
                    self.assigned.entry((id, *var)).or_default().push(version);
                    self.assignments.push((version, statement.offset));
                    *var = version;
                }
            }
        }
    }

    fn last_assigned(&self, block: BlockId, local: Var) -> Option<Var> {
        self.assigned.get(&(block, local))?.last().copied()
    }

    fn current(&mut self, block: BlockId, local: Var, variables: &mut Vec<DraftVariable>) -> Var {
        let known = self.last_assigned(block, local);
        known
            .or_else(|| self.at_start.get(&(block, local)).copied())
            .unwrap_or_else(|| {
                let version = self.new_version(local, variables);
                self.flow_through(block, local, version);
                version
            })
    }

    /// Notes that what a local holds at the start of a block reaches `version`.
    fn flow_through(&mut self, block: BlockId, local: Var, version: Var) {
        match self.at_start.insert((block, local), version) {
            Some(known) => self.unite(known, version),
            None => self.pending.push((block, local)),
        }
    }

    /// Walks back from each use to the assignments that reach it.
    fn connect(&mut self, cfg: &Cfg, parameter_count: usize, budget: &Budget) -> Parsed<()> {
        while let Some((block, local)) = self.pending.pop() {
            let version = self.at_start[&(block, local)];
            if block == BlockId::ENTRY && local.index() < parameter_count {
                self.unite(local, version);
            }
            for &from in &cfg[block].predecessors {
                budget.spend(1)?;
                if cfg[from].handlers.binary_search(&block).is_ok() {
                    // An exception can leave the block between any two of its statements.
                    let assigned = self
                        .assigned
                        .get(&(from, local))
                        .cloned()
                        .unwrap_or_default();
                    budget.spend(assigned.len())?;
                    assigned
                        .into_iter()
                        .for_each(|other| self.unite(other, version));
                } else if let Some(last) = self.last_assigned(from, local) {
                    self.unite(last, version);
                    continue;
                }
                self.flow_through(from, local, version);
            }
        }
        Ok(())
    }

    /// Unites the webs of each source variable, and gives them its name and type.
    fn declare(
        &mut self,
        draft: &mut Draft,
        code: &Code,
        instructions: &[Instruction],
        budget: &Budget,
    ) -> Parsed<()> {
        let parameters = (0..)
            .map(Var)
            .take(draft.parameter_count)
            .map(|var| (var, 0, 0));
        let assignments = std::mem::take(&mut self.assignments)
            .into_iter()
            .map(|(var, offset)| {
                let next = instructions.partition_point(|instruction| instruction.offset <= offset);
                (
                    var,
                    offset,
                    instructions.get(next).map_or(u32::MAX, |next| next.offset),
                )
            });
        let mut first_versions = FxHashMap::default();
        let mut declared = Vec::new();
        for (version, offset, next) in parameters.chain(assignments) {
            let variable = &draft.variables[version.index()];
            if let Some(local) = declaration(code, variable, offset, next, budget)? {
                let key = (variable.slot, &local.name, &local.ty);
                self.unite(*first_versions.entry(key).or_insert(version), version);
                declared.push((version, local));
            }
        }
        for (version, local) in declared {
            let variable = &mut draft.variables[self.root(version).index()];
            variable.name.get_or_insert_with(|| local.name.clone());
            variable.ty.get_or_insert_with(|| local.ty.clone());
        }
        Ok(())
    }
}

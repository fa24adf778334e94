//! Where the ways from a statement meet again, and which statements lie between.

use crate::ir::{Body, StatementId, StatementKind};

/// The flow of a method between the statements that can lead to a return. A path that cannot
/// ends in an exception, which is the business of whoever catches it.
pub struct Flow {
    successors: Vec<Vec<usize>>,
    /// The immediate post-dominators. The exit comes after the last statement.
    joins: Vec<Option<usize>>,
}

impl Flow {
    pub fn new(body: &Body) -> Self {
        let exit = body.statements.len();
        let successors: Vec<Vec<usize>> = (body.iter())
            .map(|(id, statement)| {
                let next = statement.kind.falls_through().then(|| id.next());
                let handlers = body.handlers_at(id).map(|handler| handler.target);
                let all = next
                    .into_iter()
                    .chain(statement.kind.targets())
                    .chain(handlers);
                let leaves = matches!(statement.kind, StatementKind::Return(_)).then_some(exit);
                all.map(StatementId::index).chain(leaves).collect()
            })
            .collect();
        let order = backward_postorder(&successors);
        let mut rank = vec![0; exit + 1];
        (order.iter().enumerate()).for_each(|(position, &node)| rank[node] = position);
        let mut joins = vec![None; exit + 1];
        joins[exit] = Some(exit);
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &node in order.iter().rev().skip(1) {
                let known = successors[node]
                    .iter()
                    .filter(|&&next| joins[next].is_some());
                let join = known.copied().reduce(|mut a, mut b| {
                    while a != b {
                        let earlier = if rank[a] < rank[b] { &mut a } else { &mut b };
                        *earlier = joins[*earlier].unwrap_or(exit);
                    }
                    a
                });
                has_changed |= std::mem::replace(&mut joins[node], join) != join;
            }
        }
        Self { successors, joins }
    }

    /// The first statement on all ways from `pc` to a return, or else the exit.
    pub fn join(&self, pc: usize) -> usize {
        self.joins[pc].unwrap_or(self.successors.len())
    }

    /// Whether the method can go on to return after an exception at `pc`.
    pub fn recovers(&self, body: &Body, pc: usize) -> bool {
        let mut handlers = body.handlers_at(StatementId(pc as u32));
        handlers.any(|handler| self.joins[handler.target.index()].is_some())
    }

    /// `pc`, and the statements that may run between it and its join.
    pub fn region(&self, pc: usize) -> Vec<usize> {
        let mut seen = vec![false; self.joins.len()];
        (seen[pc], seen[self.join(pc)], seen[self.successors.len()]) = (true, true, true);
        let (mut region, mut done) = (vec![pc], 0);
        while let Some(&node) = region.get(done) {
            for &next in &self.successors[node] {
                if self.joins[next].is_some() && !std::mem::replace(&mut seen[next], true) {
                    region.push(next);
                }
            }
            done += 1;
        }
        region
    }
}

/// A depth-first walk from the exit against the flow. The exit is last.
fn backward_postorder(successors: &[Vec<usize>]) -> Vec<usize> {
    let exit = successors.len();
    let mut predecessors = vec![Vec::new(); exit + 1];
    for (node, all) in successors.iter().enumerate() {
        all.iter().for_each(|&next| predecessors[next].push(node));
    }
    let (mut order, mut stack, mut seen) = (Vec::new(), vec![exit], vec![false; exit]);
    while let Some(&node) = stack.last() {
        match predecessors[node].pop() {
            Some(before) if !std::mem::replace(&mut seen[before], true) => stack.push(before),
            Some(_) => {}
            None => order.extend(stack.pop()),
        }
    }
    order
}

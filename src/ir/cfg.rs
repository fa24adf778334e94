//! The control-flow graph of a body.

use super::{Body, Handler, Statement, StatementId};
use std::ops::Index;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(pub u32);

impl BlockId {
    pub const ENTRY: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Statements from `start` up to, but without, `end` that run in a row under the same handlers.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Block {
    pub start: StatementId,
    pub end: StatementId,
    /// Where its last statement may go without throwing.
    pub successors: Vec<BlockId>,
    /// Where its statements may go by throwing.
    pub handlers: Vec<BlockId>,
    /// The blocks that name it as a successor or as a handler.
    pub predecessors: Vec<BlockId>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Cfg {
    /// In the order of their statements.
    pub blocks: Vec<Block>,
}

impl Cfg {
    pub fn new(body: &Body) -> Self {
        Self::of_parts(&body.statements, &body.handlers)
    }

    pub fn of_parts(statements: &[Statement], handlers: &[Handler]) -> Self {
        let blocks = boundaries(statements, handlers)
            .windows(2)
            .map(|pair| Block {
                start: pair[0],
                end: pair[1],
                successors: Vec::new(),
                handlers: Vec::new(),
                predecessors: Vec::new(),
            })
            .collect();
        let mut cfg = Self { blocks };
        for id in (0..).map(BlockId).take(cfg.blocks.len()) {
            let Block { start, end, .. } = cfg[id];
            let last = &statements[end.index() - 1].kind;
            let next = last.falls_through().then_some(end);
            let successors = cfg.blocks_of(next.into_iter().chain(last.targets()));
            let covering = handlers.iter().filter(|handler| handler.covers(start));
            let handlers = cfg.blocks_of(covering.map(|handler| handler.target));
            for target in successors.iter().chain(&handlers) {
                cfg.blocks[target.index()].predecessors.push(id);
            }
            cfg.blocks[id.index()].successors = successors;
            cfg.blocks[id.index()].handlers = handlers;
        }
        cfg
    }

    pub fn block_of(&self, statement: StatementId) -> BlockId {
        let ended = self.blocks.partition_point(|block| block.end <= statement);
        BlockId(ended as u32)
    }

    fn blocks_of(&self, statements: impl Iterator<Item = StatementId>) -> Vec<BlockId> {
        let mut blocks: Vec<_> = statements.map(|id| self.block_of(id)).collect();
        blocks.sort_unstable();
        blocks.dedup();
        blocks
    }

    /// The reachable blocks, each before its successors and handlers except along back edges.
    pub fn reverse_postorder(&self) -> Vec<BlockId> {
        let mut seen = vec![false; self.blocks.len()];
        let mut order = Vec::with_capacity(self.blocks.len());
        let edges = |id: BlockId| self[id].successors.iter().chain(&self[id].handlers).rev();
        let mut path = vec![(BlockId::ENTRY, edges(BlockId::ENTRY))];
        seen[0] = true;
        while let Some((id, rest)) = path.last_mut() {
            if let Some(&next) = rest.find(|next| !seen[next.index()]) {
                seen[next.index()] = true;
                path.push((next, edges(next)));
            } else {
                order.push(*id);
                path.pop();
            }
        }
        order.reverse();
        order
    }
}

impl Index<BlockId> for Cfg {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }
}

/// Where blocks start, and the end of the body.
fn boundaries(statements: &[Statement], handlers: &[Handler]) -> Vec<StatementId> {
    let mut starts = vec![StatementId(0)];
    for (id, statement) in (0..).map(StatementId).zip(statements) {
        let known = starts.len();
        starts.extend(statement.kind.targets());
        if starts.len() > known || !statement.kind.falls_through() {
            starts.push(id.next());
        }
    }
    for handler in handlers {
        starts.extend([handler.start, handler.end, handler.target]);
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}

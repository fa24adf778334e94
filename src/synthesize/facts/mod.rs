//! What a candidate's changes do, as far as form and types tell. Nothing runs.

mod conditions;
mod form;
mod nulls;
mod parallel;
mod purpose;
mod ranges;
mod truth;
mod uses;

use super::change::Change;
use super::file::File;
use std::collections::BTreeMap;

/// Something that speaks for or against a patch.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fact {
    /// A condition, or a part of one, always has the same value.
    ConstantCondition,
    DeadCode,
    /// Nothing reads a variable or a constant any more.
    LeavesUnused,
    /// It reads a variable, a constant or a result that nothing read.
    UsesUnused,
    DropsEffect,
    InvertsCondition,
    ExchangesArguments,
    /// It does either to a call whose method may be the one that is wrong.
    Compensates,
    /// The line becomes more like other lines of the file.
    AgreesWithParallel,
    DisagreesWithParallel,
    /// The condition that it inverts decides whether to throw.
    InvertsCheck,
    /// It compares a state, or a state's constant, with a value of another kind.
    MixesRoles,
    /// A recursion ends at another value in the place of the old one.
    MovesBaseCase,
    /// A method that only reads a field gets a constant in its place.
    PinsField,
}

impl Fact {
    pub const ALL: &[Self] = &[
        Self::ConstantCondition,
        Self::DeadCode,
        Self::LeavesUnused,
        Self::UsesUnused,
        Self::DropsEffect,
        Self::InvertsCondition,
        Self::ExchangesArguments,
        Self::Compensates,
        Self::AgreesWithParallel,
        Self::DisagreesWithParallel,
        Self::InvertsCheck,
        Self::MixesRoles,
        Self::MovesBaseCase,
        Self::PinsField,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::ConstantCondition => "constant-condition",
            Self::DeadCode => "dead-code",
            Self::LeavesUnused => "leaves-unused",
            Self::UsesUnused => "uses-unused",
            Self::DropsEffect => "drops-effect",
            Self::InvertsCondition => "inverts-condition",
            Self::ExchangesArguments => "exchanges-arguments",
            Self::Compensates => "compensates",
            Self::AgreesWithParallel => "agrees-with-parallel",
            Self::DisagreesWithParallel => "disagrees-with-parallel",
            Self::InvertsCheck => "inverts-check",
            Self::MixesRoles => "mixes-roles",
            Self::MovesBaseCase => "moves-base-case",
            Self::PinsField => "pins-field",
        }
    }

    /// Whether it speaks for the patch.
    pub fn supports(self) -> bool {
        matches!(self, Self::UsesUnused | Self::AgreesWithParallel)
    }
}

impl File<'_> {
    /// The facts that hold of the changes, each with a clause that tells it to a user.
    pub fn facts(&self, changes: &[Change]) -> BTreeMap<Fact, String> {
        let (reads, parallel) = (self.reads(changes), self.parallel(changes));
        let agreeing = |wanted| {
            parallel
                .clone()
                .filter(|(agrees, _)| *agrees == wanted)
                .map(|(_, text)| text)
        };
        let found = [
            (Fact::ConstantCondition, self.constant_condition(changes)),
            (Fact::DeadCode, self.dead_code(changes)),
            (
                Fact::LeavesUnused,
                reads
                    .leaves_unused()
                    .or_else(|| self.discards_result(changes)),
            ),
            (
                Fact::UsesUnused,
                reads.uses_unused().or_else(|| self.keeps_result(changes)),
            ),
            (
                Fact::DropsEffect,
                reads
                    .drops_effect()
                    .filter(|_| !self.deletes_repeat(changes)),
            ),
            (Fact::InvertsCondition, self.inverts(changes)),
            (Fact::ExchangesArguments, self.exchanges(changes)),
            (Fact::Compensates, self.compensates(changes)),
            (Fact::AgreesWithParallel, agreeing(true)),
            (Fact::DisagreesWithParallel, agreeing(false)),
            (Fact::InvertsCheck, self.inverts_check(changes)),
            (Fact::MixesRoles, self.mixes_roles(changes)),
            (Fact::MovesBaseCase, self.moves_base_case(changes)),
            (Fact::PinsField, self.pins_field(changes)),
        ];
        found
            .into_iter()
            .filter_map(|(fact, text)| Some((fact, text?)))
            .collect()
    }
}

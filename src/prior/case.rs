//! One mined fix beside the candidates that NetRep offers at its statement.

use super::difference::Difference;
use super::likeness::Goal;
use super::logit::{Alike, Choice};
use super::statements::{self, Among};
use crate::source::outline::{NodeId, Outline, Role};
use crate::source::types::TypeId;
use crate::synthesize::{Candidate, Change, File, Hints, candidates};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// javac gave up, or no candidate is the fix and its statement needs a missing library.
    #[default]
    Untyped,
    Missed,
    /// Only a candidate that is labelled weak is the fix.
    Weak,
    Candidate,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Case {
    pub verdict: Verdict,
    pub among: Option<Among>,
    /// There is one if the verdict is `Candidate`.
    pub choice: Option<Choice>,
}

impl Case {
    /// Looks at the candidates that cost at most `limit`.
    pub fn new(file: &File<'_>, difference: &Difference<'_>, limit: f64) -> Self {
        let mut case = Self::default();
        let outline = &file.outline;
        let sites = statements::sites(outline, difference);
        let mut site = sites.first().copied();
        if site.is_none_or(|site| is_typed(outline, site)) {
            case.verdict = Verdict::Missed;
        }
        for statement in sites {
            let member = outline[outline.member_of(statement)].span();
            let goal = Goal::new(&outline.source.text, member, difference);
            let offered = candidates(file, statement, &Hints::default(), limit);
            let is_fix =
                |it: &Candidate| (file.edits(&it.changes)).is_some_and(|it| goal.is_met_by(&it));
            let judged: Vec<_> = offered.iter().map(|it| (it, is_fix(it))).collect();
            if judged.iter().any(|(_, is_fix)| *is_fix) {
                case.choice = choice(&judged);
                case.verdict = (case.choice.as_ref()).map_or(Verdict::Weak, |_| Verdict::Candidate);
                site = Some(statement);
                break;
            }
        }
        case.among = site.and_then(|site| Among::of(outline, difference, site));
        case
    }
}

/// Whether javac found all the types and methods in a statement, or in the header of a compound one.
fn is_typed(outline: &Outline, id: NodeId) -> bool {
    let types = &outline.types;
    let is_unknown = |ty: TypeId| {
        ty > TypeId::OBJECT && types[ty].descriptor == types[TypeId::OBJECT].descriptor
            // A type variable has that descriptor too, and by custom a name in capitals.
            && types[ty].name.contains(char::is_lowercase)
    };
    let mut parts = (outline[id].children.iter().copied())
        .filter(|child| !matches!(outline[*child].role, Role::Body | Role::Statement));
    !outline[id].ty.is_some_and(is_unknown) && parts.all(|part| is_typed(outline, part))
}

/// A weak candidate is cheap on purpose, as its passing shows what the tests do not check, and the
/// fix of a constant is at its declaration and not at a use. History says nothing on either.
fn choice(judged: &[(&Candidate, bool)]) -> Option<Choice> {
    let competes = |candidate: &Candidate| {
        candidate.weakness.is_none() && !matches!(candidate.changes[..], [Change::Constant { .. }])
    };
    let mut groups: BTreeMap<Vec<(u16, u32)>, Alike> = BTreeMap::new();
    for (candidate, is_fix) in judged.iter().filter(|(it, _)| competes(it)) {
        let features = candidate.features().into_iter();
        let features: Vec<_> = features
            .map(|(feature, value)| (feature.index() as u16, value as f32))
            .collect();
        let key = features
            .iter()
            .map(|(index, value)| (*index, value.to_bits()));
        let group = groups.entry(key.collect()).or_insert(Alike {
            features,
            count: 0,
            chosen: 0,
        });
        group.count += 1;
        group.chosen += u32::from(*is_fix);
    }
    let is_decided = groups.values().any(|group| group.chosen > 0);
    is_decided.then(|| Choice(groups.into_values().collect()))
}

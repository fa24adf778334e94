//! Casts doubt on the candidates that pass only because they put some code out of the way.

use crate::source::outline::NodeId;
use crate::synthesize::{Change, File, Weakness};
use crate::trials::Found;
use crate::workspace::FileId;
use std::collections::BTreeMap;

/// Where so many names pass in the place of one in a condition, the tests ask for none of them.
const ANY_NAME: usize = 4;

pub fn doubt<'f>(found: &mut [Found], file_of: impl Fn(FileId) -> &'f File<'f>) {
    let mut dropped: Vec<(FileId, NodeId)> = Vec::new();
    let mut terms: Vec<(FileId, NodeId)> = Vec::new();
    let mut names: BTreeMap<(FileId, NodeId), usize> = BTreeMap::new();
    for one in found.iter().filter(|one| one.is_complete) {
        let (file, [Change::Replace(node, new)]) = (file_of(one.file), &one.candidate.changes[..])
        else {
            continue;
        };
        // A condition that always has one value is at fault anyway.
        let drops_clause = new.ty.is_boolean()
            && one.candidate.weakness == Some(Weakness::Deletes)
            && !file.is_foregone(*node);
        let term = file.dropped_term(*node, new);
        dropped.extend((drops_clause || term.is_some()).then_some((one.file, *node)));
        terms.extend(term.map(|term| (one.file, term)));
        *names.entry((one.file, *node)).or_default() +=
            usize::from(file.renames_in_condition(*node, new));
    }
    for one in found.iter_mut() {
        let (file, [Change::Replace(node, new)]) = (file_of(one.file), &one.candidate.changes[..])
        else {
            continue;
        };
        if one.is_in_new_code || one.candidate.weakness.is_some() {
            continue;
        }
        let at = (one.file, *node);
        let is_inside =
            |(id, term): &(FileId, NodeId)| *id == one.file && file.outline.contains(*term, *node);
        if (dropped.contains(&at) || terms.iter().any(is_inside))
            && file.dropped_term(*node, new).is_none()
        {
            one.doubts.note_like_deletion();
        } else if names.get(&at) >= Some(&ANY_NAME) && file.renames_in_condition(*node, new) {
            one.doubts.note_arbitrary();
        }
    }
}

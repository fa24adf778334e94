//! Tells a reader who has no patch to trust which values reach the best suspects.

use crate::outcome::Suspect;
use crate::search::{Explorer, Session};
use crate::suspects;
use std::time::{Duration, Instant};

const SUSPECTS: usize = 5;
/// How long this may take, even after the search has used up its time.
const PATIENCE: Duration = Duration::from_secs(3);

/// Lists the explorer's sites, the first few with their values.
pub fn suspects<'a>(session: &mut Session<'a>, explorer: &Explorer<'a>) -> Vec<Suspect> {
    let mut listed = suspects::list(session.workspace, &explorer.sites);
    session.pool.set_deadline(Some(Instant::now() + PATIENCE));
    let trials = explorer.trials(&session.shared);
    let best = suspects::order(&explorer.sites).into_iter().take(SUSPECTS);
    for (site, suspect) in best.zip(&mut listed) {
        let Some(sketched) = explorer.files.get(&explorer.sites[site].file) else {
            continue;
        };
        match trials.readings(session.pool.first(), sketched, site) {
            Ok(Some(values)) => suspect.explanation += &format!(" {values}"),
            Ok(None) => {}
            // The report is worth having without them.
            Err(_) => break,
        }
    }
    listed
}

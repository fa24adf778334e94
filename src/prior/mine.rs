//! Finds the small fixes in a repository's history.

use super::cache::Cache;
use super::difference::Difference;
use super::shape;
use crate::crawl::history::{self, Commit};
use crate::crawl::layout::Layout;
use crate::error::{Error, Result};
use crate::git::{Objects, Repository};
use crate::platform::signals;
use crate::project::Overrides;
use crate::source::Source;
use regex::Regex;
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// Part of the cache's key. Raise it when other commits would be chosen.
const VERSION: u32 = 1;

/// Words of a message that suggest a fix, in the syntax that git and `regex` share.
const FIX: &str = "fix|bug|correct|wrong|broken|fail|npe|exception|regression|overflow|off.by.one|\
    crash|leak|prevent|avoid|missing|invalid|should|must|properly|mistake|error|ensure|handle|\
    issue|#[0-9]|(^|[^a-z])[a-z]{2,12}-[0-9]{2,5}([^0-9.]|$)";

/// Words of a subject that speak against one.
static CHORE: LazyLock<Regex> = LazyLock::new(|| {
    let words = "revert|refactor|renam|clean.?up|simplif|javadoc|checkstyle|findbugs|spotbugs|\
        sonar|pmd|lint|warning|deprecat|compil|cosmetic|formatting|code style|spelling|unused|\
        unnecessary|redundant|optimi[sz]|performance|bump|upgrade|release|logging|message typo";
    Regex::new(&format!(r"(?i)\b({words})")).expect("a valid pattern")
});

/// Folders of code that is not the product, and that few people check.
const ASIDE: [&str; 6] = ["example", "sample", "demo", "bench", "testsuite", "jmh"];
const MOST_LINES: usize = 10;
/// In bytes. Larger files are mostly generated.
const LARGEST: usize = 400_000;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Fix {
    pub commit: String,
    pub parent: String,
    pub path: PathBuf,
    /// The ids of the file's two versions.
    pub versions: [String; 2],
    pub shape: String,
    /// Whether it is small enough that one edit might make it. Others are only counted.
    pub is_in_reach: bool,
    /// The tokens around the fix, before and after it.
    pub code: [String; 2],
}

impl Fix {
    /// The file before and after the fix. `None` if the repository lacks one, as a partial clone may.
    pub fn sources(&self, objects: &mut Objects) -> Result<Option<[Source; 2]>> {
        let [before, after] = &self.versions;
        let before = source(objects, &self.path, before)?;
        Ok(before
            .zip(source(objects, &self.path, after)?)
            .map(Into::into))
    }
}

pub fn source(objects: &mut Objects, path: &Path, id: &str) -> Result<Option<Source>> {
    let object = objects.read(id)?.filter(|it| it.bytes.len() <= LARGEST);
    Ok(object.and_then(|object| Source::decode(path, &object.bytes, None).ok()))
}

/// The small fixes that lead up to `head`, newest first.
pub fn fixes(repository: &Repository, head: &str, cache: &Cache) -> Result<Vec<Fix>> {
    let key = format!("fixes {VERSION} {head} {}", repository.is_shallow()?);
    cache.get(&key, || {
        let grep = format!("--grep={FIX}");
        let arguments = ["--no-merges", "-E", "-i", &grep, head, "--"].map(String::from);
        let layout = Layout::new(Path::new(""), &Overrides::default());
        let (mut objects, mut fixes) = (repository.objects()?, Vec::new());
        for commit in history::log(repository, &arguments)? {
            if signals::interrupted() {
                return Err(Error::interrupted());
            }
            let Some(mut fix) = lone_change(&commit, &layout) else {
                continue;
            };
            if let Some([before, after]) = fix.sources(&mut objects)?
                && is_near(&before.text, &after.text)
                && let Some(difference) = Difference::between(&before.text, &after.text)
            {
                fix.shape = shape::of(&difference).into();
                fix.is_in_reach = shape::is_in_reach(&difference);
                fix.code = difference.excerpts();
                fixes.push(fix);
            }
        }
        Ok(fixes)
    })
}

/// Whether few lines of code are new or gone. Most commits end here, before the slower tokens.
fn is_near(before: &str, after: &str) -> bool {
    let [old, new] =
        [before, after].map(|text| FxHashSet::from_iter(text.lines().map(str::trim_ascii)));
    let is_code = |line: &&&str| {
        !["*", "/", "import "]
            .iter()
            .any(|start| line.starts_with(start))
    };
    old.symmetric_difference(&new).filter(is_code).count() <= MOST_LINES
}

/// The change of a commit that edits one file of the main code and seems no chore.
fn lone_change(commit: &Commit, layout: &Layout) -> Option<Fix> {
    let mut main = (commit.changes.iter()).filter(|change| layout.is_main_source(&change.path));
    let (change, None) = (main.next()?, main.next()) else {
        return None;
    };
    let folder = change.path.to_str()?.rsplit_once('/').unwrap_or_default().0;
    let module = folder.split("src/").next().unwrap_or(folder);
    if CHORE.is_match(commit.subject()) || ASIDE.iter().any(|word| module.contains(word)) {
        return None;
    }
    Some(Fix {
        commit: commit.id.clone(),
        parent: commit.parent.clone()?,
        path: change.path.clone(),
        versions: [change.before.clone()?.id, change.after.clone()?.id],
        shape: String::new(),
        is_in_reach: false,
        code: Default::default(),
    })
}

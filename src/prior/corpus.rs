//! Turns repositories into cases: mines each, drops repeated fixes, and looks at the rest.

use super::cache::Cache;
use super::case::Case;
use super::difference::Difference;
use super::mine::{self, Fix};
use super::neighbours::Neighbours;
use super::outlines::Outlines;
use crate::crawl::Observer;
use crate::error::{Error, IoContext, Result};
use crate::frontend::{Effects, View};
use crate::git::{Objects, Repository};
use crate::jvm::Jdk;
use crate::platform::{procfs, signals};
use crate::source::types::Member;
use crate::synthesize::{EffectOf, File};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

/// A repository with at least one commit.
pub struct History {
    /// The path as the user gave it.
    name: String,
    repository: Repository,
    head: String,
}

impl History {
    pub fn open(path: &Path) -> Result<Self> {
        let repository = Repository::open(path).map_err(|mut error| {
            if error.cause.contains("not a git repository") {
                error.next_step = "Name the top folder of a clone, or a bare repository.".into();
            }
            error
        })?;
        let name = path.display().to_string();
        let head = repository.run(["rev-parse", "--verify", "HEAD^{commit}"]);
        let head = head.map_err(|_| {
            let next_step = "Check out a branch with a history, or leave the repository out.";
            Error::new(format!("{name} has no commit at HEAD"), next_step)
        })?;
        Ok(Self {
            name,
            repository,
            head: String::from_utf8_lossy(head.trim_ascii()).into_owned(),
        })
    }
}

pub struct Project {
    pub name: String,
    pub head: String,
    /// A fix has a case if it was examined.
    pub fixes: Vec<(Fix, Option<Case>)>,
}

impl Project {
    pub fn cases(&self) -> impl Iterator<Item = &Case> {
        self.fixes.iter().filter_map(|(_, case)| case.as_ref())
    }
}

pub struct Corpus {
    pub histories: Vec<History>,
    /// So many are examined of each project, so that a large one does not outweigh the rest.
    pub most_fixes: usize,
    /// Of a candidate.
    pub most_cost: f64,
    pub cache: PathBuf,
    pub jdk: Jdk,
}

impl Corpus {
    pub fn read(&self, observer: &dyn Observer) -> Result<Vec<Project>> {
        let cache = Cache::open(&self.cache)?;
        let scratch = tempfile::tempdir().cannot("create a folder in", &std::env::temp_dir())?;
        // Without a build, the effects of a project's own methods are guessed from their names.
        let view = View::new(&[], &self.jdk.home, self.jdk.version)?;
        let effects = Effects::new(&view, &[]);
        let mut examiner = Examiner {
            outlines: Outlines::new(&self.jdk, &cache, scratch.path()),
            effect_of: &|it: &Member| effects.of(&it.owner, &it.name, &it.descriptor),
            cache: &cache,
            key: format!(
                "case {} {} {}",
                this_build()?,
                self.jdk.version,
                self.most_cost
            ),
            corpus: self,
        };
        let (mut projects, mut seen) = (Vec::new(), FxHashSet::default());
        for (done, history) in self.histories.iter().enumerate() {
            let advance = || {
                observer.advance(
                    done,
                    self.histories.len(),
                    &format!("Reading {}", history.name),
                )
            };
            advance();
            let mut fixes = mine::fixes(&history.repository, &history.head, &cache)?;
            // The same fix is often made on several branches, or in a fork.
            fixes.retain(|fix| {
                seen.insert((fix.path.file_name().map(OsStr::to_owned), fix.code.clone()))
            });
            if fixes.is_empty() {
                observer.note(&format!("{} has no small fix of its own", history.name));
            }
            projects.push(Project {
                name: history.name.clone(),
                head: history.head.clone(),
                fixes: examiner.examine(&history.repository, fixes, &advance)?,
            });
        }
        Ok(projects)
    }
}

/// Tells this binary from any other, which may offer other candidates.
fn this_build() -> Result<String> {
    let program = procfs::own_program();
    let file = program.metadata().cannot("read", program)?;
    Ok(format!("{} {:?}", file.len(), file.modified().ok()))
}

struct Examiner<'a> {
    corpus: &'a Corpus,
    outlines: Outlines<'a>,
    effect_of: EffectOf<'a>,
    cache: &'a Cache,
    /// All that a case depends on, but for its commit.
    key: String,
}

impl Examiner<'_> {
    fn examine(
        &mut self,
        repository: &Repository,
        fixes: Vec<Fix>,
        advance: &dyn Fn(),
    ) -> Result<Vec<(Fix, Option<Case>)>> {
        // Commit ids are as good as random, so the lowest are a fair sample that stays the same.
        let in_reach = fixes.iter().filter(|fix| fix.is_in_reach);
        let ids: BTreeSet<_> = in_reach.map(|fix| fix.commit.clone()).collect();
        let sample: BTreeSet<_> = ids.into_iter().take(self.corpus.most_fixes).collect();
        let (mut objects, mut neighbours) = (repository.objects()?, Neighbours::new(repository));
        let mut examined = Vec::new();
        for fix in fixes {
            if signals::interrupted() {
                return Err(Error::interrupted());
            }
            let (cache, key) = (self.cache, format!("{} {}", self.key, fix.commit));
            let case = (sample.contains(&fix.commit))
                .then(|| cache.get(&key, || self.case(&fix, &mut neighbours, &mut objects)));
            examined.push((fix, case.transpose()?));
            advance();
        }
        Ok(examined)
    }

    fn case(
        &mut self,
        fix: &Fix,
        neighbours: &mut Neighbours<'_>,
        objects: &mut Objects,
    ) -> Result<Case> {
        if let Some([before, after]) = fix.sources(objects)?
            && let Some(difference) = Difference::between(&before.text, &after.text)
            && let Some(outline) =
                (self.outlines).of(fix, &before, difference.position(), neighbours, objects)?
        {
            let file = File::new(outline, self.effect_of);
            return Ok(Case::new(&file, &difference, self.corpus.most_cost));
        }
        Ok(Case::default())
    }
}

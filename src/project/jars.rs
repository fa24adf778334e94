//! Collects jars in a stable order, and refuses damaged ones before a JVM skips them in silence.

use super::description::Project;
use crate::error::{Error, IoContext, Result};
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// The jars with code in `folder`, by name; of several versions of a library the newest is first.
pub fn under(folder: &Path, max_depth: usize) -> Vec<PathBuf> {
    let walk = WalkDir::new(folder).follow_links(true).max_depth(max_depth);
    let mut jars: Vec<PathBuf> = (walk.into_iter().flatten())
        .filter(|entry| entry.file_type().is_file())
        .map(walkdir::DirEntry::into_path)
        .filter(|path| is_jar(path) && !is_documentation(path))
        .collect();
    jars.sort_by_cached_key(|jar| (precedence(&stem(jar)), jar.clone()));
    jars
}

/// Expands `folder/*` as `java` does.
pub fn expand(classpath: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut entries = Vec::new();
    for entry in classpath {
        match entry.parent() {
            Some(folder) if entry.ends_with("*") => {
                folder.read_dir().cannot("list the jars in", folder)?;
                entries.extend(under(folder, 1));
            }
            _ => entries.push(entry.clone()),
        }
    }
    Ok(entries)
}

pub fn check(project: &Project) -> Result<()> {
    let jars: BTreeSet<&PathBuf> = (project.modules.iter())
        .flat_map(|module| [&module.compile_classpath, &module.test_classpath])
        .flatten()
        .filter(|entry| is_jar(entry) && entry.is_file())
        .collect();
    for jar in jars {
        let file = File::open(jar).cannot("read", jar)?;
        zip::ZipArchive::new(BufReader::new(file)).map_err(|error| {
            Error::new(
                format!("{} is truncated or not a jar: {error}", jar.display()),
                "Fetch the file again, or remove it.",
            )
        })?;
    }
    Ok(())
}

pub fn is_jar(path: &Path) -> bool {
    (path.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("jar"))
}

/// javac would compile the sources that it finds in such a jar.
fn is_documentation(jar: &Path) -> bool {
    let stem = stem(jar);
    stem.ends_with("-sources") || stem.ends_with("-javadoc")
}

fn stem(jar: &Path) -> String {
    jar.file_stem().unwrap_or_default().to_string_lossy().into()
}

/// Sorts by library, then by falling version, with a release before its betas and snapshots.
fn precedence(stem: &str) -> (String, Reverse<Vec<u64>>, bool) {
    let starts_version = |at: &usize| stem[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let dash = (stem.match_indices('-').map(|(at, _)| at)).find(starts_version);
    let (library, version) = dash.map_or((stem, ""), |at| (&stem[..at], &stem[at + 1..]));
    let numbers = (version.split(['.', '-', '_'])).map_while(|part| part.parse().ok());
    let version = version.to_lowercase();
    let early = ["alpha", "beta", "rc", "snapshot", "-m"];
    let is_early = early.iter().any(|mark| version.contains(mark));
    (library.to_owned(), Reverse(numbers.collect()), is_early)
}

#[cfg(test)]
mod tests {
    use super::precedence;
    use proptest::prelude::*;

    #[test]
    fn a_release_comes_before_its_previews_and_an_unnumbered_jar_last() {
        let order = [
            "guava-20.0",
            "guava-13.0.1",
            "guava",
            "junit-4.12",
            "junit-4.12-beta-3",
            "junit-4.8.2",
            "log4j-1.2.17",
        ];
        assert!(order.is_sorted_by(|a, b| precedence(a) < precedence(b)));
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..ProptestConfig::default()
        })]

        #[test]
        fn versions_compare_as_numbers(
            library in "[a-zé][a-z0-9]{0,5}(-[a-z]{1,4})?",
            a in (0..120u8, 0..120u8),
            b in (0..120u8, 0..120u8),
        ) {
            let key = |(major, minor)| precedence(&format!("{library}-{major}.{minor}"));
            prop_assert_eq!(key(a).cmp(&key(b)), b.cmp(&a));
        }
    }
}

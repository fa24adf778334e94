//! Finds the Maven build that a folder is a module of, so that its siblings get built.

use regex::Regex;
use std::fs;
use std::path::Path;

pub struct Reactor<'a> {
    pub top: &'a Path,
    /// The profiles that list the folder, or a folder on the way to it.
    pub profiles: Vec<String>,
}

#[derive(Debug, PartialEq)]
enum Listed {
    Always,
    InProfile(String),
}

impl<'a> Reactor<'a> {
    /// Climbs for as long as a pom above lists the folder.
    pub fn around(folder: &'a Path) -> Self {
        let (mut top, mut profiles) = (folder, Vec::new());
        for above in folder.ancestors().skip(1) {
            let pom = fs::read(above.join("pom.xml")).unwrap_or_default();
            let module = top.strip_prefix(above).unwrap_or(top);
            match listing(&String::from_utf8_lossy(&pom), module) {
                None => continue,
                Some(Listed::Always) => {}
                Some(Listed::InProfile(id)) => profiles.push(id),
            }
            top = above;
        }
        Self { top, profiles }
    }
}

fn listing(pom: &str, module: &Path) -> Option<Listed> {
    if pom.is_empty() {
        return None;
    }
    let pattern = |text| Regex::new(text).expect("a valid pattern");
    let entry = pattern(r"<(?:module|subproject)>\s*(?:\./)?([^<]*?)\s*</");
    let profile = pattern(r"(?s)<profile>.*?</profile>");
    let lists = |text: &str| {
        let mut entries = entry.captures_iter(text);
        entries.any(|found| Path::new(found[1].trim_end_matches("pom.xml")) == module)
    };
    let pom = pattern(r"(?s)<!--.*?-->").replace_all(pom, "");
    let always = profile.replace_all(&pom, "");
    // From model 4.1.0 on, an aggregator that lists nothing has all its subfolders.
    let discovers = pattern(r"POM/4\.[1-9]|<modelVersion>\s*4\.[1-9]").is_match(&pom)
        && pattern(r"<packaging>\s*pom\s*<").is_match(&pom)
        && !pattern("<(?:modules|subprojects)").is_match(&always);
    if lists(&always) || (discovers && module.iter().count() == 1) {
        return Some(Listed::Always);
    }
    let listing = profile.find_iter(&pom).find(|it| lists(it.as_str()))?;
    // Executions and repositories have ids too.
    let nested = pattern(r"(?s)<build>.*</build>|<\w*[rR]epositories>.*</\w*[rR]epositories>");
    let own = nested.replace_all(listing.as_str(), "");
    let id = pattern(r"<id>\s*([^<]*?)\s*</").captures(&own);
    Some(Listed::InProfile(
        id.map_or("default".into(), |id| id[1].into()),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_each_way_to_list_a_module() {
        let pom = "<modules><module>./a/</module><!-- <module>b</module> --></modules>
            <subprojects><subproject> c/d/pom.xml </subproject></subprojects>
            <profile><id>one</id></profile>
            <profile><build><id>run</id></build><id>two</id><module>e</module></profile>";
        let listed = |pom: &str, module: &str| listing(pom, Path::new(module));
        assert_eq!(listed(pom, "a"), Some(Listed::Always));
        assert_eq!(listed(pom, "b"), None);
        assert_eq!(listed(pom, "c/d"), Some(Listed::Always));
        assert_eq!(listed(pom, "e"), Some(Listed::InProfile("two".into())));

        let silent = "<modelVersion>4.1.0</modelVersion><packaging>pom</packaging>";
        assert_eq!(listed(silent, "a"), Some(Listed::Always));
        assert_eq!(listed(silent, "c/d"), None);
        assert_eq!(listed(&silent.replace("4.1", "4.0"), "a"), None);
    }
}

//! Tells main code from tests by path alone, in any commit of a repository.

use crate::project::Overrides;
use std::path::{Component, Path, PathBuf};

/// All paths are relative to the top of the repository.
pub struct Layout {
    project: PathBuf,
    sources: Vec<PathBuf>,
    test_sources: Vec<PathBuf>,
}

impl Layout {
    pub fn new(project_dir: &Path, overrides: &Overrides) -> Self {
        let in_project = |folder: &Path| -> PathBuf {
            let folder = project_dir.join(folder);
            let parts = folder.components();
            parts.filter(|part| *part != Component::CurDir).collect()
        };
        let all = |folders: &[PathBuf]| folders.iter().map(|folder| in_project(folder)).collect();
        Self {
            project: in_project(Path::new("")),
            sources: all(&overrides.sources),
            test_sources: all(&overrides.test_sources),
        }
    }

    pub fn is_main_source(&self, path: &Path) -> bool {
        is_java(path) && self.is_main(path) && !self.is_test(path)
    }

    pub fn is_test_source(&self, path: &Path) -> bool {
        is_java(path) && self.is_test(path)
    }

    /// Whether the file can hold the fault: a main source, or a resource beside them.
    pub fn belongs_to_main_code(&self, path: &Path) -> bool {
        self.is_main_source(path) || (self.is_main(path) && module_of(path).is_some())
    }

    /// Where further tests of the `changed` source go, in a tree that has these `files`.
    pub fn test_root(&self, changed: &Path, files: &[&Path]) -> PathBuf {
        let module = module_of(changed).unwrap_or(&self.project);
        let usual = ["src/test/java", "src/test", "test/java", "test", "tests"];
        let usual = usual.map(|folder| module.join(folder));
        let has_tests =
            |root: &&PathBuf| (files.iter()).any(|file| file.starts_with(root) && is_java(file));
        let root = self.test_sources.first().or(usual.iter().find(has_tests));
        root.unwrap_or(&usual[0]).clone()
    }

    fn is_main(&self, path: &Path) -> bool {
        path.starts_with(&self.project) && (self.sources.is_empty() || under(&self.sources, path))
    }

    fn is_test(&self, path: &Path) -> bool {
        if under(&self.test_sources, path) || under(&self.sources, path) {
            return under(&self.test_sources, path);
        }
        let inside = path.strip_prefix(&self.project).ok();
        let folders = inside.and_then(Path::parent).into_iter().flatten();
        let folders: Vec<_> = folders.map(|name| name.to_string_lossy()).collect();
        // Below `src/main`, a folder named `test` is only a package.
        match folders.windows(2).find(|pair| pair[0] == "src") {
            Some([_, set]) if set == "main" => false,
            Some([_, set]) if set == "it" || set.to_lowercase().contains("test") => true,
            _ => folders.iter().any(|name| name == "test" || name == "tests"),
        }
    }
}

fn under(folders: &[PathBuf], path: &Path) -> bool {
    folders.iter().any(|folder| path.starts_with(folder))
}

fn is_java(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "java")
}

/// The folder whose `src/main` holds the file.
fn module_of(path: &Path) -> Option<&Path> {
    let mut folders = path.ancestors();
    folders
        .find(|up| up.ends_with("src/main"))?
        .ancestors()
        .nth(2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn knows_the_usual_layouts() {
        let layout = Layout::new(Path::new("."), &Overrides::default());
        let kind = |path: &str| {
            let path = Path::new(path);
            (layout.is_main_source(path), layout.is_test_source(path))
        };
        for main in [
            "src/main/java/a/test/A.java",
            "m/src/main/java/A.java",
            "src/a/A.java",
        ] {
            assert_eq!(kind(main), (true, false), "{main}");
        }
        for test in [
            "src/test/java/A.java",
            "m/src/integTest/java/A.java",
            "test/a/A.java",
        ] {
            assert_eq!(kind(test), (false, true), "{test}");
        }
        assert_eq!(kind("src/main/resources/a.txt"), (false, false));
        assert!(layout.belongs_to_main_code(Path::new("src/main/resources/a.txt")));
    }

    #[test]
    fn extra_tests_join_the_module_that_was_fixed() {
        let layout = Layout::new(Path::new(""), &Overrides::default());
        let root = |changed, test| layout.test_root(Path::new(changed), &[Path::new(test)]);
        let in_module = root("m/src/main/java/A.java", "src/test/java/T.java");
        assert_eq!(in_module, Path::new("m/src/test/java"));
        assert_eq!(root("src/A.java", "test/a/T.java"), Path::new("test"));
    }
}

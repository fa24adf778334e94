//! Finds where a relative path on the command line starts.

use super::overrides::Overrides;
use std::path::Path;

impl Overrides {
    /// Starts each relative source, class and classpath entry at the first of `bases` that has it.
    #[must_use]
    pub fn relative_to(mut self, bases: &[&Path]) -> Self {
        let paths = (self.sources.iter_mut())
            .chain(&mut self.test_sources)
            .chain(&mut self.classes)
            .chain(&mut self.test_classes)
            .chain(&mut self.classpath);
        for path in paths {
            let mut candidates = bases.iter().map(|base| base.join(&path));
            if let Some(found) = candidates.find(|candidate| exists(candidate)) {
                *path = found;
            }
        }
        self
    }
}

fn exists(entry: &Path) -> bool {
    entry.exists() || (entry.ends_with("*") && entry.parent().is_some_and(Path::is_dir))
}

//! The typed tree of a fixed method as it was before the fix, from javac or from the cache.

use super::cache::Cache;
use super::focus::Focus;
use super::mine::Fix;
use super::neighbours::Neighbours;
use crate::error::{Error, Result};
use crate::git::Objects;
use crate::jvm::{Agent, Compilation, Compiler, Jdk, SourceInput};
use crate::platform::signals;
use crate::source::Source;
use crate::source::outline::Outline;
use regex::Regex;
use serde_json::value::RawValue;
use std::path::Path;
use std::sync::{Arc, LazyLock};

/// Part of the cache's key. Raise it when the agent's outline or the choice of stubs changes.
const VERSION: u32 = 1;
/// Missing libraries cause errors, which must not keep javac from typing the rest.
const OPTIONS: [&str; 5] = [
    "-proc:none",
    "-nowarn",
    "-Xlint:none",
    "-XDshould-stop.ifError=ATTR",
    "-XDshould-stop.ifNoError=ATTR",
];

/// Syntax that came after Java 8.
static MODERN: LazyLock<Regex> = LazyLock::new(|| {
    let syntax = r#"\bvar \w+ [=:]|\brecord \w+[(<]|\bcase [^:;\n]*->|instanceof [\w.]+ \w|""""#;
    Regex::new(syntax).expect("a valid pattern")
});

pub struct Outlines<'a> {
    jdk: &'a Jdk,
    cache: &'a Cache,
    scratch: &'a Path,
    /// Started when the first outline is not in the cache.
    compiler: Option<Compiler>,
}

impl<'a> Outlines<'a> {
    pub fn new(jdk: &'a Jdk, cache: &'a Cache, scratch: &'a Path) -> Self {
        Self {
            jdk,
            cache,
            scratch,
            compiler: None,
        }
    }

    /// `None` if javac gives up on the file.
    pub fn of(
        &mut self,
        fix: &Fix,
        source: &Source,
        position: usize,
        neighbours: &mut Neighbours<'_>,
        objects: &mut Objects,
    ) -> Result<Option<Outline>> {
        let key = format!(
            "outline {VERSION} {} {} {position}",
            self.jdk.version, fix.commit
        );
        let exported: Option<Box<RawValue>> = self.cache.get(&key, || {
            let focus = Focus::on(&source.text, position);
            let stubs = neighbours.of(objects, fix, &source.text, &focus.words)?;
            let positions: Vec<_> = focus
                .positions
                .iter()
                .map(|at| source.to_units(*at))
                .collect();
            let is_modern = MODERN.is_match(&focus.text);
            let stubs = (stubs.into_iter()).map(|(path, stub)| (path, stub.text.clone()));
            let files = [(fix.path.clone(), focus.text)].into_iter().chain(stubs);
            let files = files.map(|(path, text)| SourceInput {
                path,
                text: Some(text),
            });
            self.ask(files.collect(), &positions, is_modern)
        })?;
        let exported = exported.and_then(|json| serde_json::from_str(json.get()).ok());
        Ok(exported.map(|exported| Outline::new(Arc::new(source.clone()), exported)))
    }

    fn ask(
        &mut self,
        files: Vec<SourceInput>,
        positions: &[usize],
        is_modern: bool,
    ) -> Result<Option<Box<RawValue>>> {
        let mut options: Vec<String> = OPTIONS.map(String::from).into();
        // Java 8 has no modules, which javac would search for every missing class.
        if !is_modern {
            options.extend(["-source".into(), "8".into()]);
        }
        let compilation = Compilation {
            files,
            classpath: Vec::new(),
            options,
            encoding: None,
            out: self.scratch.join("classes"),
        };
        let mut compiler = match self.compiler.take() {
            Some(compiler) => compiler,
            None => Compiler::start(self.jdk, &Agent::unpack(self.scratch)?, self.scratch)?,
        };
        let reply = compiler.outline(&compilation, positions);
        self.compiler = Some(compiler);
        if signals::interrupted() {
            return Err(Error::interrupted());
        }
        match reply {
            // A fault of javac on one broken file. Any other error would come again with the next.
            Err(error)
                if error.cause.contains("com.sun.tools.javac")
                    || error.cause.contains("dev.netrep.javac") =>
            {
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::MODERN;

    #[test]
    fn knows_newer_syntax() {
        for code in ["var a = 1;", "case 1 -> f();", "a instanceof B b"] {
            assert!(MODERN.is_match(code), "{code}");
        }
        assert!(!MODERN.is_match("case 1: f(a -> a instanceof B && var > 0);"));
    }
}

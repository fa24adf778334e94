//! Patterns for test names, as `--test` and the build tools write them.

use regex::Regex;

/// A regular expression, valid in Rust and in Java, for the names that any of the patterns selects.
pub fn expression(patterns: &[String]) -> Option<String> {
    let alternatives: Vec<String> = patterns.iter().map(|pattern| wildcard(pattern)).collect();
    (!patterns.is_empty()).then(|| format!(r"(?:^|[.$])(?:{})(?:$|[#$\[])", alternatives.join("|")))
}

/// A dot may stand for the `#` before a method or the `$` before a nested class.
fn wildcard(pattern: &str) -> String {
    let piece = |character: char| match character {
        '*' => ".*".into(),
        '.' => "[.$#]".into(),
        other => regex::escape(other.encode_utf8(&mut [0; 4])),
    };
    let class = if pattern.starts_with('#') { ".*" } else { "" };
    class
        .chars()
        .map(String::from)
        .chain(pattern.trim().chars().map(piece))
        .collect()
}

pub struct Selection {
    names: Option<Regex>,
    classes: Option<Regex>,
}

impl Selection {
    pub fn new(patterns: &[String]) -> Self {
        let class_parts = patterns
            .iter()
            .flat_map(|pattern| match pattern.split_once('#') {
                Some((class, _)) => vec![if class.is_empty() { "*" } else { class }],
                // A wildcard may stretch over the class's end, and the last word may be a method.
                None if pattern.contains('*') && !pattern.ends_with("Test") => vec!["*"],
                None => [
                    Some(pattern.as_str()),
                    pattern.rsplit_once('.').map(|(class, _)| class),
                ]
                .into_iter()
                .flatten()
                .collect(),
            });
        // A nested class's tests run with its outer class.
        let outer = |part: &str| part.split('$').next().unwrap_or(part).to_owned();
        let class_parts: Vec<String> = class_parts.map(outer).collect();
        let compile = |patterns| expression(patterns).and_then(|text| Regex::new(&text).ok());
        Self {
            names: compile(patterns),
            classes: compile(&class_parts),
        }
    }

    pub fn is_everything(&self) -> bool {
        self.names.is_none()
    }

    pub fn has_test(&self, name: &str) -> bool {
        self.names.as_ref().is_none_or(|names| names.is_match(name))
    }

    pub fn may_have_class(&self, class: &str) -> bool {
        self.classes
            .as_ref()
            .is_none_or(|classes| classes.is_match(class))
    }
}

#[cfg(test)]
mod tests {
    use super::Selection;

    #[test]
    fn selects_as_the_build_tools_do() {
        let name = "a.b.RuleTest$Inner#drops[2]";
        for pattern in [
            "RuleTest",
            "a.b.RuleTest",
            "Rule*",
            "*Test",
            "a.b.*",
            "RuleTest$Inner#drops",
            "RuleTest.Inner",
            "#drops",
            name,
        ] {
            let selection = Selection::new(&[pattern.into()]);
            assert!(
                selection.has_test(name) && selection.may_have_class("a.b.RuleTest"),
                "{pattern}"
            );
        }
        for pattern in [
            "Rule",
            "uleTest",
            "c.RuleTest",
            "RuleTest$Inner#drop",
            "RuleTest$Inner#drops[1]",
        ] {
            assert!(
                !Selection::new(&[pattern.into()]).has_test(name),
                "{pattern}"
            );
        }
    }
}

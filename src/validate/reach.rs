//! Tells from the class files which test classes can get to the patched ones.
//!
//! A class reaches those that it names, in code or in a string. Whatever could load a class by a
//! name that is not there to be read makes a test *open*: only running it tells what it reaches.

use crate::folder::files_under;
use crate::frontend::Mentions;
use crate::ir::MethodRef;
use crate::jvm::Suite;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// What loads classes only when it is handed them, or finds them in a resource or an option.
const CLOSED: [&str; 16] = [
    "java/",
    "javax/annotation/",
    "javax/crypto/",
    "javax/net/",
    "junit/",
    "org/junit/",
    "org/hamcrest/",
    "org/opentest4j/",
    "org/apiguardian/",
    "org/assertj/",
    "org/mockito/",
    "org/easymock/",
    "org/slf4j/",
    "com/google/common/",
    "org/apache/commons/io/",
    "org/apache/commons/lang3/",
];
/// The exceptions among those.
const OPEN: [&str; 20] = [
    "java/beans/",
    "java/io/ObjectInput",
    "java/lang/ModuleLayer",
    "java/lang/Process",
    "java/lang/instrument/",
    "java/net/URLClassLoader",
    "java/rmi/",
    "java/security/SecureClassLoader",
    "java/sql/DriverManager",
    "java/util/ResourceBundle",
    "java/util/ServiceLoader",
    "java/util/spi/",
    "org/junit/platform/",
    "org/junit/experimental/max/",
    "com/google/common/reflect/",
    "org/apache/commons/io/input/ClassLoader",
    "org/apache/commons/io/serialization/",
    "org/apache/commons/lang3/ClassUtils",
    "org/apache/commons/lang3/SerializationUtils",
    "org/apache/commons/lang3/reflect/",
];
/// A larger resource is data, not configuration.
const RESOURCE_BYTES: u64 = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nearness {
    /// A chain of names leads to a patched class.
    Reaches,
    Open,
    Apart,
}

/// The classes of one suite, by number.
pub struct Graph {
    numbers: FxHashMap<String, usize>,
    /// For each class, those that name it.
    users: Vec<Vec<usize>>,
    open: Vec<usize>,
    /// Named by a resource, an option or the environment, so that any test may load them.
    configured: Vec<usize>,
}

impl Graph {
    pub fn of(suite: &Suite) -> Self {
        let mut files: FxHashMap<String, PathBuf> = FxHashMap::default();
        let mut resources = Vec::new();
        for folder in suite.launch.classpath.iter().filter(|entry| entry.is_dir()) {
            for file in files_under(folder) {
                match class_name(folder, &file) {
                    Some(name) => drop(files.entry(name).or_insert(file)),
                    None => resources.push(file),
                }
            }
        }
        let classes: Vec<_> = (files.into_par_iter())
            .map(|(name, file)| {
                (
                    name,
                    fs::read(file)
                        .ok()
                        .and_then(|bytes| Mentions::of(bytes).ok()),
                )
            })
            .collect();
        let settings = (resources.iter())
            .filter(|file| {
                file.metadata()
                    .is_ok_and(|data| data.len() <= RESOURCE_BYTES)
            })
            .map(|file| String::from_utf8_lossy(&fs::read(file).unwrap_or_default()).into_owned())
            .chain(suite.launch.options.iter().cloned())
            .chain(suite.launch.environment.values().cloned());
        Self::new(&classes, settings)
    }

    /// A class that could not be read has no mentions.
    fn new(classes: &[(String, Option<Mentions>)], settings: impl Iterator<Item = String>) -> Self {
        let mut graph = Self {
            numbers: (classes.iter().map(|class| class.0.clone()))
                .zip(0..)
                .collect(),
            users: vec![Vec::new(); classes.len()],
            open: Vec::new(),
            configured: Vec::new(),
        };
        let named: Vec<Vec<usize>> = (classes.par_iter())
            .map(|(_, mentions)| {
                mentions
                    .iter()
                    .flat_map(|it| &it.texts)
                    .flat_map(|text| graph.named_in(text))
                    .collect()
            })
            .collect();
        for (user, ((_, mentions), named)) in classes.iter().zip(named).enumerate() {
            for class in named {
                graph.users[class].push(user);
            }
            if mentions.as_ref().is_none_or(|it| graph.is_open(it)) {
                graph.open.push(user);
            }
        }
        graph.configured = settings.flat_map(|text| graph.named_in(&text)).collect();
        graph
    }

    /// The classes whose names stand in a text, with dots or slashes, or in a descriptor.
    fn named_in(&self, text: &str) -> Vec<usize> {
        let words = text.split(|c: char| !c.is_alphanumeric() && !"_$./".contains(c));
        let spellings = |word: &str| {
            let word = word.trim_end_matches(".class").replace('.', "/");
            let described = word
                .trim_start_matches(['B', 'C', 'D', 'F', 'I', 'J', 'S', 'Z'])
                .strip_prefix('L');
            [Some(word.trim_matches('/')), described].map(|name| self.numbers.get(name?).copied())
        };
        words.flat_map(spellings).flatten().collect()
    }

    fn is_open(&self, mentions: &Mentions) -> bool {
        let is_unknown = |name: &str| {
            let is_in = |list: &[&str]| list.iter().any(|start| name.starts_with(start));
            !self.numbers.contains_key(name) && (is_in(&OPEN) || !is_in(&CLOSED))
        };
        mentions.classes.iter().any(|name| is_unknown(name))
            || mentions.methods.iter().any(|method| loads_by_name(method))
    }

    /// How near each test class, given by its binary name, is to the patched ones, given by their
    /// internal names.
    pub fn nearness(&self, patched: &[String]) -> impl Fn(&str) -> Nearness + use<'_> {
        let reaching = self.with_users(
            patched
                .iter()
                .filter_map(|name| self.numbers.get(name).copied()),
        );
        let open = self.with_users(self.open.iter().copied());
        let all_are_open = self
            .configured
            .iter()
            .any(|class| reaching[*class] || open[*class]);
        move |test| match self.numbers.get(&test.replace('.', "/")) {
            Some(class) if reaching[*class] => Nearness::Reaches,
            Some(class) if !open[*class] && !all_are_open => Nearness::Apart,
            _ => Nearness::Open,
        }
    }

    fn with_users(&self, classes: impl Iterator<Item = usize>) -> Vec<bool> {
        let (mut found, mut pending) = (vec![false; self.users.len()], Vec::from_iter(classes));
        while let Some(class) = pending.pop() {
            if !std::mem::replace(&mut found[class], true) {
                pending.extend(&self.users[class]);
            }
        }
        found
    }
}

/// The internal name of a class file below a folder of the classpath.
pub fn class_name(folder: &Path, file: &Path) -> Option<String> {
    let name = file.strip_prefix(folder).ok()?.to_string_lossy();
    name.strip_suffix(".class").map(String::from)
}

fn loads_by_name(method: &MethodRef) -> bool {
    match (method.class.as_str(), method.name.as_str()) {
        ("java/lang/Class", "forName") => true,
        ("java/lang/System" | "java/lang/Runtime", "exec" | "load" | "loadLibrary") => true,
        (_, name) => [
            "loadClass",
            "findClass",
            "defineClass",
            "defineHiddenClass",
            "fromMethodDescriptorString",
        ]
        .contains(&name),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::ClassName;
    use proptest::prelude::*;

    fn naming(texts: &[String], classes: &[&str]) -> Option<Mentions> {
        Some(Mentions {
            texts: texts.to_vec(),
            classes: classes.iter().map(|name| ClassName::new(*name)).collect(),
            ..Mentions::default()
        })
    }

    #[test]
    fn unknown_libraries_unreadable_classes_and_settings_leave_tests_open() {
        let classes = [
            ("a/Patched", naming(&[], &[])),
            (
                "a/Plain",
                naming(&[], &["java/util/List", "org/junit/Assert"]),
            ),
            ("a/Injected", naming(&[], &["org/container/Inject"])),
            ("a/Forks", naming(&[], &["java/lang/ProcessBuilder"])),
            ("a/Damaged", None),
        ]
        .map(|(name, mentions)| (name.to_owned(), mentions));
        let nearness = |settings: &[&str], test| {
            let graph = Graph::new(&classes, settings.iter().map(|text| text.to_string()));
            graph.nearness(&["a/Patched".into()])(test)
        };
        assert_eq!(nearness(&["level=a.Plain"], "a.Plain"), Nearness::Apart);
        assert_eq!(
            nearness(&["<appender class=\"a.Patched\"/>"], "a.Plain"),
            Nearness::Open
        );
        for test in ["a.Injected", "a.Forks", "a.Damaged", "a.InAJar"] {
            assert_eq!(nearness(&[], test), Nearness::Open, "{test}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_test_reaches_what_a_chain_of_names_leads_to(edges in prop::collection::vec((0..8usize, 0..8usize, 0..4usize), 0..14)) {
            let spell = |class: usize, style: usize| [
                format!("p/C{class}"),
                format!("p.C{class}#method"),
                format!("(IJ[Lp/C{class};)V"),
                format!("Ljava/util/Map<TK;Lp/C{class};>;"),
            ][style].clone();
            let class = |from: usize| {
                let own = edges.iter().filter(|edge| edge.0 == from);
                let texts: Vec<_> = own.map(|edge| spell(edge.1, edge.2)).collect();
                (format!("p/C{from}"), naming(&texts, &[]))
            };
            let graph = Graph::new(&Vec::from_iter((0..8).map(class)), std::iter::empty());
            let mut reaches = [true, false, false, false, false, false, false, false];
            for &(from, to, _) in edges.iter().cycle().take(edges.len() * 8) {
                reaches[from] |= reaches[to];
            }
            let nearness = graph.nearness(&["p/C0".into()]);
            for (test, reaches) in reaches.into_iter().enumerate() {
                let expected = if reaches { Nearness::Reaches } else { Nearness::Apart };
                prop_assert_eq!(nearness(&format!("p.C{test}")), expected);
            }
        }
    }
}

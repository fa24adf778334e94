//! Tells from the class files which test classes a patch can affect.
//!
//! A class reaches those that it names, in code or in a string. Whatever could load a class by a
//! name that is not there to be read makes a test *open*: it may reach anything, and
//! leave anything behind, so then no class is left out.

use super::state::Traces;
use crate::folder::files_under;
use crate::frontend::{ClassFile, Mentions};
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

/// A class by its name, with what its file tells unless that cannot be read.
type Summary = (String, Option<(Mentions, Traces)>);

/// The classes of one suite, by number.
pub struct Graph {
    numbers: FxHashMap<String, usize>,
    /// For each class, those that name it.
    users: Vec<Vec<usize>>,
    /// For each class, those that it names.
    used: Vec<Vec<usize>>,
    traces: Vec<Traces>,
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
            .map(|(name, file)| (name, summarize(&file)))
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

    fn new(classes: &[Summary], settings: impl Iterator<Item = String>) -> Self {
        let mut graph = Self {
            numbers: (classes.iter().map(|class| class.0.clone()))
                .zip(0..)
                .collect(),
            users: vec![Vec::new(); classes.len()],
            used: Vec::new(),
            traces: classes
                .iter()
                .map(|(_, read)| read.as_ref().map(|it| it.1).unwrap_or_default())
                .collect(),
            open: Vec::new(),
            configured: Vec::new(),
        };
        graph.used = (classes.par_iter())
            .map(|(_, mentions)| {
                mentions
                    .iter()
                    .flat_map(|it| &it.0.texts)
                    .flat_map(|text| graph.named_in(text))
                    .collect()
            })
            .collect();
        for (user, (_, mentions)) in classes.iter().enumerate() {
            for class in &graph.used[user] {
                graph.users[*class].push(user);
            }
            if mentions.as_ref().is_none_or(|it| graph.is_open(&it.0)) {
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

    /// Those of the test classes, given by their binary names, whose results may depend on the
    /// patched classes, given by their internal names.
    pub fn affected<'t>(&self, tests: &[&'t str], patched: &[String]) -> Vec<&'t str> {
        let number = |name: &str| self.numbers.get(&name.replace('.', "/")).copied();
        let Some(numbers) = tests
            .iter()
            .map(|test| number(test))
            .collect::<Option<Vec<_>>>()
        else {
            return tests.into();
        };
        let open = closure(&self.users, self.open.iter().copied());
        let mut sources: Vec<usize> = patched.iter().filter_map(|name| number(name)).collect();
        loop {
            let reaching = closure(&self.users, sources.iter().copied());
            let running = numbers.iter().copied().filter(|test| reaching[*test]);
            let touched = closure(&self.used, running);
            let traces = || (self.traces.iter().enumerate()).filter(|(class, _)| touched[*class]);
            if numbers.iter().any(|test| open[*test])
                || self
                    .configured
                    .iter()
                    .any(|class| reaching[*class] || open[*class])
                || traces().any(|(_, traces)| traces.sets_global)
            {
                return tests.into();
            }
            // What the running classes share with others carries the patch's effect on, or sets them up.
            let goes_outside = traces().any(|(_, traces)| traces.goes_outside);
            let is_shared = |class: &usize| {
                let traces = self.traces[*class];
                touched[*class] && traces.has_state || goes_outside && traces.goes_outside
            };
            let known = sources.len();
            sources.extend(
                (0..self.traces.len())
                    .filter(|class| !reaching[*class])
                    .filter(is_shared),
            );
            if sources.len() == known {
                let runs = tests
                    .iter()
                    .zip(&numbers)
                    .filter(|(_, test)| reaching[**test]);
                return runs.map(|(name, _)| *name).collect();
            }
        }
    }

    /// A number for each test class, which is the same for two if one may leave something behind
    /// for the other. `None` where that cannot be told.
    pub fn groups(&self, tests: &[&str]) -> Option<Vec<usize>> {
        let mut groups = Vec::from_iter(0..tests.len());
        // For each class with state the first test that touches it, and the same for the outside.
        let mut first: FxHashMap<Option<usize>, usize> = FxHashMap::default();
        for (index, test) in tests.iter().enumerate() {
            let own = *self.numbers.get(&test.replace('.', "/"))?;
            let touched = closure(&self.used, self.configured.iter().copied().chain([own]));
            if self.open.iter().any(|class| touched[*class]) {
                return None;
            }
            for (class, traces) in (self.traces.iter().enumerate()).filter(|it| touched[it.0]) {
                if traces.sets_global {
                    return None;
                }
                let places = [
                    traces.has_state.then_some(Some(class)),
                    traces.goes_outside.then_some(None),
                ];
                for place in places.into_iter().flatten() {
                    let (from, to) = (groups[index], groups[*first.entry(place).or_insert(index)]);
                    if from != to {
                        (groups.iter_mut().filter(|it| **it == from)).for_each(|it| *it = to);
                    }
                }
            }
        }
        Some(groups)
    }
}

fn summarize(file: &Path) -> Option<(Mentions, Traces)> {
    let bytes = fs::read(file).ok()?;
    let mentions = Mentions::of(bytes.clone()).ok()?;
    let class = ClassFile::parse(bytes).ok()?;
    let traces = Traces::of(&class, &mentions);
    Some((mentions, traces))
}

/// The classes, and all that their edges lead to.
fn closure(edges: &[Vec<usize>], classes: impl Iterator<Item = usize>) -> Vec<bool> {
    let (mut found, mut pending) = (vec![false; edges.len()], Vec::from_iter(classes));
    while let Some(class) = pending.pop() {
        if !std::mem::replace(&mut found[class], true) {
            pending.extend(&edges[class]);
        }
    }
    found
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

    fn class(name: &str, texts: &[&str], classes: &[&str], traces: Traces) -> Summary {
        let mentions = Mentions {
            texts: texts.iter().map(|text| text.to_string()).collect(),
            classes: classes.iter().map(|name| ClassName::new(*name)).collect(),
            ..Mentions::default()
        };
        (name.into(), Some((mentions, traces)))
    }

    /// Whether `a.Other`, which names `a.Shared`, runs beside `a.Near`, which also names the patch.
    fn other_runs(near: Summary, shared: Traces, settings: &[&str]) -> bool {
        let none = Traces::default();
        let classes = [
            class("a/Patched", &[], &[], none),
            class("a/Shared", &[], &[], shared),
            class(
                "a/Other",
                &["a/Shared"],
                &["java/util/List", "org/junit/Assert"],
                none,
            ),
            near,
        ];
        let graph = Graph::new(&classes, settings.iter().map(|text| text.to_string()));
        let affected = graph.affected(&["a.Near", "a.Other"], &["a/Patched".into()]);
        assert!(affected.contains(&"a.Near"));
        affected.contains(&"a.Other")
    }

    #[test]
    fn unknown_libraries_unreadable_classes_and_settings_leave_nothing_out() {
        let none = Traces::default();
        let near = |classes| class("a/Near", &["a/Patched", "a/Shared"], classes, none);
        assert!(!other_runs(near(&[]), none, &["level=a.Other"]));
        assert!(other_runs(
            near(&[]),
            none,
            &["<appender class=\"a.Patched\"/>"]
        ));
        assert!(other_runs(near(&["org/container/Inject"]), none, &[]));
        assert!(other_runs(near(&["java/lang/ProcessBuilder"]), none, &[]));
        assert!(other_runs(("a/Near".into(), None), none, &[]));
    }

    #[test]
    fn a_class_runs_if_it_shares_state_with_one_that_reaches_the_patch() {
        let none = Traces::default();
        let state = Traces {
            has_state: true,
            ..none
        };
        let outside = Traces {
            goes_outside: true,
            ..none
        };
        let global = Traces {
            sets_global: true,
            ..none
        };
        let near = |texts, traces| class("a/Near", texts, &[], traces);
        assert!(other_runs(
            near(&["a/Patched", "a/Shared"], none),
            state,
            &[]
        ));
        assert!(!other_runs(near(&["a/Patched"], outside), state, &[]));
        assert!(other_runs(near(&["a/Patched"], outside), outside, &[]));
        assert!(other_runs(near(&["a/Patched"], global), none, &[]));
    }

    #[test]
    fn classes_are_in_one_group_if_a_chain_of_shared_things_joins_them() {
        let none = Traces::default();
        let groups = |shared: Traces, library: &str, settings: &[&str]| {
            let outside = Traces {
                goes_outside: true,
                ..none
            };
            let classes = [
                class("a/Shared", &[], &[library], shared),
                class("a/A", &["a/Shared"], &[], none),
                class("a/B", &[], &[], outside),
                class("a/C", &["a/Shared"], &[], outside),
                class("a/D", &[], &[], none),
            ];
            let graph = Graph::new(&classes, settings.iter().map(|text| text.to_string()));
            let groups = graph.groups(&["a.A", "a.B", "a.C", "a.D"])?;
            Some(Vec::from_iter(groups.iter().map(|it| *it == groups[2])))
        };
        let state = Traces {
            has_state: true,
            ..none
        };
        let global = Traces {
            sets_global: true,
            ..none
        };
        let list = "java/util/List";
        assert_eq!(
            groups(none, list, &[]),
            Some(vec![false, true, true, false])
        );
        assert_eq!(
            groups(state, list, &[]),
            Some(vec![true, true, true, false])
        );
        assert_eq!(groups(state, list, &["with=a.Shared"]), Some(vec![true; 4]));
        assert_eq!(groups(global, list, &[]), None);
        assert_eq!(groups(none, "org/container/Inject", &[]), None);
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
                let texts = Vec::from_iter(texts.iter().map(String::as_str));
                class(&format!("p/C{from}"), &texts, &[], Traces::default())
            };
            let graph = Graph::new(&Vec::from_iter((0..8).map(class)), std::iter::empty());
            let mut reaches = [true, false, false, false, false, false, false, false];
            for &(from, to, _) in edges.iter().cycle().take(edges.len() * 8) {
                reaches[from] |= reaches[to];
            }
            let tests = Vec::from_iter((0..8).map(|test| format!("p.C{test}")));
            let tests = Vec::from_iter(tests.iter().map(String::as_str));
            let expected = Vec::from_iter((0..8).filter(|test| reaches[*test]).map(|test| tests[test]));
            prop_assert_eq!(graph.affected(&tests, &["p/C0".into()]), expected);
        }
    }
}

//! Turns options meant for the `java` and `javac` launchers into ones that work inside a worker.

use super::description::Module;
use crate::error::Result;
use crate::text_file;
use regex::{Captures, Regex};
use std::path::Path;
use std::sync::LazyLock;

/// The launcher accepts these with the value as the next word; the JVM itself wants `name=value`.
const TAKE_A_VALUE: [&str; 9] = [
    "--add-exports",
    "--add-modules",
    "--add-opens",
    "--add-reads",
    "--enable-native-access",
    "--limit-modules",
    "--module-path",
    "--patch-module",
    "--upgrade-module-path",
];

/// Only the launcher knows these, and none changes what a test does.
const LAUNCHER_ONLY: [&str; 8] = [
    "-server",
    "-client",
    "-d64",
    "-debug",
    "-showversion",
    "--show-version",
    "-Xdiag",
    "",
];

/// The build tool's own classpath comes later on the command line, and replaces one given so.
const CLASSPATH: [&str; 3] = ["-cp", "-classpath", "--class-path"];

/// The launcher puts the options in this variable before all others.
const VARIABLE: &str = "JDK_JAVA_OPTIONS";

pub fn adapt(module: &mut Module, root: &Path) -> Result<()> {
    let variable = module.environment.get(VARIABLE).cloned();
    let variable = variable.or_else(|| std::env::var(VARIABLE).ok());
    let options = [
        words(&variable.unwrap_or_default()),
        module.jvm_args.clone(),
    ]
    .concat();
    let folder = module.working_dir.as_deref().unwrap_or(root);
    module.jvm_args = for_embedded_jvm(&expand_files(&options, folder)?);
    module.jvm_args.extend(for_agent(module));
    module.compiler_args = for_embedded_javac(&expand_files(&module.compiler_args, root)?);
    Ok(())
}

/// What no option of a JVM can say. `BuildSettings` in the agent takes these properties away again.
fn for_agent(module: &Module) -> Vec<String> {
    let engines = [
        ("include", &module.include_engines),
        ("exclude", &module.exclude_engines),
    ];
    let engines = (engines.into_iter().filter(|(_, ids)| !ids.is_empty()))
        .map(|(which, ids)| format!("-Dnetrep.engines.{which}={}", ids.join(",")));
    let late = (module.late_properties.iter())
        .map(|(name, value)| format!("-Dnetrep.late.{name}={value}"));
    engines.chain(late).collect()
}

/// Puts the words of each `@file` in its place.
fn expand_files(options: &[String], folder: &Path) -> Result<Vec<String>> {
    let mut expanded = Vec::new();
    for option in options {
        match option.strip_prefix('@') {
            Some(file) if !file.starts_with('@') => {
                expanded.extend(words(&text_file::read(&folder.join(file))?));
            }
            escaped => expanded.push(escaped.unwrap_or(option).to_owned()),
        }
    }
    Ok(expanded)
}

/// Splits an argument file: `#` starts a comment, and a backslash escapes only between quotes.
fn words(text: &str) -> Vec<String> {
    const QUOTE: &str = r#""((?:[^"\\\n]|\\(?s:.))*)"|'((?:[^'\\\n]|\\(?s:.))*)'"#;
    static PATTERNS: LazyLock<[Regex; 3]> = LazyLock::new(|| {
        [&format!(r"#.*|(?:{QUOTE}|\S)+"), QUOTE, r"\\(?:\n\s*|(.))"]
            .map(|pattern| Regex::new(pattern).expect("a valid pattern"))
    });
    if text.is_empty() {
        return Vec::new();
    }
    let [word, quote, escape] = &*PATTERNS;
    let unescape = |found: &Captures<'_>| {
        match found.get(1).map_or("", |letter| letter.as_str()) {
            "n" => "\n",
            "r" => "\r",
            "t" => "\t",
            "f" => "\x0c",
            other => other,
        }
        .to_owned()
    };
    let unquote = |found: &Captures<'_>| {
        let inside = &found[0][1..found[0].len() - 1];
        escape.replace_all(inside, unescape).into_owned()
    };
    (word.find_iter(text))
        .filter(|found| !found.as_str().starts_with('#'))
        .map(|found| quote.replace_all(found.as_str(), unquote).into_owned())
        .collect()
}

fn for_embedded_jvm(options: &[String]) -> Vec<String> {
    let mut result = Vec::new();
    let mut options = options.iter();
    while let Some(option) = options.next() {
        let name = modern_name(option);
        if TAKE_A_VALUE.contains(&name) {
            let value = options.next().map_or("", String::as_str);
            result.push(format!("{name}={value}"));
        } else if CLASSPATH.contains(&name) {
            options.next();
        } else if ["-ms", "-mx", "-ss"].iter().any(|it| name.starts_with(it)) {
            result.push(format!("-X{}", &name[1..]));
        } else if !LAUNCHER_ONLY.contains(&name) && !is_observer(name) {
            result.push(name.to_owned());
        }
    }
    result
}

fn modern_name(option: &str) -> &str {
    match option {
        "-p" => "--module-path",
        "-noverify" => "-Xverify:none",
        "-verify" | "-Xfuture" => "-Xverify:all",
        "-verifyremote" => "-Xverify:remote",
        "-verbosegc" => "-verbose:gc",
        "-noclassgc" => "-Xnoclassgc",
        other => other,
    }
}

/// A coverage agent would overwrite the build's own data, and a debugger would wait for a client.
fn is_observer(option: &str) -> bool {
    let agent = (option.strip_prefix("-javaagent:"))
        .and_then(|rest| rest.split('=').next()?.rsplit('/').next());
    agent.is_some_and(|jar| jar.contains("jacoco"))
        || option.starts_with("-agentlib:jdwp")
        || option.starts_with("-Xrunjdwp")
}

/// Drops `-J` options, and Error Prone, which cannot start without them and generates no code.
fn for_embedded_javac(options: &[String]) -> Vec<String> {
    let dropped = ["-J", "-Xplugin:ErrorProne", "-Xep"];
    let is_kept = |option: &&String| !dropped.iter().any(|start| option.starts_with(start));
    let mut kept: Vec<String> = options.iter().filter(is_kept).cloned().collect();
    // What a processor generates again is on the class path already, which javac would warn about.
    let has = |wanted: &str| options.iter().any(|option| option == wanted);
    if has("-Werror") && !has("-proc:none") {
        kept.push("-Xlint:-processing".into());
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_an_argument_file_as_the_launcher_does() {
        let text = "# note\n-Da=\"b c\"d  '-De=\\'\\t'\t-Df=\\g # more\n\"-Dh=i\\\n   j\"";
        assert_eq!(words(text), ["-Da=b cd", "-De='\t", "-Df=\\g", "-Dh=ij"]);
    }

    #[test]
    fn joins_values_and_drops_observers() {
        let given = "-server --add-opens java.base/java.io=ALL-UNNAMED -p mods -Dx=-p \
            -javaagent:/r/org.jacoco.agent-runtime.jar=destfile=/a/b -javaagent:/jacoco/mockito.jar";
        let expected = "--add-opens=java.base/java.io=ALL-UNNAMED --module-path=mods -Dx=-p \
            -javaagent:/jacoco/mockito.jar";
        assert_eq!(for_embedded_jvm(&words(given)), words(expected));
    }

    #[test]
    fn keeps_the_compiler_options_that_decide_whether_a_patch_builds() {
        let given = words("-J-Xmx1g --release 11 -Xplugin:ErrorProne -Werror");
        assert_eq!(
            for_embedded_javac(&given),
            words("--release 11 -Werror -Xlint:-processing")
        );
    }
}

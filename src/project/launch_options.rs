//! Turns options meant for the `java` and `javac` launchers into ones that work inside a worker.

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
const LAUNCHER_ONLY: [&str; 5] = ["-server", "-client", "-d64", "-showversion", ""];

pub fn for_embedded_jvm(options: &[String]) -> Vec<String> {
    let mut result = Vec::new();
    let mut options = options.iter();
    while let Some(option) = options.next() {
        let name = if option == "-p" {
            "--module-path"
        } else {
            option
        };
        if TAKE_A_VALUE.contains(&name) {
            let value = options.next().map_or("", String::as_str);
            result.push(format!("{name}={value}"));
        } else if !LAUNCHER_ONLY.contains(&name) && !is_observer(name) {
            result.push(option.clone());
        }
    }
    result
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
pub fn for_embedded_javac(options: &[String]) -> Vec<String> {
    let dropped = ["-J", "-Xplugin:ErrorProne", "-Xep"];
    let is_kept = |option: &&String| !dropped.iter().any(|start| option.starts_with(start));
    options.iter().filter(is_kept).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(line: &str) -> Vec<String> {
        line.split(' ').map(String::from).collect()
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
        assert_eq!(for_embedded_javac(&given), words("--release 11 -Werror"));
    }
}

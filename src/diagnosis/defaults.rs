//! Runs the failing tests under other time zones, locales and charsets, where the code heeds them.

use crate::baseline::{Baseline, Test};
use crate::error::Result;
use crate::frontend::Mentions;
use crate::ir::MethodRef;
use crate::jvm::Runner;
use crate::jvm::protocol::{Request, TestVerdict};
use crate::outcome::Diagnosis;
use crate::workspace::{Slot, Workspace};
use serde_json::json;
use std::collections::BTreeSet;
use std::fs;
use std::sync::Arc;

/// Only so many of the failing tests are asked, and only if they are quick.
const TESTS: usize = 3;
const QUICK_MICROS: u64 = 1_500_000;

/// Where most tests are written, from west to east.
const ZONES: [&str; 12] = [
    "UTC",
    "America/Los_Angeles",
    "America/Chicago",
    "America/New_York",
    "America/Sao_Paulo",
    "Europe/London",
    "Europe/Berlin",
    "Europe/Moscow",
    "Asia/Kolkata",
    "Asia/Shanghai",
    "Asia/Tokyo",
    "Australia/Sydney",
];
const LOCALES: [&str; 3] = ["en-US", "de-DE", "fr-FR"];
const CHARSETS: [&str; 2] = ["UTF-8", "ISO-8859-1"];

/// The first setting under which the failing tests pass as they are.
pub fn that_passes(
    workspace: &Workspace<'_>,
    slot: &mut Slot<'_>,
    baseline: &Baseline,
) -> Result<Option<Diagnosis>> {
    let tests = &baseline.failing[..baseline.failing.len().min(TESTS)];
    let is_quick = |test: &Test| {
        test.result.verdict == TestVerdict::Failed && test.result.micros < QUICK_MICROS
    };
    let Some(suite) = tests.first().map(|test| test.class.suite) else {
        return Ok(None);
    };
    let reloads = !workspace.manners.of(suite).in_place;
    if !reloads
        || !tests
            .iter()
            .all(|test| is_quick(test) && test.class.suite == suite)
    {
        return Ok(None);
    }
    let calls = calls(workspace, baseline, tests);
    let passes = |runner: &mut Runner| -> Result<bool> {
        for test in tests {
            if runner.run_test(test.id())?.verdict != TestVerdict::Passed {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let found = |kind: &str, value: &str, option: String| {
        let setting = kind.replace('-', " ");
        let text = format!(
            "the failing tests pass unchanged when the default {setting} is {value}. \
             Run them with {option}, or have the code or the tests name the {setting} that they mean"
        );
        Ok(Some(Diagnosis::new(kind, text)))
    };
    let zones = ZONES
        .iter()
        .filter(|_| calls.iter().any(|call| heeds_zone(call)));
    let locales = LOCALES
        .iter()
        .filter(|_| calls.iter().any(|call| heeds_locale(call)));
    for (kind, value) in zones
        .map(|zone| ("time-zone", zone))
        .chain(locales.map(|locale| ("locale", locale)))
    {
        let runner = slot.runner(suite)?;
        let set = |runner: &mut Runner, request| {
            runner.ask::<()>(
                &Request::Java(request),
                workspace.options.test_timeout,
                drop,
            )
        };
        set(runner, json!({"op": "defaults", kind: value}))??;
        runner.load(&[], true)?;
        let is_cause = passes(runner)?;
        set(runner, json!({"op": "defaults"}))??;
        runner.load(&[], true)?;
        if is_cause {
            let option = match value.split_once('-').filter(|_| kind == "locale") {
                Some((language, country)) => {
                    format!("-Duser.language={language} -Duser.country={country}")
                }
                None => format!("-Duser.timezone={value}"),
            };
            return found(kind, value, option);
        }
    }
    // A JVM's charset is fixed when it starts.
    for charset in CHARSETS
        .iter()
        .filter(|_| calls.iter().any(|call| heeds_charset(call)))
    {
        let (mut other, option) = (workspace.plain(suite), format!("-Dfile.encoding={charset}"));
        other.launch.options.push(option.clone());
        if passes(&mut Runner::start(Arc::new(other))?)? {
            return found("charset", charset, option);
        }
    }
    Ok(None)
}

/// The methods that the tests' classes call, and the classes that they run.
fn calls(workspace: &Workspace<'_>, baseline: &Baseline, tests: &[Test]) -> Vec<Arc<MethodRef>> {
    let covered = baseline
        .methods
        .values()
        .flatten()
        .map(|(class, ..)| class.clone());
    let classes: BTreeSet<String> = covered
        .chain(tests.iter().map(|test| test.class.name.replace('.', "/")))
        .collect();
    let suite = &workspace.launcher.suites[tests[0].class.suite];
    let read = |class: &String| {
        let mut folders = suite.test_classes.iter().chain(&suite.classes);
        let bytes =
            folders.find_map(|folder| fs::read(folder.join(format!("{class}.class"))).ok())?;
        Mentions::of(bytes).ok()
    };
    classes
        .iter()
        .filter_map(read)
        .flat_map(|mentions| mentions.methods)
        .collect()
}

fn lacks(call: &MethodRef, parameter: &str) -> bool {
    let descriptor = call.descriptor.as_str();
    !descriptor
        .split(')')
        .next()
        .is_some_and(|parameters| parameters.contains(parameter))
}

fn heeds_zone(call: &MethodRef) -> bool {
    match (call.class.as_str(), call.name.as_str()) {
        ("java/util/TimeZone", "getDefault") | ("java/time/ZoneId", "systemDefault") => true,
        ("java/time/Clock", "systemDefaultZone") | ("java/text/SimpleDateFormat", "<init>") => true,
        ("java/util/Calendar", "getInstance") | ("java/util/GregorianCalendar", "<init>") => {
            lacks(call, "TimeZone")
        }
        ("java/util/Date", "<init>") => !lacks(call, "III"),
        ("java/util/Date", name) => {
            name.starts_with("get") && name != "getTime" || name == "toString"
        }
        (class, name) => {
            class.starts_with("java/sql/") && name == "valueOf"
                || class == "java/text/DateFormat" && name.ends_with("Instance")
        }
    }
}

fn heeds_locale(call: &MethodRef) -> bool {
    let (class, name) = (call.class.as_str(), call.name.as_str());
    let is_sensitive = match class {
        "java/lang/String" => ["format", "formatted", "toUpperCase", "toLowerCase"].contains(&name),
        "java/time/format/DateTimeFormatter" => name.starts_with("of"),
        "java/util/Locale" => name == "getDefault",
        _ => {
            class.starts_with("java/text/")
                && (name == "<init>" || name == "format" || name.ends_with("Instance"))
        }
    };
    is_sensitive && lacks(call, "Locale")
}

fn heeds_charset(call: &MethodRef) -> bool {
    let descriptor = call.descriptor.as_str();
    match (call.class.as_str(), call.name.as_str()) {
        ("java/nio/charset/Charset", "defaultCharset") => true,
        ("java/lang/String", "getBytes") | ("java/io/ByteArrayOutputStream", "toString") => {
            descriptor.starts_with("()")
        }
        ("java/lang/String", "<init>") => ["([B)V", "([BII)V"].contains(&descriptor),
        ("java/io/FileReader" | "java/io/FileWriter", "<init>") => lacks(call, "Charset"),
        ("java/io/InputStreamReader" | "java/io/OutputStreamWriter", "<init>") => {
            descriptor.ends_with("Stream;)V")
        }
        _ => false,
    }
}

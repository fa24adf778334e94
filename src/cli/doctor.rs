//! `netrep doctor`: checks what NetRep needs from this machine, and says how to mend it.

use super::{COULD_NOT_RUN, output};
use crate::error::{Error, IoContext, Result};
use crate::jvm::Jdk;
use crate::jvm::view::{Folders, View};
use crate::platform::view::Means;
use crate::platform::{libz3, network, process, tree};
use crate::report::text::one_line;
use console::style;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

#[derive(clap::Args)]
pub struct Args {
    /// The JDK to check [default: JAVA_HOME, or javac on the PATH]
    #[arg(long, value_name = "DIR")]
    java_home: Option<PathBuf>,
}

/// The name, the program, its Debian package and what needs it.
const TOOLS: [[&str; 4]; 3] = [
    ["Maven", "mvn", "maven", "Maven projects without mvnw"],
    ["Gradle", "gradle", "", "Gradle projects without gradlew"],
    ["git", "git", "git", "crawl"],
];

pub fn run(args: &Args) -> Result<ExitCode> {
    let needed = [
        ("Java", java(args)),
        ("Z3", z3()),
        ("Scratch", scratch_folder()),
    ];
    for (name, finding) in &needed {
        show(name, finding, true)?;
    }
    for [name, program, package, needed_by] in TOOLS {
        show(name, &tool(program, package, needed_by), false)?;
    }
    show("Slurm", &slurm(), false)?;
    show("View", &private_view(), false)?;
    show("Network", &network_namespaces(), false)?;
    if needed.iter().any(|(_, finding)| finding.is_err()) {
        output::print("\nNetRep cannot run until what failed is mended.\n")?;
        return Ok(ExitCode::from(COULD_NOT_RUN));
    }
    output::print("\nNetRep is ready.\n")?;
    Ok(ExitCode::SUCCESS)
}

fn show(name: &str, finding: &Result<String>, needed: bool) -> Result<()> {
    let mark = match finding {
        Ok(_) => style("ok").green(),
        Err(_) if needed => style("FAILED").red().bold(),
        Err(_) => style("absent").yellow(),
    };
    let text = finding.clone().unwrap_or_else(|error| error.to_string());
    let text = text.replace('\n', &format!("\n{:17}", ""));
    output::print(format!("{mark:8}{name:9}{text}\n"))
}

fn java(args: &Args) -> Result<String> {
    let jdk = Jdk::for_tests(args.java_home.as_deref())?.or_newer()?;
    let version = version_of(Command::new(jdk.home.join("bin/javac")))
        .map_err(|cause| Error::new(cause, "Install the JDK again, or choose another."))?;
    Ok(format!("{version} in {}", jdk.home.display()))
}

fn z3() -> Result<String> {
    libz3::load()?;
    Ok(format!("{}, built in", libz3::VERSION))
}

fn scratch_folder() -> Result<String> {
    let folder = std::env::temp_dir();
    tempfile::tempfile_in(&folder).map_err(|error| Error {
        next_step: "Point TMPDIR at a folder that you can write to.".into(),
        ..Error::io("write in", &folder, &error)
    })?;
    Ok(folder.display().to_string())
}

fn tool(program: &str, package: &str, needed_by: &str) -> Result<String> {
    version_of(Command::new(program)).map_err(|cause| {
        let how = match package {
            "" => "put it on the PATH".to_owned(),
            _ => format!("on Debian, apt-get install {package}"),
        };
        Error::new(cause, format!("Needed only for {needed_by}: {how}."))
    })
}

fn version_of(mut command: Command) -> std::result::Result<String, String> {
    let program = command.get_program().display().to_string();
    let output = process::output(command.arg("--version")).map_err(|error| match error.kind() {
        std::io::ErrorKind::NotFound => format!("{program} is not on the PATH"),
        _ => format!("{program} does not start: {error}"),
    })?;
    if !output.status.success() {
        let message = one_line(&String::from_utf8_lossy(&output.stderr));
        return Err(format!("{program} --version failed: {message}"));
    }
    let text = String::from_utf8_lossy(&output.stdout);
    let text = console::strip_ansi_codes(&text);
    let line = text.lines().find(|line| line.contains(char::is_numeric));
    Ok(one_line(line.unwrap_or("unknown version")))
}

/// Only looks for sbatch: where Slurm is not set up, even its `--version` searches the network.
fn slurm() -> Result<String> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut candidates = std::env::split_paths(&path).map(|folder| folder.join("sbatch"));
    let found = candidates.find(|file| file.is_file()).ok_or_else(|| {
        let next_step = "Needed only for crawl --executor slurm, on a cluster's login node.";
        Error::new("sbatch is not on the PATH", next_step)
    })?;
    Ok(found.display().to_string())
}

/// Tries the view out on an empty project.
fn private_view() -> Result<String> {
    let parent = std::env::temp_dir();
    let project = tempfile::tempdir_in(&parent).cannot("write in", &parent)?;
    let scratch = tempfile::tempdir_in(&project).cannot("write in", project.path())?;
    let view = View::prepare(&Folders {
        project: vec![project.path().into()],
        scratch: scratch.path().into(),
        ..Folders::default()
    });
    let _ = tree::remove(scratch.path());
    let view = view?;
    let signals = if view.confines_signals() {
        ""
    } else {
        "; they can signal other processes"
    };
    let why = format!("no overlays: {}", view.obstacle.unwrap_or_default());
    match view.means {
        Means::Overlay { .. } => Ok(format!(
            "tests write to overlays, and the rest is read-only{signals}"
        )),
        Means::Landlock => Ok(format!(
            "tests run in a copy of the project, and Landlock refuses other writes{signals}\n{why}"
        )),
        Means::Copy => Err(Error::new(
            format!("tests run in a copy of the project, and can change files outside it\n{why}"),
            "Allow unprivileged user namespaces, or use a kernel with Landlock.",
        )),
    }
}

fn network_namespaces() -> Result<String> {
    if network::can_isolate_network() {
        return Ok("tests can run in a private network namespace".into());
    }
    Err(Error::new(
        "this system refuses private network namespaces",
        "Needed only for --isolate-network: allow unprivileged user namespaces.",
    ))
}

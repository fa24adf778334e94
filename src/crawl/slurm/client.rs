//! Talks to Slurm through its commands.

use super::options::SlurmOptions;
use crate::crawl::plan::Limits;
use crate::error::{Error, Result};
use crate::platform::process;
use std::collections::HashMap;
use std::io;
use std::process::{Command, Stdio};

/// A job stops itself at its limit and says so. Slurm's limit, a little later, is the backstop.
const SPARE_MINUTES: u64 = 1;

/// The state of each task that Slurm still remembers, by job name and array index.
pub type States = HashMap<(String, usize), String>;

/// The most tasks that the cluster takes in one array, with room for two arrays in its queue.
pub fn array_limit() -> Result<usize> {
    let config = run(Command::new("scontrol").args(["show", "config"]))?;
    limit_in(&config).filter(|&limit| limit > 0).ok_or_else(|| {
        Error::new(
            "this cluster allows no job arrays",
            "Ask for a MaxArraySize above 0, or use --executor local.",
        )
    })
}

fn limit_in(config: &str) -> Option<usize> {
    let words = config.split(|c: char| c.is_whitespace() || c == '=' || c == ',');
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    let number = |key: &str| {
        words.windows(2).find(|pair| pair[0] == key)?[1]
            .parse()
            .ok()
    };
    let half_of_all_jobs = number("MaxJobCount").map(|jobs: usize| jobs.div_ceil(2));
    let others = [number("max_array_tasks"), half_of_all_jobs];
    Some(
        others
            .into_iter()
            .flatten()
            .fold(number("MaxArraySize")?, usize::min),
    )
}

/// The command that submits an array, up to the script's name.
pub fn sbatch(name: &str, tasks: usize, options: &SlurmOptions, limits: Limits) -> Command {
    let throttle = options.at_once.map(|at_once| format!("%{at_once}"));
    let minutes = (limits.job_timeout_seconds / 60.0).ceil() as u64 + SPARE_MINUTES;
    // sbatch refuses --mem beside --mem-per-cpu or --mem-per-gpu.
    let has_memory = (options.sbatch_args.iter()).any(|option| option.starts_with("--mem-per-"));
    let mut command = Command::new("sbatch");
    command
        .args(["--parsable", "--output=/dev/null"])
        .arg(format!("--time={minutes}"))
        .args((!has_memory).then(|| format!("--mem={}M", limits.job_memory_mb)))
        .args(
            options
                .partition
                .iter()
                .map(|name| format!("--partition={name}")),
        )
        .args(&options.sbatch_args)
        .arg(format!("--job-name={name}"))
        .arg(format!(
            "--array=0-{}{}",
            tasks - 1,
            throttle.unwrap_or_default()
        ));
    command
}

/// A command without the variables, such as `SCANCEL_STATE`, that hold a user's own filters.
fn unfiltered(program: &str) -> Command {
    let (mut command, prefix) = (Command::new(program), program.to_uppercase() + "_");
    for (name, _) in std::env::vars_os() {
        if name.to_string_lossy().starts_with(&prefix) {
            command.env_remove(name);
        }
    }
    command
}

pub fn states() -> Result<States> {
    let mut command = unfiltered("squeue");
    command.args([
        "--me",
        "--all",
        "--array",
        "--states=all",
        "--noheader",
        "--format=%K %T %j",
    ]);
    let task = |line: &str| {
        let mut words = line.trim().splitn(3, ' ');
        let (index, state) = (words.next()?.parse().ok()?, words.next()?.to_owned());
        Some(((words.next()?.to_owned(), index), state))
    };
    Ok(run(&mut command)?.lines().filter_map(task).collect())
}

pub fn has_ended(state: &str) -> bool {
    let endings = [
        "COMPLETED",
        "CANCELLED",
        "FAILED",
        "TIMEOUT",
        "OUT_OF_MEMORY",
    ];
    let rarer = ["NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "REVOKED"];
    endings.contains(&state) || rarer.contains(&state)
}

/// Works after Ctrl-C too, which is when it is needed.
pub fn cancel(name: &str) -> Result<()> {
    let mut command = unfiltered("scancel");
    command.arg(format!("--name={name}")).stdin(Stdio::null());
    match process::spawn(&mut command).and_then(|mut child| child.wait()) {
        Ok(status) if status.success() => Ok(()),
        _ => Err(Error::new(
            format!("could not cancel the Slurm jobs named {name}"),
            format!("Run `scancel --name={name}` yourself."),
        )),
    }
}

pub fn run(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = process::output(command).map_err(|error| match error.kind() {
        io::ErrorKind::Interrupted => Error::interrupted(),
        _ => Error::new(
            format!("cannot run {program}: {error}"),
            "Run the crawl on a machine that submits to Slurm, or use --executor local.",
        ),
    })?;
    if output.status.success() {
        return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
    }
    let message = String::from_utf8_lossy(&output.stderr);
    Err(Error::new(
        format!("{program} failed: {}", message.trim()),
        "Check --partition, --job-timeout, --job-memory and --array-size against the cluster's limits.",
    ))
}

#[cfg(test)]
mod tests {
    use super::limit_in;

    #[test]
    fn the_tightest_limit_counts() {
        let config = "MaxArraySize            = 1001\nMaxJobCount             = 10000\n";
        assert_eq!(limit_in(config), Some(1001));
        assert_eq!(limit_in(&config.replace("10000", "500")), Some(250));
        let tasks = format!("{config}SchedulerParameters     = defer,max_array_tasks=40\n");
        assert_eq!(limit_in(&tasks), Some(40));
    }
}

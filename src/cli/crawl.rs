//! `netrep crawl`: repairs the bugs that a repository's own commits fixed.

use super::output;
use super::progress::{Console, Verbosity};
use super::project_args::ProjectArgs;
use super::search_args::{SearchArgs, positive, seconds};
use super::selection_args::SelectionArgs;
use super::settings::SettingsArgs;
use crate::crawl::plan::Settings;
use crate::crawl::run::Crawl;
use crate::crawl::{self, Executor, Limits, Repository, Results, Resume, Status};
use crate::error::{Error, Result};
use crate::jvm::Jdk;
use crate::options::Options;
use crate::platform::signals;
use crate::progress::Progress;
use crate::project::Overrides;
use crate::report::{text::one_line, words};
use std::path::{Component, Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

const DEFAULT_OUT: &str = "netrep-crawl";

#[derive(clap::Args)]
pub struct Args {
    /// A git repository, bare or not. It is never changed
    repo: PathBuf,
    #[command(flatten)]
    selection: SelectionArgs,
    #[command(flatten)]
    jobs: JobArgs,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    pub settings: SettingsArgs,
    #[command(flatten)]
    verbosity: Verbosity,
    /// The folder for the results; a crawl goes on from what is there [default: netrep-crawl]
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    /// List the selected commits, and run nothing
    #[arg(long, help_heading = "Output")]
    dry_run: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Jobs")]
struct JobArgs {
    /// Add the tests under DIR/<commit id or its prefix>/ to that commit's job
    #[arg(long, value_name = "DIR")]
    extra_tests: Option<PathBuf>,
    /// Look for revealing tests only among those that are new or name a changed class
    #[arg(long)]
    related_tests_only: bool,
    /// The project's folder inside the repository [default: its top]
    #[arg(long, value_name = "DIR")]
    project_dir: Option<PathBuf>,
    /// Limit on all of one commit's job
    #[arg(long, value_name = "SECONDS", default_value = "1800", value_parser = seconds)]
    job_timeout: Duration,
    /// Limit on the memory of all of a job's processes, such as 512M or 8G
    #[arg(long, value_name = "SIZE", default_value = "8G", value_parser = megabytes)]
    job_memory: u64,
    /// Let tests use this machine's network
    #[arg(long, conflicts_with = "isolate_network")]
    no_isolate_network: bool,
    /// Try again the commits with this status, such as timed-out or killed
    #[arg(long, value_name = "STATUS", value_delimiter = ',', value_parser = status)]
    retry: Vec<Status>,
    /// Discard the results in the output folder, and start again
    #[arg(long, conflicts_with = "retry")]
    restart: bool,
    /// Where jobs run
    #[arg(long, default_value = "local", value_parser = ["local", "slurm"])]
    executor: String,
    /// The Slurm partition
    #[arg(long, value_name = "NAME")]
    partition: Option<String>,
    /// The most jobs in one Slurm array [default: the cluster's limit]
    #[arg(long, value_name = "N", value_parser = positive)]
    array_size: Option<usize>,
    /// An option for sbatch, such as --account=NAME
    #[arg(long, value_name = "ARG", allow_hyphen_values = true)]
    sbatch_arg: Vec<String>,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    signals::watch_signals();
    let console = Console::new(&args.verbosity);
    console.begin("Selecting commits");
    let crawl = args.crawl()?;
    if args.dry_run {
        list(&crawl, &console)?;
        return Ok(ExitCode::SUCCESS);
    }
    if matches!(crawl.executor, Executor::Local { .. }) {
        Jdk::for_tests(crawl.settings.overrides.java_home.as_deref())?.or_newer()?;
    }
    let results = crawl.run(args.out(&crawl.repository)?, &console)?;
    console.finish();
    output::print(describe(&results))?;
    Ok(ExitCode::SUCCESS)
}

/// The list is itself a file for `--commits`.
fn list(crawl: &Crawl, console: &Console) -> Result<()> {
    let selected = crawl::select(
        &crawl.repository,
        &crawl.selection,
        &crawl.settings.layout(),
    )?;
    let examined = words::count(selected.examined, "commit");
    console.note(&format!(
        "Selected {} of {examined}",
        selected.commits.len()
    ));
    console.finish();
    let lines = (selected.commits.iter()).map(|commit| {
        format!(
            "{} {} {}\n",
            commit.id,
            commit.date,
            one_line(commit.subject())
        )
    });
    output::print(lines.collect::<String>())
}

fn describe(results: &Results) -> String {
    let funnel = crawl::funnel(&results.records).map(|(stage, count)| format!("{count} {stage}"));
    let mut lines = vec![funnel.join(", ")];
    let statuses = crawl::statuses(&results.records).into_iter();
    lines.extend(statuses.map(|(status, count)| format!("{count:>7} {status}")));
    format!(
        "{}\nSummary: {}\n",
        lines.join("\n"),
        results.page.display()
    )
}

impl Args {
    fn crawl(&self) -> Result<Crawl> {
        let repository = Repository::open(&self.repo)?;
        let (jobs, options) = (&self.jobs, self.search.chosen());
        let project_dir = jobs.project_dir.as_deref().unwrap_or(Path::new(""));
        let project_dir = inside(&repository, Path::new(""), project_dir)?;
        let executor = match jobs.executor.as_str() {
            "slurm" => Executor::Slurm(crawl::SlurmOptions {
                partition: jobs.partition.clone(),
                array_size: jobs.array_size,
                at_once: self.search.jobs,
                sbatch_args: jobs.sbatch_arg.clone(),
            }),
            _ => Executor::Local {
                at_once: options.jobs,
            },
        };
        let settings = Settings {
            netrep_version: env!("CARGO_PKG_VERSION").into(),
            overrides: self.overrides(&repository, &project_dir)?,
            project_dir,
            options: Options {
                jobs: 1,
                skip_broken_files: true,
                ..options
            },
            isolate_if_possible: !jobs.no_isolate_network,
            related_tests_only: jobs.related_tests_only,
            extra_tests_digest: String::new(),
        };
        Ok(Crawl {
            repository,
            selection: self.selection.selection(),
            extra_tests: jobs.extra_tests.clone(),
            settings,
            limits: Limits {
                job_timeout_seconds: jobs.job_timeout.as_secs_f64(),
                job_memory_mb: jobs.job_memory,
            },
            executor,
            resume: if jobs.restart {
                Resume::Restart
            } else {
                Resume::Retrying(jobs.retry.clone())
            },
        })
    }

    fn overrides(&self, repository: &Repository, project_dir: &Path) -> Result<Overrides> {
        let mut overrides = self.project.overrides();
        let compiled = !(overrides.classes.is_empty() && overrides.test_classes.is_empty());
        if compiled || overrides.description.is_some() || overrides.work_dir.is_some() {
            return Err(Error::new(
                "--classes, --test-classes, --description and --work-dir belong to one build",
                "Leave them out: a crawl builds each commit itself, in its output folder.",
            ));
        }
        for folder in overrides
            .sources
            .iter_mut()
            .chain(&mut overrides.test_sources)
        {
            *folder = inside(repository, project_dir, folder)?;
        }
        overrides.java_home = overrides
            .java_home
            .and_then(|home| std::path::absolute(home).ok());
        Ok(overrides)
    }

    fn out(&self, repository: &Repository) -> Result<&Path> {
        let here = std::env::current_dir().unwrap_or_default();
        let mut own = repository.work_tree.iter().chain([&repository.git_dir]);
        match &self.out {
            Some(out) => Ok(out),
            None if own.any(|folder| here.starts_with(folder)) => Err(Error::new(
                format!("the output folder, {DEFAULT_OUT}, would be inside the repository"),
                "Choose a folder with --out.",
            )),
            None => Ok(Path::new(DEFAULT_OUT)),
        }
    }
}

/// A folder of every commit's tree, relative to `base`. It may be named by its place in the work tree.
fn inside(repository: &Repository, base: &Path, folder: &Path) -> Result<PathBuf> {
    let in_work_tree = || {
        let base = repository.work_tree.as_ref()?.join(base);
        Some(
            folder
                .canonicalize()
                .ok()?
                .strip_prefix(base)
                .ok()?
                .to_owned(),
        )
    };
    let folder = in_work_tree().unwrap_or_else(|| folder.to_owned());
    let parts = folder
        .components()
        .filter(|part| *part != Component::CurDir);
    if parts
        .clone()
        .all(|part| matches!(part, Component::Normal(_)))
    {
        return Ok(parts.collect());
    }
    Err(Error::new(
        format!("{} is not inside the repository", folder.display()),
        "Name it by its path in the project, such as src/main/java.",
    ))
}

fn megabytes(text: &str) -> std::result::Result<u64, String> {
    let text = text.trim().to_uppercase();
    let text = text.trim_end_matches('B');
    let (number, unit) = match text.strip_suffix('G') {
        Some(number) => (number, 1024.0),
        None => (text.trim_end_matches('M'), 1.0),
    };
    match number.trim().parse::<f64>().map(|number| number * unit) {
        Ok(megabytes) if megabytes >= 1.0 => Ok(megabytes as u64),
        _ => Err("expected a size such as 512M or 8G".into()),
    }
}

fn status(text: &str) -> std::result::Result<Status, String> {
    serde_json::from_value(text.into())
        .map_err(|error| error.to_string().replace("variant", "status"))
}

impl crawl::Observer for Console {
    fn note(&self, text: &str) {
        Progress::note(self, text);
    }

    fn advance(&self, done: usize, total: usize, state: &str) {
        self.advance(done, total, Some(state));
    }
}

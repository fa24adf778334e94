//! The options that steer a search, for every command that runs one.

use crate::localize::SolverOptions;
use crate::options::Options;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Search")]
pub struct SearchArgs {
    /// Repair only these failing tests: Class, pkg.Class or Class#method, with * for any text
    #[arg(long, value_name = "PATTERN")]
    test: Vec<String>,
    /// Limit on localization and search; compiling and whole-suite runs come on top [default: 300]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Limit on the whole command, which then ends with the best that there is
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    deadline: Option<Duration>,
    /// Limit on one test on unchanged code [default: 60]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    test_timeout: Option<Duration>,
    /// How much runs at once: worker JVMs, or commits in a crawl [default: the cores, at most 4]
    #[arg(short, long, value_name = "N", value_parser = positive)]
    pub jobs: Option<usize>,
    /// How many alternative patches to report [default: 1]
    #[arg(long, value_name = "N", value_parser = positive)]
    max_patches: Option<usize>,
    /// Leave out patches whose chance of being right is lower, from 0 to 1 [default: 0]
    #[arg(long, value_name = "P", value_parser = probability)]
    min_confidence: Option<f64>,
    /// Run tests in a private network namespace that has only loopback
    #[arg(long)]
    isolate_network: bool,
    /// A file or folder that tests must really write to, in spite of the private view
    #[arg(long, value_name = "PATH")]
    writable: Vec<PathBuf>,
    /// Let tests, and so candidates, write to the real file system
    #[arg(long)]
    no_private_view: bool,
    /// Go on without the files of a plain tree that do not compile, and those that need them
    #[arg(long)]
    skip_broken_files: bool,
    /// Order suspects by coverage alone
    #[arg(long)]
    no_solver: bool,
    /// Make the solver encode callees in place instead of summarizing them
    #[arg(long)]
    no_modular: bool,
    /// Make the solver encode network types from their code instead of their models
    #[arg(long)]
    no_abstraction: bool,
    /// Order suspects by the solver alone
    #[arg(long)]
    no_coverage_ranking: bool,
    /// Treat this value class as if it were marked @Network
    #[arg(long, value_name = "CLASS")]
    network_class: Vec<String>,
    /// A Java file, or a folder of them, with your own models for the solver
    #[arg(long, value_name = "PATH")]
    models: Vec<PathBuf>,
}

impl SearchArgs {
    pub fn chosen(&self) -> Options {
        let default = Options::default();
        let absolute = |path: &PathBuf| std::path::absolute(path).unwrap_or_else(|_| path.clone());
        Options {
            tests: self.test.clone(),
            timeout: self.timeout.unwrap_or(default.timeout),
            deadline: self.deadline,
            test_timeout: self.test_timeout.unwrap_or(default.test_timeout),
            jobs: self.jobs.unwrap_or(default.jobs),
            max_patches: self.max_patches.unwrap_or(default.max_patches),
            min_confidence: self.min_confidence.unwrap_or(default.min_confidence),
            solver: (!self.no_solver).then(|| SolverOptions {
                modular: !self.no_modular,
                abstraction: !self.no_abstraction,
                network_classes: self.network_class.clone(),
                models: self.models.iter().map(absolute).collect(),
            }),
            coverage_ranking: !self.no_coverage_ranking,
            isolate_network: self.isolate_network,
            skip_broken_files: self.skip_broken_files,
            private_view: !self.no_private_view,
            writable: self.writable.iter().map(absolute).collect(),
            ..default
        }
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    // Longer than any run, and short enough that adding it to a clock cannot overflow.
    const YEAR: f64 = 365.0 * 24.0 * 3600.0;
    match text.trim().parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(YEAR))),
        _ => Err("expected a number of seconds above 0, such as 90".into()),
    }
}

fn probability(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(chance) if (0.0..=1.0).contains(&chance) => Ok(chance),
        _ => Err("expected a number from 0 to 1, such as 0.8".into()),
    }
}

pub fn positive(text: &str) -> Result<usize, String> {
    match text.trim().parse::<u32>() {
        Ok(number @ 1..) => Ok(number as usize),
        _ => Err("expected a whole number above 0".into()),
    }
}

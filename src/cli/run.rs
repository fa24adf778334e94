//! What `repair` and `localize` share: find the project, run, and deliver the outcome.

use super::output;
use super::progress::{Console, Verbosity};
use super::project_args::ProjectArgs;
use super::search_args::SearchArgs;
use super::settings::SettingsArgs;
use crate::error::Result;
use crate::options::Options;
use crate::outcome::Outcome;
use crate::platform::signals;
use crate::progress::Progress;
use crate::project::{self, description::Project};
use crate::report;
use std::path::{Path, PathBuf};
use std::time::Instant;

#[derive(clap::Args)]
pub struct RunArgs {
    /// A Maven project, a Gradle project or a plain tree
    #[arg(default_value = ".")]
    dir: PathBuf,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    settings: SettingsArgs,
    #[command(flatten)]
    verbosity: Verbosity,
    /// Write the patches, report.html, report.json and report.sarif into this folder
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// One JSON object
    Json,
    /// The best patch alone, for `git apply`
    Diff,
}

pub struct Finished {
    pub project: Project,
    pub outcome: Outcome,
    pub console: Console,
}

type Work = fn(&Project, &Options, &dyn Progress) -> Result<Outcome>;

impl RunArgs {
    pub fn settings_file(&self) -> Option<PathBuf> {
        self.settings.file(Some(&self.dir))
    }

    pub fn run(&self, work: Work, format: Format) -> Result<Finished> {
        signals::watch_signals();
        let console = Console::new(&self.verbosity);
        console.begin("Reading the project");
        let started = Instant::now();
        let bases = [Path::new(""), &self.dir];
        let project = project::describe(&self.dir, &self.project.overrides().relative_to(&bases))?;
        let finding = started.elapsed().as_secs_f64();
        if let Some(out) = &self.out {
            report::clear(out)?;
        }
        let mut outcome = work(&project, &self.search.chosen(), &console)?;
        console.finish();
        let seconds = &mut outcome.stats.seconds;
        seconds.insert("project".into(), finding);
        seconds.insert("total".into(), started.elapsed().as_secs_f64());
        let finished = Finished {
            project,
            outcome,
            console,
        };
        // Either of the two may fail without costing the user the other.
        let printed = self.print(&finished, format);
        self.write_reports(&finished).and(printed)?;
        Ok(finished)
    }

    fn print(&self, finished: &Finished, format: Format) -> Result<()> {
        let (outcome, console) = (&finished.outcome, &finished.console);
        for warning in &outcome.warnings {
            console.warn(warning);
        }
        let text = || report::terminal::render(outcome, self.verbosity.verbose);
        match (format, outcome.patches.first()) {
            (Format::Text, _) => output::print(text()),
            (Format::Json, _) => output::print(report::json(outcome)?),
            (Format::Diff, Some(best)) => {
                for caution in report::sentences::cautions(best) {
                    console.warn(&caution);
                }
                output::print(&best.diff_bytes)
            }
            // Standard output stays a valid diff, and the suspects are still told.
            (Format::Diff, None) => {
                output::say(text().trim_end());
                Ok(())
            }
        }
    }

    fn write_reports(&self, finished: &Finished) -> Result<()> {
        if let Some(out) = &self.out {
            let page = report::write(&finished.outcome, &finished.project.root, out)?;
            let note = format!("Report: {}", page.display());
            finished.console.note(&note);
        }
        Ok(())
    }
}

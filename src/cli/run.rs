//! What `repair`, `check` and `localize` share: find the project, run, and deliver the outcome.

use super::deadline::Alarm;
use super::events::Events;
use super::history_args::HistoryArgs;
use super::output;
use super::progress::{Console, Verbosity};
use super::project_args::ProjectArgs;
use super::search_args::SearchArgs;
use super::settings::SettingsArgs;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::outcome::{Outcome, Status, Stop};
use crate::platform::signals;
use crate::progress::Progress;
use crate::project::{self, description::Project};
use crate::report;
use serde_json::json;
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
    history: HistoryArgs,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    settings: SettingsArgs,
    #[command(flatten)]
    verbosity: Verbosity,
    /// How progress is written to standard error
    #[arg(long, default_value = "text", value_parser = ["text", "json"], help_heading = "Output")]
    progress: String,
    /// Write the patches and all reports into this folder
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
    /// For a job summary or a comment
    Markdown,
    /// The recommended patch as suggested changes, for reviewdog
    Rdjson,
}

pub struct Finished {
    pub root: PathBuf,
    pub outcome: Outcome,
    pub progress: Box<dyn Progress>,
    /// Whether a signal has asked the command to end.
    pub is_cancelled: bool,
}

impl RunArgs {
    pub fn settings_file(&self) -> Option<PathBuf> {
        self.settings.file(Some(&self.dir))
    }

    pub fn run(
        &self,
        work: impl FnOnce(&Project, &Options, &dyn Progress) -> Result<Outcome>,
        format: Format,
    ) -> Result<Finished> {
        signals::watch_signals();
        let progress = self.progress();
        let options = Options {
            history: !self.history.no_history,
            since: self.history.since.clone(),
            ..self.search.chosen()
        };
        let alarm = options.deadline.map(Alarm::set);
        let mut root = self.dir.clone();
        let result = self.work(work, options, &*progress, &mut root);
        progress.finish();
        let is_late = alarm.is_some_and(Alarm::stop);
        let (mut outcome, failure) = match result {
            Ok(outcome) => (outcome, None),
            Err(error) if error.is_stop() => {
                let mut outcome = Outcome::new(Status::NoPatch);
                outcome.stop_early(Stop::Interrupted);
                let late = Error::new(
                    "the deadline passed before the tests had run",
                    "Raise --deadline.",
                );
                (outcome, Some(if is_late { late } else { error }))
            }
            Err(error) => return Err(error),
        };
        if let Some(search) = outcome
            .search
            .as_mut()
            .filter(|search| is_late && search.stopped == Stop::Interrupted)
        {
            search.stopped = Stop::Timeout;
        }
        let is_cancelled = signals::interrupted() && !is_late;
        let finished = Finished {
            root,
            outcome,
            progress,
            is_cancelled,
        };
        // Either of the two may fail without costing the user the other.
        let printed = self.print(&finished, format);
        self.write_reports(&finished).and(printed)?;
        failure.map_or(Ok(finished), Err)
    }

    fn progress(&self) -> Box<dyn Progress> {
        if self.progress == "json" {
            let events = Events::new(self.verbosity.verbose);
            events.send("phase", json!({"phase": "project"}));
            return Box::new(events);
        }
        let console = Console::new(&self.verbosity);
        console.begin("Reading the project");
        Box::new(console)
    }

    fn work(
        &self,
        work: impl FnOnce(&Project, &Options, &dyn Progress) -> Result<Outcome>,
        mut options: Options,
        progress: &dyn Progress,
        root: &mut PathBuf,
    ) -> Result<Outcome> {
        let started = Instant::now();
        let bases = [Path::new(""), &self.dir];
        let project = project::describe(&self.dir, &self.project.overrides().relative_to(&bases))?;
        root.clone_from(&project.root);
        let finding = started.elapsed();
        if let Some(out) = &self.out {
            report::clear(out)?;
        }
        options.deadline = options
            .deadline
            .map(|deadline| deadline.saturating_sub(finding));
        let mut outcome = work(&project, &options, progress)?;
        let seconds = &mut outcome.stats.seconds;
        seconds.insert("project".into(), finding.as_secs_f64());
        seconds.insert("total".into(), started.elapsed().as_secs_f64());
        Ok(outcome)
    }

    fn print(&self, finished: &Finished, format: Format) -> Result<()> {
        let (outcome, progress) = (&finished.outcome, &finished.progress);
        for warning in &outcome.warnings {
            progress.warning(warning);
        }
        let text = || report::terminal::render(outcome, self.verbosity.verbose);
        match (format, outcome.patches.first()) {
            (Format::Text, _) => output::print(text()),
            (Format::Json, _) => output::print(report::json(outcome)?),
            (Format::Markdown, _) => output::print(report::markdown::render(outcome)),
            (Format::Rdjson, _) => {
                output::print(report::json(&report::suggestions::rdjson(outcome))?)
            }
            (Format::Diff, Some(best)) => {
                let diagnosis = report::sentences::diagnosis(outcome).into_iter();
                for caution in diagnosis.chain(report::sentences::cautions(best)) {
                    progress.warning(&caution);
                }
                output::print(&best.diff_bytes)
            }
            (Format::Diff, None) if self.progress == "json" => Ok(()),
            // Standard output stays a valid diff, and the suspects are still told.
            (Format::Diff, None) => {
                output::say(text().trim_end());
                Ok(())
            }
        }
    }

    fn write_reports(&self, finished: &Finished) -> Result<()> {
        if let Some(out) = &self.out {
            let page = report::write(&finished.outcome, &finished.root, out)?;
            finished
                .progress
                .note(&format!("Report: {}", page.display()));
        }
        Ok(())
    }
}

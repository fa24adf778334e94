//! Progress on standard error: a bar on a terminal, plain lines anywhere else.

use super::output;
use crate::outcome::{FailingTest, Suspect};
use crate::progress::{Phase, Progress};
use crate::report::text::printable;
use crate::report::words;
use console::{Term, style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Verbosity {
    /// Print results, warnings and errors only
    #[arg(short, long, overrides_with = "verbose")]
    quiet: bool,
    /// Print every step, and every suspect
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,
}

impl Verbosity {
    pub const EVERYTHING: Self = Self {
        quiet: false,
        verbose: true,
    };
}

/// How often a log hears that a long phase is still going.
const HEARTBEAT: Duration = Duration::from_secs(30);
const SPINNER: &str = "{spinner:.cyan} {elapsed:>3} {wide_msg}";
const BAR: &str = "{spinner:.cyan} {elapsed:>3} [{bar:24.cyan}] {pos}/{len} {wide_msg}";

pub struct Console {
    quiet: bool,
    verbose: bool,
    bar: Option<ProgressBar>,
    started: Instant,
    log: Mutex<Log>,
}

struct Log {
    activity: String,
    announced: Vec<String>,
    last_line: Instant,
    shows_provisional: bool,
}

impl Console {
    pub fn new(verbosity: &Verbosity) -> Self {
        let dumb = std::env::var_os("TERM").is_none_or(|term| term == "dumb");
        let bar = (Term::stderr().is_term() && !dumb && !verbosity.quiet).then(|| {
            let bar = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
            bar.set_style(look(SPINNER));
            bar.enable_steady_tick(Duration::from_millis(120));
            bar
        });
        Self {
            quiet: verbosity.quiet,
            verbose: verbosity.verbose,
            bar,
            started: Instant::now(),
            log: Mutex::new(Log {
                activity: String::new(),
                announced: Vec::new(),
                last_line: Instant::now(),
                shows_provisional: false,
            }),
        }
    }

    /// Says what is being done now. A log hears of each activity once, as some alternate.
    pub fn begin(&self, activity: &str) {
        if let Some(bar) = &self.bar {
            bar.set_style(look(SPINNER));
            bar.set_message(activity.to_owned());
            return;
        }
        let mut log = self.log.lock().unwrap_or_else(PoisonError::into_inner);
        log.activity = activity.to_owned();
        drop(log);
        self.note_once(activity);
    }

    fn note_once(&self, text: &str) {
        let mut log = self.log.lock().unwrap_or_else(PoisonError::into_inner);
        if !log.announced.iter().any(|known| known == text) {
            log.announced.push(text.to_owned());
            log.last_line = Instant::now();
            self.note(text);
        }
    }

    /// Shows that `done` of `total` steps are finished, with a new description if there is one.
    pub fn advance(&self, done: usize, total: usize, description: Option<&str>) {
        if let Some(bar) = &self.bar {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
            bar.set_style(look(BAR));
            if let Some(description) = description {
                bar.set_message(description.to_owned());
            }
            return;
        }
        let mut log = self.log.lock().unwrap_or_else(PoisonError::into_inner);
        if log.last_line.elapsed() >= HEARTBEAT {
            log.last_line = Instant::now();
            let description = description.unwrap_or(&log.activity);
            self.note(&format!("{done}/{total} {description}"));
        }
    }

    pub fn warn(&self, text: &str) {
        let label = style("warning:").for_stderr().yellow().bold();
        self.line(&format!("{label} {}", printable(text)));
    }

    /// Takes the bar off the screen, before results are printed.
    pub fn finish(&self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }

    fn line(&self, text: &str) {
        match &self.bar {
            Some(bar) => bar.suspend(|| output::say(text)),
            None => output::say(text),
        }
    }
}

fn look(template: &str) -> ProgressStyle {
    let style = ProgressStyle::with_template(template);
    (style.unwrap_or_else(|_| ProgressStyle::default_spinner())).progress_chars("=> ")
}

impl Progress for Console {
    fn phase(&self, phase: Phase) {
        self.begin(match phase {
            Phase::Compile => "Compiling",
            Phase::Baseline => "Running the tests",
            Phase::Localize => "Localizing the fault",
            Phase::Search => "Searching for a patch",
            Phase::Validate => "Validating a patch",
        });
    }

    fn step(&self, done: usize, total: usize) {
        self.advance(done, total, None);
    }

    fn note(&self, text: &str) {
        if !self.quiet {
            let time = format!("[{:5.1} s]", self.started.elapsed().as_secs_f64());
            let time = style(time).for_stderr().dim();
            self.line(&format!("{time} {}", printable(text)));
        }
    }

    fn finish(&self) {
        Self::finish(self);
    }

    fn warning(&self, text: &str) {
        self.warn(text);
    }

    fn failing(&self, tests: &[FailingTest]) {
        let names: Vec<String> = tests.iter().map(|test| test.name.clone()).collect();
        self.note_once(&format!("Failing: {}", words::first_few(&names)));
    }

    fn suspects(&self, suspects: &[Suspect]) {
        let best: Vec<String> = suspects.iter().take(3).map(words::place).collect();
        if !best.is_empty() {
            self.note_once(&format!("Best suspects: {}", best.join(", ")));
        }
    }

    fn provisional(&self, diff: &str, is_quick: bool) {
        self.log
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .shows_provisional = !is_quick;
        if !is_quick {
            self.note(&format!(
                "Provisional patch, still to be validated:\n{}",
                diff.trim_end()
            ));
        }
    }

    fn validated(&self, is_sound: bool) {
        if !is_sound
            && self
                .log
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .shows_provisional
        {
            self.note("The provisional patch is withdrawn");
        }
    }

    fn detail(&self, text: &str) {
        if self.verbose {
            self.note(text);
        }
    }
}

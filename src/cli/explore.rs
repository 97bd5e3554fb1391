//! `lockstep explore`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::error::{Error, Exit, Result};
use super::flags::SearchFlags;
use super::input::Input;
use super::output::{colours, require_own_files, say, say_json, write_file};
use super::pair::read_original;
use crate::check::explore;
use crate::report;

/// Explore the state graph of one program, or of two in step
#[derive(Args)]
#[command(after_help = "\
The entry is main unless one is named. Two programs exit as in `check`; one exits with 0, or with 3
if a path is inconclusive or stuck.

Example:
  lockstep explore before.txt after.txt --entry C.m --html graph.html")]
pub(super) struct Explore {
    /// Kernel text, a .dill or a .dart file; - is standard input
    file: PathBuf,
    /// A transformed copy, to run in step with it
    after: Option<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    /// Write the graph for Graphviz
    #[arg(long, value_name = "FILE")]
    dot: Option<PathBuf>,
    /// Write a page with the graph and a stepper
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl Explore {
    pub fn execute(self) -> Result<Exit> {
        let inputs: Vec<&Path> =
            [&self.file].into_iter().chain(&self.after).map(|it| &**it).collect();
        require_own_files([&self.dot, &self.html], &inputs)?;
        let mut before = read_original(&self.file, self.after.as_deref())?;
        let mut after = self
            .after
            .as_deref()
            .map(|file| Input::read_beside(file, &before.program))
            .transpose()?;
        after.iter_mut().for_each(|after| before.align_platforms(after));
        let options = before.options(after.as_ref(), &self.search.options());
        let with_steps = self.dot.is_some() || self.html.is_some();
        let second = after.as_ref().map(|after| &after.program);
        let found = explore(&before.program, second, &options, with_steps).map_err(Error::new)?;
        let sources: Vec<_> = [before].into_iter().chain(after).map(|input| input.source).collect();
        if let Some(file) = &self.dot {
            write_file(file, &report::dot(&found.graph), &inputs)?;
        }
        if let Some(file) = &self.html {
            write_file(file, &report::html::exploration(&found, &sources), &inputs)?;
        }
        if self.json {
            say_json(&report::json::exploration(&found, &sources))?;
        } else {
            say(&report::terminal::exploration(&found, &sources, colours()))?;
        }
        Ok(found.report.finding.verdict().into())
    }
}

//! `lockstep fuzz`.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;

use super::counterexample::{Counterexample, shrink, spinner};
use super::error::{Error, Exit, Result};
use super::flags::Shard;
use super::output::{colours, say, say_json, write_file};
use super::subject::{INTERRUPTED, SubjectFlags, UnderTest, require_started};
use super::transformer::seconds;
use super::{interrupt, platforms};
use crate::fuzz::{Campaign, Failure, Subject, Summary};
use crate::machine::Rule;
use crate::report::{CampaignResult, Colours, Evidence, Rules};
use crate::text::{self, Form};

const DEFAULT_COUNT: u64 = 10_000;

/// Test a transformation on random programs, and shrink the first that breaks it
#[derive(Args)]
#[command(after_help = "\
Exit codes: 0 no program fails, 1 one does, 2 bad usage, 3 none fails but some are inconclusive.

Examples:
  lockstep fuzz --pass loops/shared-variables
  lockstep fuzz --command 'my-pass {in} {out}' --seconds 60
  lockstep fuzz --command 'dart my_pass.dart' --worker
  lockstep fuzz --vm --count 500")]
pub(super) struct Fuzz {
    #[command(flatten)]
    subject: SubjectFlags,
    /// The same seed gives the same programs, whatever --jobs is
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many programs, in all shards together [default: 10000, unless --seconds is given]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    /// Start no program after this long
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Stop shrinking a failure after this long
    #[arg(long, value_name = "N", default_value = "120", value_parser = seconds)]
    shrink_seconds: Duration,
    /// The steps that a program may take
    #[arg(long, value_name = "N", default_value_t = Campaign::new(0, 0).fuel)]
    fuel: u64,
    /// Join N generated programs into each one that is tested, for a command that is slow to start
    #[arg(long, value_name = "N", default_value = "1")]
    bundle: NonZeroU64,
    /// Test only part I of N of the programs
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    /// The folder for a failure's files, which is made if there is one
    #[arg(long, value_name = "DIR", default_value = "lockstep-failures")]
    out: PathBuf,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

impl Fuzz {
    pub fn execute(self) -> Result<Exit> {
        let subject = self.subject.required()?;
        if self.out.exists() && !self.out.is_dir() {
            return Err(Error::new(format!("{}: --out must be a folder", self.out.display())));
        }
        if self.bundle > NonZeroU64::MIN && !subject.takes_binary() {
            return Err(Error::new("--bundle needs a command with --format dill"));
        }
        interrupt::defer();
        let (campaign, start) = (self.campaign()?, Instant::now());
        let summary = self.run(&campaign, &subject, start);
        let missed = Rule::ALL.iter().filter(|&&rule| !summary.rules.contains(rule));
        let mut result = CampaignResult {
            seed: self.seed,
            transformation: subject.name(),
            shard: [self.shard.index, self.shard.count],
            programs: summary.programs,
            changed: summary.changed,
            inconclusive: summary.inconclusive,
            cause: None,
            seconds: start.elapsed().as_secs_f64(),
            interrupted: false,
            rules: Rules { total: Rule::ALL.len(), missed: missed.map(Rule::to_string).collect() },
            failure: None,
        };
        if let Some((number, reason)) = summary.first_inconclusive {
            let (program, _) = campaign.trial(&subject.profile(), number);
            let file =
                self.write(number, "inconclusive.kernel", text::print(&program, Form::Full))?;
            result.cause = Some(format!("{reason}, in {file}"));
        }
        let mut shown = String::new();
        if let Some((number, failure)) = summary.failure {
            let (evidence, found) = self.keep(number, failure, &subject)?;
            shown = format!("{}\n{}\n", found.text, found.witness(colours()));
            result.failure = Some(evidence);
        }
        result.interrupted = interrupt::is_interrupted();
        if self.json {
            say_json(&result.json())?;
        } else {
            say(&(shown + &result.terminal(colours())))?;
        }
        Ok(result.verdict().into())
    }

    fn campaign(&self) -> Result<Campaign> {
        let unless_given = if self.seconds.is_some() { u64::MAX } else { DEFAULT_COUNT };
        Ok(Campaign {
            seed: self.seed,
            count: self.count.unwrap_or(unless_given),
            first: self.shard.index - 1,
            stride: NonZeroU64::new(self.shard.count).unwrap_or(NonZeroU64::MIN),
            fuel: self.fuel,
            bundle: self.bundle,
            platform: platforms::for_text()?.0,
        })
    }

    fn run(&self, campaign: &Campaign, subject: &UnderTest, start: Instant) -> Summary {
        let progress = spinner();
        let mut summary = campaign.run(subject, |Summary { programs, changed, inconclusive, .. }| {
            let rate = *programs as f64 / start.elapsed().as_secs_f64();
            progress.set_message(format!(
                "{programs} programs, {rate:.0} a second, {changed} changed, {inconclusive} inconclusive"
            ));
            !interrupt::is_interrupted() && self.seconds.is_none_or(|limit| start.elapsed() < limit)
        });
        progress.finish_and_clear();
        let was_killed = |it: &Failure| it.outcome.as_ref().is_err_and(|it| it.kind == INTERRUPTED);
        summary.programs -= u64::from(summary.failure.take_if(|(_, it)| was_killed(it)).is_some());
        summary
    }

    /// Shrinks a failure and writes its files: the original first, in case shrinking is cut short.
    fn keep(
        &self,
        number: u64,
        failure: Failure,
        subject: &UnderTest,
    ) -> Result<(Evidence, Counterexample)> {
        require_started(&failure)?;
        let original =
            self.write(number, "original.kernel", text::print(&failure.program, Form::Full))?;
        let failure = shrink(failure, subject, self.shrink_seconds);
        let found = Counterexample::new(&failure, subject, &self.path(number, "shrunk.kernel"));
        if let Some(bytes) = subject.binary_for(&failure.program) {
            self.write(number, "shrunk.dill", bytes)?;
        }
        let transformed =
            found.transformed().map(|it| self.write(number, "transformed.kernel", it));
        let evidence = Evidence {
            program: number,
            kind: failure.outcome.map_or_else(|breakdown| breakdown.kind, |_| "difference").into(),
            original,
            shrunk: self.write(number, "shrunk.kernel", &found.text)?,
            transformed: transformed.transpose()?,
            witness: self.write(number, "witness.txt", found.witness(Colours(false)))?,
            replay: found.replay.clone(),
        };
        Ok((evidence, found))
    }

    /// Shards can share a folder, because no two have a program in common.
    fn path(&self, number: u64, ending: &str) -> PathBuf {
        self.out.join(format!("{}-{number}.{ending}", self.seed))
    }

    fn write(&self, number: u64, ending: &str, contents: impl AsRef<[u8]>) -> Result<String> {
        std::fs::create_dir_all(&self.out).map_err(|error| {
            Error::new(format!("{}: cannot make it: {error}", self.out.display()))
        })?;
        let path = self.path(number, ending);
        write_file(&path, &contents, &[])?;
        Ok(path.display().to_string())
    }
}

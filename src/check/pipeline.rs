//! Checking a program against what passes make of it.

use std::borrow::Borrow;

use super::{Options, Report, UnknownEntry, Verdict, check};
use crate::kernel::Program;
use crate::transforms::{Pipeline, Preserves};

/// Transforms `program` and checks the result, on `main` alone if that is all that the passes
/// preserve. For a difference, the report names the first [pass at fault](Report::pass_at_fault).
///
/// Positions on the transformed side are those of the code that it was made from.
pub fn check_pipeline(
    program: &Program,
    pipeline: &Pipeline,
    options: &Options,
) -> Result<Report, UnknownEntry> {
    Ok(check_stages(program, pipeline, options, Ok::<Program, UnknownEntry>)?.0)
}

/// `finish` makes of each transformed program the one to check, as by printing it and reading it
/// back. The report comes with the one that it is about.
pub(crate) fn check_stages<P: Borrow<Program>, E: From<UnknownEntry>>(
    program: &Program,
    pipeline: &Pipeline,
    options: &Options,
    mut finish: impl FnMut(Program) -> Result<P, E>,
) -> Result<(Report, P), E> {
    let mut options = Options { platform_after: None, ..options.clone() };
    if pipeline.preserves() == Preserves::Main && options.entry.is_none() {
        if program.main().is_none() {
            return Ok((Report::default(), finish(Program::default())?));
        }
        options.entry = Some("main".into());
    }
    let mut check_against = |transformed| {
        let transformed = finish(transformed)?;
        Ok::<_, E>((check(program, transformed.borrow(), &options)?, transformed))
    };
    let platform = options.machine.platform.declarations();
    let mut whole =
        match pipeline.run(program, platform).ok().map(&mut check_against).transpose()? {
            Some(whole) if whole.0.verdict() != Verdict::Different => return Ok(whole),
            whole => whole,
        };
    let mut stages = pipeline.stages(program, platform).into_iter().peekable();
    while let Some(stage) = stages.next() {
        let is_last = stages.peek().is_none();
        let (mut report, transformed) = match whole.take_if(|_| is_last) {
            Some(whole) => whole,
            None => check_against(stage.program)?,
        };
        if let Some(fault) = stage.fault.filter(|_| report.problems.is_empty()) {
            report = Report { problems: vec![fault.problem], ..Report::default() };
        }
        // After an interrupt, an earlier pass may have been let off unchecked.
        let differs = report.verdict() == Verdict::Different;
        if differs && !options.is_interrupted() {
            report.pass_at_fault = Some(stage.pass.name().to_owned());
        }
        if differs || is_last {
            return Ok((report, transformed));
        }
    }
    whole.map_or_else(|| check_against(program.clone()), Ok)
}

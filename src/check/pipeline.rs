//! Checking a program against what passes make of it.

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
    check_stages(program, pipeline, options, |transformed| transformed)
}

/// `finish` sees each transformed program before it is checked, and may replace it, as by its
/// printed text read back. The last one that it sees is the one that the report is about.
pub(crate) fn check_stages(
    program: &Program,
    pipeline: &Pipeline,
    options: &Options,
    mut finish: impl FnMut(Program) -> Program,
) -> Result<Report, UnknownEntry> {
    let mut options = Options { platform_after: None, ..options.clone() };
    if pipeline.preserves() == Preserves::Main && options.entry.is_none() {
        if program.main().is_none() {
            return Ok(Report::default());
        }
        options.entry = Some("main".into());
    }
    if let Ok(transformed) = pipeline.run(program, options.machine.platform.declarations()) {
        let report = check(program, &finish(transformed), &options)?;
        if report.verdict() != Verdict::Different {
            return Ok(report);
        }
    }
    let mut last = Report::default();
    for stage in pipeline.stages(program, options.machine.platform.declarations()) {
        last = check(program, &finish(stage.program), &options)?;
        if let Some(fault) = stage.fault.filter(|_| last.problems.is_empty()) {
            last = Report { problems: vec![fault.problem], ..Report::default() };
        }
        if last.verdict() == Verdict::Different {
            last.pass_at_fault = Some(stage.pass.name().to_owned());
            break;
        }
    }
    Ok(last)
}

//! The built-in passes keep the behaviour of real programs.

use lockstep::check::{Options, Verdict, check};
use lockstep::kernel::Program;
use lockstep::platform;
use lockstep::text::{self, Form};
use lockstep::transforms::{Pipeline, Preserves, passes};
use rayon::prelude::*;

use crate::manifest::pairs;

/// `loops` changes so few programs that these two put it under the bar. On some input each loops
/// for ever without coming back to a state, which no fuel decides.
const ENDLESS_UNDER_LOOPS: [&str; 2] =
    ["const_functions/const_functions_for_statements", "patterns/pattern_inForInitializer_element"];

/// It spreads a `dynamic` value without a cast, so any lowering of its loop makes a false claim.
const ILL_TYPED: &str = "patterns/collections_entry_to_element_conversion_in_inference";

/// The verdict and the report on what `pipeline` makes of `program`, if it changes it. The result is
/// printed and read back first, as on the command line.
fn outcome(pipeline: &Pipeline, program: &Program) -> Option<(Verdict, String)> {
    let result = match pipeline.run(program, platform::program()) {
        Ok(result) => result,
        Err(fault) => return Some((Verdict::Different, fault.to_string())),
    };
    let printed = text::print(&result, Form::Full);
    let only_main = pipeline.preserves() == Preserves::Main;
    if printed == text::print(program, Form::Full) || only_main && program.main().is_none() {
        return None;
    }
    let read_back = match text::read(&printed) {
        Ok(read_back) => read_back,
        Err(error) => return Some((Verdict::Different, format!("unreadable: {error}"))),
    };
    let mut options = if only_main { Options::for_entry("main") } else { Options::default() };
    options.max_paths /= 20;
    let report = check(program, &read_back, &options).unwrap();
    Some((report.verdict(), report.to_string()))
}

/// Prints a row for each pipeline, and fails unless all of them meet the bar.
fn assert_preserve_the_corpus(pipelines: &[(&str, Pipeline)]) {
    let clean = pairs().into_iter().filter(|pair| pair.is_clean() && pair.name != ILL_TYPED);
    let programs: Vec<_> = clean.map(|pair| (pair.programs(), pair.name)).collect();
    let mut failed = Vec::new();
    for (title, pipeline) in pipelines {
        let outcomes = programs.par_iter().filter_map(|([program, _], name)| {
            outcome(pipeline, program).map(|(verdict, report)| (name, verdict, report))
        });
        let mut outcomes: Vec<_> = outcomes.collect();
        let changed = outcomes.len();
        outcomes.retain(|(_, verdict, _)| *verdict != Verdict::Equivalent);
        let equivalent = changed - outcomes.len();
        println!("{title}: {equivalent} of {changed} changed programs are equivalent");
        outcomes.iter().for_each(|(name, _, report)| println!("  {name}: {report}"));
        let differs = outcomes.iter().any(|(_, verdict, _)| *verdict == Verdict::Different);
        let is_known = *title == "loops" && outcomes.iter().map(|it| it.0).eq(ENDLESS_UNDER_LOOPS);
        if differs || changed == 0 || equivalent * 100 < changed * 95 && !is_known {
            failed.push(title);
        }
    }
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn each_pass_preserves_behaviour() {
    let alone: Vec<_> = passes().map(|pass| (pass.name(), Pipeline::new(&[pass]))).collect();
    assert_preserve_the_corpus(&alone);
}

#[test]
#[ignore = "needs LOCKSTEP_CORPUS"]
fn the_passes_together_preserve_behaviour() {
    let all: Vec<_> = passes().collect();
    let local: Vec<_> = passes().filter(|it| it.preserves() == Preserves::EveryEntry).collect();
    assert_preserve_the_corpus(&[
        ("all passes, on main", Pipeline::new(&all)),
        ("all that preserve every entry", Pipeline::new(&local)),
    ]);
}

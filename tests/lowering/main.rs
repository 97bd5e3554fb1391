//! Closure conversion, A-normal form, and the lowering of `async` and `sync*`.

#[path = "../support/mod.rs"]
mod support;

mod anf;
mod asynchronous;
mod closures;
mod sync_star;

use lockstep::text::{self, Form};
use lockstep::transforms::Pipeline;
use lockstep::{kernel::Program, machine::Settings, platform};

const PIPELINES: &[&str] = &[
    "closures",
    "anf",
    "async",
    "sync-star",
    "async,sync-star,anf,closures",
    "closures,anf,sync-star,async,closures,anf",
];

/// Asserts that `source` prints these space-separated lines, and so does the printed result of
/// each pipeline.
#[track_caller]
fn always_prints(source: &str, expected: &str) {
    always_prints_with(&Settings::default(), source, expected);
}

#[track_caller]
fn always_prints_with(settings: &Settings, source: &str, expected: &str) {
    let run = |source: &str| support::run_program(&support::read(source), settings.clone());
    assert_eq!(run(source).replace('\n', " "), expected, "before any pass");
    for pipeline in PIPELINES {
        let result = lowered(source, pipeline);
        for printed in [Form::Full, Form::Short].map(|form| text::print(&result, form)) {
            assert_eq!(run(&printed).replace('\n', " "), expected, "after {pipeline}:\n{printed}");
        }
    }
}

#[track_caller]
fn lowered(source: &str, pipeline: &str) -> Program {
    Pipeline::parse(pipeline).unwrap().run(&support::read(source), platform::program()).unwrap()
}

#[test]
fn code_that_a_pass_has_no_business_with_stays_as_it_is() {
    let source = "method main() async* { var x = 1; yield x; }";
    let printed = |program| text::print(&program, Form::Full);
    let result = lowered(source, "closures,anf,async,sync-star");
    assert_eq!(printed(result), printed(text::read(source).unwrap()));
}

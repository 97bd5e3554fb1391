//! Programs on which the fuzzer showed a correct pass to be wrong.

mod support;

use lockstep::check::{Options, Verdict, check_pipeline};
use lockstep::transforms::Pipeline;

fn assert_preserved(passes: &str, source: &str) {
    let (program, pipeline) = (support::read(source), Pipeline::parse(passes).unwrap());
    let report = check_pipeline(&program, &pipeline, &Options::for_entry("main")).unwrap();
    assert_eq!(report.verdict(), Verdict::Equivalent, "{report}");
}

#[test]
fn a_simple_condition_is_tested_after_a_header_that_moved_into_the_body() {
    assert_preserved(
        "anf",
        "method main() {
           for (int i = let void t = print(7) in 0; i < 2; i = i + 1) print(i);
           for (bool b = let void t = print(8) in false; b; ) print(9);
           for (bool b = true; b; b = let void t = print(1) in false) print(2);
         }",
    );
}

//! What a check does so as not to grow with the program hides no difference.

use lockstep::check::{Options, Report, Verdict};

use super::{assert_events, report_with, versions};

/// `f` calls a chain of private functions, each of which assigns a static of its own. Only the
/// `last` is changed.
fn check_chain(length: usize, last: &str) -> Report {
    let link = |at: usize| {
        format!("field int s{at} = 0; method _f{at}() {{ s{at} = {at}; _f{}(); }}", at + 1)
    };
    let source = format!(
        "method f() {{ _f0(); }} {} method _f{length}() {{ {last} }}
         field int far = 0; field List<int> lazy = <int>[1];",
        String::from_iter((0..length).map(link))
    );
    let ([before, after], mut options) = (versions(&source), Options::for_entry("f"));
    (options.solver, options.max_paths) = (None, 4);
    report_with(&before, &after, &options)
}

/// More statics than an entry lists, and more members than it is followed through.
const LENGTHS: [usize; 2] = [40, 300];

#[test]
fn among_many_statics_one_that_only_one_program_assigns_is_compared() {
    for length in LENGTHS {
        let lost = check_chain(length, "«far = 1;¦»");
        assert_events(lost.witness().unwrap(), "far is 1", "far is 0");
        let gained = check_chain(length, "«¦lazy[0] = 2;»");
        assert_events(gained.witness().unwrap(), "lazy[0] is 1", "lazy[0] is 2");
    }
}

#[test]
fn among_many_statics_a_use_that_changes_nothing_is_no_difference() {
    let report = check_chain(LENGTHS[0], "«far = 0;¦lazy.length;»");
    assert_eq!(report.verdict(), Verdict::Equivalent, "{report}");
}

#[test]
fn many_public_statics_do_not_crowd_out_the_getter_of_a_private_one() {
    let fields = String::from_iter((0..14).map(|at| format!("field int s{at} = 0;")));
    let sum = String::from_iter((0..14).map(|at| format!("s{at} + ")));
    let [before, after] = versions(&format!(
        "{fields} field int _p = 0; get p() -> int return _p;
         method f() {{ {sum} 0; _p = «7001¦8001»; }}"
    ));
    let report = report_with(&before, &after, &Options::for_entry("f"));
    assert_events(report.witness().unwrap(), "returns 7001", "returns 8001");
}

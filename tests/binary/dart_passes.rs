//! Fuzzing the passes of `dart_passes.dart` through a worker. It is a measurement, too long for CI.

use std::time::Instant;

use super::command::{Folder, Run, lockstep};

const FAULTY: [&str; 5] = [
    "do-to-while",
    "inline-finalizer",
    "sort-named-arguments",
    "eager-late-locals",
    "drop-return-await",
];

fn fuzz(pass: &str, count: &str, folder: &Folder) -> Run {
    let [sdk, dart] =
        ["LOCKSTEP_SDK", "LOCKSTEP_DART_SCRIPT"].map(|it| std::env::var(it).expect(it));
    let command = format!("{dart} tests/binary/dart_passes.dart {pass}");
    let flags = ["--sdk", &sdk, "--count", count, "--out", &folder.path("found"), "--json"];
    lockstep(&[&["fuzz", "--worker", "--command", &command], &flags[..]].concat())
}

#[test]
#[ignore = "needs LOCKSTEP_SDK and LOCKSTEP_DART_SCRIPT"]
fn faulty_passes_in_dart_are_caught_and_shrunk_and_a_correct_one_is_cleared() {
    let folder = Folder::new();
    let result = fuzz("swap-branches", "2000", &folder).gives(0, "equivalent").json();
    assert!(result["changed"].as_u64() > Some(1000), "{result}");
    println!(
        "swap-branches: {:.0} programs a second",
        result["programs_per_second"].as_f64().unwrap()
    );

    for pass in FAULTY {
        let start = Instant::now();
        let result = fuzz(pass, "10000", &folder).gives(1, "difference").json();
        let shrunk = std::fs::read_to_string(result["counterexample"].as_str().unwrap()).unwrap();
        let lines = shrunk.lines().count();
        println!("{pass}: program {}, {lines} lines, {:.0?}", result["programs"], start.elapsed());
        assert!(lines <= 15, "{pass}:\n{shrunk}");
    }
}

//! `lockstep export-coq`.

use std::process::Command;

/// The exit code, the output and the diagnostics for a file `a.kernel` that holds `source`.
fn export_coq(source: &str) -> (Option<i32>, String, String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.kernel"), source).unwrap();
    let mut lockstep = Command::new(env!("CARGO_BIN_EXE_lockstep"));
    let output = lockstep.args(["export-coq", "a.kernel"]).current_dir(&folder).output().unwrap();
    let [printed, diagnostics] =
        [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    (output.status.code(), printed, diagnostics)
}

#[test]
fn the_command_prints_the_lemma() {
    let (code, printed, _) = export_coq("method main() { print(1); }");
    assert_eq!(code, Some(0));
    assert!(printed.contains(r#"yields exported ["1"] Finished."#), "{printed}");
}

#[test]
fn a_refusal_is_bad_input_and_shows_its_place() {
    let expected = "error: a.kernel:2:9: a double is outside the Coq model\n  2 | print(0.5);\n    |       ^\n";
    let result = export_coq("method main() {\n  print(0.5);\n}");
    assert_eq!(result, (Some(2), String::new(), expected.to_owned()));
}

#[test]
fn a_program_that_cannot_run_is_refused() {
    for source in ["method other() {}", "method main() { rethrow; }"] {
        let (code, printed, diagnostics) = export_coq(source);
        assert_eq!((code, printed.as_str()), (Some(2), ""), "{diagnostics}");
    }
}

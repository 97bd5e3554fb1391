//! `.dill` files and platforms, as far as no SDK is needed.

use super::{Folder, in_project, lockstep, with_input};

const TOUR: &str = "tests/binary/fixtures/tour.122.dill";
const OLD_TOUR: &str = "tests/binary/fixtures/tour.101.dill";

fn bytes(fixture: &str) -> Vec<u8> {
    std::fs::read(in_project(fixture)).unwrap()
}

#[test]
fn every_command_takes_binary_kernel() {
    let embedded =
        |arguments: &[&str]| lockstep(&[arguments, &["--platform", "embedded"]].concat());
    embedded(&["run", TOUR]).gives(0, "[negative, pair 3, square 2, 1]");
    embedded(&["verify", TOUR]).gives(0, "well-formed");
    embedded(&["print", TOUR]).gives(0, "class Words");
    embedded(&["transform", TOUR, "--pass", "logical"]).gives(0, "class Words");
    embedded(&["explore", TOUR]).gives(0, "platform embedded");
    embedded(&["check", TOUR, "--pass", "logical", "--entry", "main"]).gives(0, "equivalent");
    embedded(&["reduce", TOUR, "--pass", "logical", "--entry", "main"])
        .gives(0, "nothing to reduce");
    embedded(&["export-coq", TOUR]).gives(2, "fixture:///tour.dart:");
    with_input(&["run", "-", "--platform", "embedded"], &bytes(TOUR)).gives(0, "green");
}

#[test]
fn a_witness_shows_the_line_of_dart() {
    let folder = Folder::new();
    let text = lockstep(&["print", TOUR]).out.replace("\"negative\"", "\"below zero\"");
    let run = lockstep(&["check", TOUR, &folder.file("after.kernel", text), "--entry", "main"]);
    let run = run.gives(1, "at fixture:///tour.dart:63:3\n             63 | print([describe(-1), ");
    run.gives(1, "platform embedded");
}

#[test]
fn a_folder_pairs_binary_files_too() {
    let folder = Folder::new();
    folder.file("a/tour.dill", bytes(OLD_TOUR));
    folder.file("a/tour.transformed.dill", bytes(TOUR));
    folder.file("lonely.dill", bytes(TOUR));
    let run = lockstep(&[
        "check",
        &folder.path(""),
        "--entry",
        "main",
        "--platform",
        "embedded",
        "--json",
    ]);
    let json = run.gives(0, "1 files X.dill have no X.transformed.dill").json();
    assert_eq!(json["files"][0]["name"], "a/tour.dill");
    assert_eq!(json["files"][0]["platforms"], serde_json::json!(["embedded", "embedded"]));
}

#[test]
fn a_bad_file_sdk_or_platform_gets_its_cause_and_remedy() {
    let folder = Folder::new();
    let cut = folder.file("cut.dill", &bytes(TOUR)[..5000]);
    lockstep(&["run", &cut]).gives(2, "cut.dill: the file is truncated");
    lockstep(&["run", TOUR, "--sdk", "examples"]).gives(2, "examples: this is no Dart SDK");
    lockstep(&["run", TOUR, "--platform", "README.md"]).gives(2, "this is no platform");
    lockstep(&["run", TOUR, "--platform", TOUR]).gives(2, "does not hold dart:core");
    let run = lockstep(&["run", TOUR, "--platform", OLD_TOUR]);
    run.gives(2, "has format 122 (Dart 3.7), but the platform")
        .gives(2, "name the SDK that compiled it");
}

#[test]
fn dart_source_without_an_sdk_says_how_to_name_one() {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_lockstep"));
    let output =
        command.env_clear().arg("run").arg(in_project("tests/binary/fixtures/tour.dart")).output();
    let output = output.unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("name one with --sdk or DART_SDK"));
}

#[test]
fn print_transform_and_reduce_write_binary_kernel() {
    let (folder, embedded) = (Folder::new(), ["--platform", "embedded"]);
    let out = folder.path("out.dill");
    let writing = |words: &[&str]| lockstep(&[words, &["--dill", &out], &embedded].concat());
    assert_eq!(writing(&["print", TOUR]).gives(0, "").out, "");
    assert_eq!(std::fs::read(&out).unwrap(), bytes(TOUR));

    writing(&["transform", TOUR, "--pass", "logical"]).gives(0, "");
    let checked = lockstep(&[&["check", TOUR, &out, "--entry", "main"], &embedded[..]].concat());
    checked.gives(0, "equivalent (exhaustive)");

    let crash = ["--command", "false {in} {out}"];
    writing(&[&["reduce", TOUR], &crash[..]].concat()).gives(1, "the command crashed");
    assert!(std::fs::read(&out).unwrap().len() < bytes(TOUR).len() / 10);
    lockstep(&[&["verify", &out], &embedded[..]].concat()).gives(0, "well-formed");

    writing(&["transform", TOUR, "--pass", "closures"]).gives(2, "binary Kernel cannot hold");
    writing(&["print", OLD_TOUR]).gives(2, "too old to write");
    lockstep(&["print", &out, "--dill", &out]).gives(2, "this is an input");
}

#[test]
fn verify_checks_static_types_only_when_asked() {
    let ill_typed = b"method main() { String a = 1; }";
    with_input(&["verify", "-"], ill_typed).gives(0, "well-formed");
    with_input(&["verify", "-", "--types"], ill_typed).gives(2, "<stdin>:1:");
    with_input(&["verify", "-", "--types"], b"method main() {}").gives(0, "well-typed");
}

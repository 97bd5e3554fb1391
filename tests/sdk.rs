//! Dart source and an SDK's platform. `LOCKSTEP_SDK` names the SDK.

#[path = "support/command.rs"]
mod command;

use command::{Folder, Run, lockstep};
use lockstep::kernel::{Program, verify};
use lockstep::machine::Platform;
use rayon::prelude::*;

fn sdk() -> String {
    std::env::var("LOCKSTEP_SDK").expect("LOCKSTEP_SDK names a Dart SDK")
}

fn platform_file() -> String {
    let files = ["vm_platform", "vm_platform_strong"]
        .map(|it| format!("{}/lib/_internal/{it}.dill", sdk()));
    files.into_iter().find(|file| std::path::Path::new(file).exists()).unwrap()
}

fn with_sdk(arguments: &[&str]) -> Run {
    lockstep(&[arguments, &["--sdk", &sdk()]].concat())
}

fn run(source: &str) -> Run {
    with_sdk(&["run", &Folder::new().file("main.dart", source)])
}

fn check(old: &str, new: &str) -> Run {
    let folder = Folder::new();
    with_sdk(&["check", &folder.file("old.dart", old), &folder.file("new.dart", new)])
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn our_patches_refer_only_to_what_the_sdk_declares() {
    let platform =
        Platform::from_dill("sdk", &std::fs::read(platform_file()).unwrap()).unwrap().unwrap();
    let problems = verify(platform.declarations(), &Program::default());
    assert_eq!(Vec::from_iter(problems.iter().map(ToString::to_string)), [""; 0]);
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn two_dart_files_are_compared_and_the_witness_is_in_dart() {
    let run = check(
        "bool isWord(String s) =>\n    RegExp(r'^[a-z]+$').hasMatch(s);",
        "bool isWord(String s) =>\n    RegExp(r'^[a-z]*$').hasMatch(s);",
    );
    let run = run
        .gives(1, "s = \"\"")
        .gives(1, "new.dart:2:")
        .gives(1, "| RegExp(r'^[a-z]*$').hasMatch(s);");
    run.gives(1, &format!("platform {}", platform_file())).gives(1, "--sdk");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn a_compile_error_is_shown_as_the_compiler_gives_it() {
    run("int main() => '';").gives(2, "main.dart:1:15: Error: A value of type 'String'");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn libraries_are_matched_by_their_paths_and_a_renamed_one_is_not_passed() {
    let folder = Folder::new();
    let version = |name: &str, helper: &str, result: u8| {
        folder.file(&format!("{name}/{helper}.dart"), format!("int answer() => {result};"));
        folder.file(
            &format!("{name}/{name}.dart"),
            format!("export '{helper}.dart';\nint own() => 0;"),
        )
    };
    let old = version("old", "helper", 1);
    with_sdk(&["check", &old, &version("same", "helper", 1)]).gives(0, "identical");
    with_sdk(&["check", &old, &version("wrong", "helper", 2)]).gives(1, "helper::answer");
    let run = with_sdk(&["check", &old, &version("moved", "renamed", 2)]);
    run.gives(3, "old/helper.dart; only after, ").gives(3, "moved/renamed.dart");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn the_standard_streams_and_the_exit_code_are_behaviour() {
    let program = |body: &str| format!("import 'dart:io';\nvoid main() {{ {body} }}");
    let ran = run(&program(
        "stdout.write('a'); print('b'); stdout.add([99]); stderr.write('e'); exit(7);",
    ));
    assert_eq!((ran.code, &*ran.out, &*ran.err), (7, "ab\nc", "e"));
    check(&program("print('ab');"), &program("stdout..write('a')..writeln('b');"))
        .gives(0, "equivalent");
    check(&program("stdout.write('a');"), &program("stderr.write('a');"))
        .gives(1, "writes \"a\" to stderr");
    check(&program("exitCode = 1;"), &program("exitCode = 2;")).gives(1, "exits with 2");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn a_missing_native_is_named_and_nothing_outside_is_touched() {
    let folder = Folder::new();
    let target = folder.path("written");
    run(&format!("import 'dart:io';\nvoid main() => File(r'{target}').writeAsStringSync('');"))
        .gives(3, "the native dart:io::");
    assert!(!std::path::Path::new(&target).exists());
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn a_file_runs_on_the_platform_that_it_links() {
    let folder = Folder::new();
    let (source, alone) =
        (folder.file("a.dart", "main() => print(BigInt.two.pow(70));"), folder.path("a.dill"));
    let mut dart = std::process::Command::new(format!("{}/bin/dart", sdk()));
    assert!(
        dart.args(["--snapshot-kind=kernel", &format!("--snapshot={alone}"), &source])
            .status()
            .unwrap()
            .success()
    );
    let joined = [&alone, &platform_file()].map(|file| std::fs::read(file).unwrap()).concat();
    let [linked, copy] = ["linked.dill", "copy.dill"].map(|name| folder.file(name, &joined));
    lockstep(&["run", &linked]).gives(0, "1180591620717411303424");
    lockstep(&["run", &linked, "--platform", "embedded"]).gives(3, "BigInt");
    lockstep(&["check", &linked, &copy]).gives(0, "identical").gives(0, "after: linked in");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn ignoring_the_case_of_a_rare_letter_is_a_bound() {
    let ran = run(r"main() => RegExp('é[a-z]', caseSensitive: false).hasMatch('ÉKЖß');");
    assert!(!ran.gives(0, "").err.contains("bound"));
    run(r"main() => RegExp('[a-z]', caseSensitive: false).hasMatch('\u212a');")
        .gives(0, "bound: a pattern that ignores case");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn two_dart_files_stand_for_each_other_whatever_they_import() {
    let folder = Folder::new();
    folder.file("tool.dart", "void main() {}");
    let old = folder.file("old.dart", "import 'tool.dart';\nint f(int x) => x;");
    let new = folder.file("new.dart", "import 'old.dart' as old;\nint f(int x) => old.f(x) + 1;");
    with_sdk(&["check", &old, &new]).gives(1, "different: in f");
    with_sdk(&["check", &new, &old]).gives(1, "different: in f");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn the_main_that_runs_is_the_one_that_the_file_exports() {
    let folder = Folder::new();
    for name in ["a", "b"] {
        folder.file(&format!("{name}.dart"), format!("void main() => print('in {name}');"));
    }
    let exporting = folder.file("exporting.dart", "import 'a.dart' as a;\nexport 'b.dart';");
    with_sdk(&["run", &exporting]).gives(0, "in b");
    let importing = folder.file("importing.dart", "import 'a.dart';");
    with_sdk(&["run", &importing]).gives(2, "there is no main");
}

/// Each row of the manifest names a library, its rewrite, and whether a client can tell them apart.
#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn rewritten_libraries_get_their_known_verdicts_without_a_solver() {
    let rows = include_str!("verdicts/manifest.tsv").lines().skip(1);
    Vec::from_iter(rows.map(|row| Vec::from_iter(row.split('\t')))).par_iter().for_each(|row| {
        let [before, after] =
            ["before", "after"].map(|it| format!("tests/verdicts/{it}/{}.dart", row[0]));
        let run = with_sdk(&["check", &before, &after, "--solver", "none"]);
        assert!(run.out.starts_with(row[1]), "{}: {}{}", row[0], run.out, run.err);
    });
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn a_large_symbolic_integer_has_a_text_and_a_zone_is_a_bound() {
    check("bool f(int x) => x > 1 << 62 && '$x' == '5';", "bool f(int x) => false;")
        .gives(0, "equivalent");
    check("int f() => 1;", "import 'dart:async';\nint f() => Zone.current[#k] ?? 1;")
        .gives(0, "root zone");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn a_switch_case_that_has_lost_its_break_is_different() {
    let folder = Folder::new();
    let [old, new] = [("old", "break L;"), ("new", "")].map(|(name, jump)| {
        let cases = format!("case 1: {{ print(1); {jump} }} case 2: {{ print(2); }}");
        folder.file(name, format!("method main() {{ L: switch (1) {{ {cases} }} }}"))
    });
    with_sdk(&["check", &old, &new]).gives(1, "a switch case gets to its end");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn statics_are_compared_when_the_platform_has_one_too_many_of_them() {
    let fields = String::from_iter((0..32).map(|at| format!("int s{at} = 0;")));
    let sum = String::from_iter((0..32).map(|at| format!("s{at} + ")));
    let [old, new] = [7001, 8001].map(|value| {
        format!(
            "import 'dart:io'; {fields}
             void f(bool b) {{ if (b) print([{sum} 0, Platform.isLinux]); s31 = {value}; }}"
        )
    });
    check(&old, &new).gives(1, "s31 is 8001");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn constant_maps_and_sets_pass_the_platform_s_own_asserts() {
    let folder = Folder::new();
    let source =
        "void main() => print([const {1: 2}[1], const {1, 2, 3, 4, 5, 6, 7, 8, 9}.contains(9)]);";
    with_sdk(&["run", &folder.file("main.dart", source), "--enable-asserts"]).gives(0, "[2, true]");
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn a_file_that_links_the_whole_platform_comes_back_byte_for_byte() {
    let program = std::fs::read("tests/binary/fixtures/tour.122.dill").unwrap();
    let linked = [program, std::fs::read(platform_file()).unwrap()].concat();
    let original = lockstep::binary::Original::read(&linked).unwrap();
    assert!(original.rewrite(original.program(), &Program::default()).unwrap() == linked);
}

#[test]
#[ignore = "needs LOCKSTEP_SDK"]
fn a_pass_copies_the_code_of_the_platform_s_mixins() {
    let source = "import \"dart:collection\" as col;
      abstract class Base = Object with col::ListBase<int> { constructor() : super(); }
      class Ones extends Base {
        field int length = 2;
        constructor() : super();
        operator [](int index) -> int return 1;
        operator []=(int index, int value) -> void {}
      }
      method main() { print(new Ones().first); }";
    let folder = Folder::new();
    with_sdk(&["check", &folder.file("ones", source), "--pass", "mixins", "--entry", "main"])
        .gives(0, "exhaustive");
}

//! What counts in a whole program, and what does not.

use super::{Folder, Run, fixture, lockstep};

const PRAGMAS: &str = r#"
constants {
  #C1 = core::pragma {name: "vm:entry-point", options: null}
  #C2 = core::pragma {name: "vm:entry-point", options: "get"}
  #C3 = core::pragma {name: "vm:entry-point", options: true}
}"#;

fn check(before: &str, after: &str) -> Run {
    super::check(&format!("{before}{PRAGMAS}"), &format!("{after}{PRAGMAS}"), &["--whole-program"])
}

#[test]
fn what_no_entry_point_leads_to_may_change_or_go() {
    let before = "method f(int x, int unused) -> num return x; method g() {} method main() { print(f(1, 2)); }";
    check(before, "method f() -> int return 1; method main() { print(f()); }")
        .gives(0, "exhaustive");
    check(before, "method f() -> int return 2; method main() { print(f()); }")
        .gives(1, "prints \"2\"");
}

#[test]
fn an_entry_point_is_called_even_if_it_is_private_and_its_witness_replays() {
    let program =
        |test: &str| format!("@#C1 method _f(int x) return x {test} 40; method main() {{}}");
    let folder = Folder::new();
    let [before, after] =
        [("a", ">"), ("b", ">=")].map(|it| folder.file(it.0, program(it.1) + PRAGMAS));
    let json = lockstep(&["check", &before, &after, "--whole-program", "--json"]).json();
    let witness = &json["entries"][1]["witness"];
    assert_eq!(witness["inputs"][0], "x = 40");
    let replay = shlex::split(witness["replay"].as_str().unwrap()).unwrap();
    lockstep(&Vec::from_iter(replay[1..].iter().map(String::as_str))).gives(1, "x = 40");
    lockstep(&["explore", &before, &after, "--whole-program", "--entry", "_f"])
        .gives(1, "returns true");
}

#[test]
fn a_lost_entry_point_is_a_difference_unless_it_has_a_condition() {
    check("@#C1 method f() {} method main() {}", "method main() {}")
        .gives(1, "the compiler removed it");
    check("@#C3 method f() {} method main() {}", "method main() {}").gives(0, "1 equivalent");
}

#[test]
fn the_embedder_may_assign_only_what_is_declared_to_be_assignable() {
    let program = |pragma: &str, shown: &str| {
        format!("@{pragma} field int n = 0; method main() {{ print({shown}); }}")
    };
    check(&program("#C1", "n"), &program("#C1", "0")).gives(1, "n= is called");
    check(&program("#C2", "n"), &program("#C2", "0")).gives(0, "2 equivalent");
}

#[test]
fn objects_come_only_from_entry_points_and_a_future_is_awaited() {
    let program = |pragma: &str, result: &str| {
        format!(
            "class C {{
           field int n;
           {pragma} constructor(int n) : n = n;
           @#C1 constructor one() : n = 1;
           @#C1 method m() -> asy::Future<int> async {{ return {result}; }}
         }}"
        )
    };
    check(&program("", "this.n"), &program("", "1")).gives(0, "2 equivalent");
    check(&program("@#C1", "this.n"), &program("@#C1", "1")).gives(1, "the future of C.m gives 0");
}

#[test]
fn a_removed_override_that_the_original_runs_is_named() {
    let program = |member: &str| {
        format!(
            "class A {{ constructor(); method m() return 1; }}
         class B extends A {{ constructor() : super(); {member} }}
         method main() {{ print(new B().m()); }}"
        )
    };
    check(&program("method m() return 2;"), &program(""))
        .gives(1, "removed  B.m, which the original runs");
}

#[test]
fn a_setter_in_place_of_a_field_that_nothing_reads_does_nothing() {
    let program = |member: &str| {
        format!("class A {{ constructor(); {member} }} method main() {{ new A().n = 1; }}")
    };
    check(&program("field int? n;"), &program("set n(int? value) -> void;")).gives(0, "exhaustive");
}

#[test]
fn a_call_that_was_changed_along_with_a_platform_that_is_missing_is_no_difference() {
    let program = |arguments: &str| {
        format!(
            "[@vm.unboxing-info.metadata=()->b] method main() {{ print(<int>[1, 2, 3].{{List::sublist}}({arguments})); }}"
        )
    };
    super::check(&program("0, 2"), &program("2"), &[])
        .gives(3, "has changed dart:core::List::sublist");
    super::check(&program("0, 2"), &program("0, 1"), &[]).gives(1, "prints \"[1]\"");
}

#[test]
fn a_folder_pairs_each_program_with_its_release_build() {
    lockstep(&["check", &fixture(""), "--whole-program", "--platform", "embedded"])
        .gives(0, "of 1 pairs, 1 equivalent");
}

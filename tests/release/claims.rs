//! Each kind of claim, made false in a real release build.

use lockstep::binary;
use lockstep::check::{Mismatch, Options, Verdict, check};
use lockstep::machine::ClaimKind::{self, *};
use lockstep::text::{self, Form};

use super::{Folder, fixture, lockstep};

/// The kind, what the release build of `tour.dart` says, what is said instead, and what refutes that.
#[rustfmt::skip]
const FALSEHOODS: &[(ClaimKind, &str, &str, &str)] = &[
    (DirectCall, "=self::Square.area]", "=self::Circle.area]", "which has self::Square::area"),
    (DirectCall, "=self::Box.value] this", "=self::Box.uses] this", "which has self::Box::value"),
    (DirectCall, "call.metadata=closure 1", "call.metadata=closure 2", "closure 1 in self::main"),
    (Class, "=! (skip check)] shapes", "=self::Square (skip check)] shapes", "an instance of Circle"),
    (Class, "=core::_Smi] core::int start", "=core::_Double] core::int start", "2"),
    (Class, "return-type.metadata=core::_Record", "return-type.metadata=int", "(int, String)"),
    (Class, "=int] has-declared-initializer core::int total", "=core::bool] core::int total", "1"),
    (Constant, "(value: 3.0)", "(value: 4.0)", "3.0"),
    (Constant, "=int] [@vm.unboxing-info.metadata=(i)->i] field", "=core::_Smi (value: 0)] field", "1"),
    (Constant, "=core::_OneByteString]", "=core::_OneByteString (value: \"small\")]", "\"large\""),
    (NonNull, "=core::Null? (value: null)] self::nickname", "=!] self::nickname", "null"),
    (NonNull, "=core::Null? (value: null)] static field", "=!] static field", "null"),
    (Closure, "(closure 1 in self::main)", "(closure 0 in self::sign)", "closure 1 in self::main"),
    (ReceiverNotInt, "=int (skip check)] i.", "=int (receiver not int)] i.", "0 as the receiver"),
    (SkipCheck, "Box.put] wide", "Box.put] [@vm.inferred-type.metadata=!? (skip check)] wide", "\"three\""),
    (SkipCheck, "arg-type.metadata=!]", "arg-type.metadata=! (skip check)]", "\"three\""),
    (Unreachable, "(d)->b] constructor", "(d)->b] [@vm.unreachable.metadata=] constructor", "gets there"),
    (Unreachable, "] self::labelled", "] [@vm.unreachable.metadata=] self::labelled", "gets there"),
    (RemovedCode, "core::print(\"refused\")", "throw \"Attempt to execute code removed by Dart AOT compiler (TFA)\"", "gets there"),
    (Unboxing, "(d)->b", "(i)->b", "2.5"),
    (Unboxing, "(i)->r<2>", "(i)->r<1,name>", "(int, String)"),
    (Unboxing, "=(i)->i] field", "=(d)->i] field", "0"),
    (Unboxing, "()->d] final field", "()->i] final field", "2.5"),
    (Invariant, "wide.{self::Box::put}", "wide.{self::Box::put}{Invariant}", "\"three\""),
    (BoundsSafe, "{core::List::[]}", "{core::List::[]}{BoundsSafe}", "the index 2 at the length 2"),
    (InterfaceTarget, "{self::Shape::area}", "{self::Square::area}", "an instance of Circle"),
];

pub fn assert_each_falsehood_is_caught(original: &[u8], release: &[u8], options: &Options) {
    let before = binary::read(original).unwrap();
    let printed = text::print(&binary::read_beside(release, &before).unwrap(), Form::Full);
    let report =
        |text: &str| check(&before, &text::read_beside(text, &before).unwrap(), options).unwrap();
    let unchanged = report(&printed);
    assert_eq!(unchanged.verdict(), Verdict::Equivalent, "{unchanged}");
    assert_eq!(unchanged.claims.tested.values().sum::<usize>(), unchanged.claims.made);
    for &(kind, truth, falsehood, value) in FALSEHOODS {
        assert!(printed.contains(truth), "{truth}");
        let report = report(&printed.replacen(truth, falsehood, 1));
        let witness = report.witness().unwrap_or_else(|| panic!("{falsehood}: {report}"));
        assert_eq!(witness.mismatch, Mismatch::Claim, "{falsehood}: {report}");
        let claim = witness.claim.as_ref().unwrap();
        assert!(claim.kind == kind && claim.value.contains(value), "{falsehood}: {report}");
        assert!(witness.after.position.is_known(), "{falsehood}");
    }
}

#[test]
fn each_kind_of_false_claim_is_caught() {
    let [original, release] =
        ["tour.dill", "tour.aot.dill"].map(|it| std::fs::read(fixture(it)).unwrap());
    assert_each_falsehood_is_caught(&original, &release, &Options::default());
}

#[test]
fn a_release_build_is_known_as_such_and_its_claims_are_counted() {
    for release in ["tour.aot.dill", "tour.aot.expect"].map(fixture) {
        let arguments = ["check", &fixture("tour.dill"), &release, "--platform", "embedded"];
        lockstep(&arguments)
            .gives(0, "whole program, since this is a release build")
            .gives(0, "not understood: vm.procedure-attributes.metadata");
        let json = lockstep(&[&arguments[..], &["--json"]].concat()).json();
        let entries = json["entries"].as_array().unwrap();
        assert_eq!(Vec::from_iter(entries.iter().map(|it| it["name"].clone())), ["main", "sign"]);
        assert_eq!(json["whole_program"]["automatic"], true);
        assert_eq!(json["claims"]["tested"]["closure"], 1);
    }
}

#[test]
fn a_wrong_interface_target_is_caught_in_one_file_alone() {
    let [wrong, right] = ["parties.114.dill", "parties.122.dill"].map(fixture);
    let with = |arguments: &[&str]| lockstep(&[arguments, &["--platform", "embedded"]].concat());
    for arguments in [
        &["run", "--claims", &wrong][..],
        &["check", "--whole-program", &wrong],
        &["check", &right, &wrong],
    ] {
        with(arguments)
            .gives(1, "interface-target claim {self::Buyer::addr}")
            .gives(1, "an instance of Seller")
            .gives(1, "parties.dart:6:13");
    }
    with(&["run", &wrong]).gives(0, "from Y");
    with(&["run", "--claims", &right]).gives(0, "from Y");
    with(&["check", "--whole-program", &right]).gives(0, "equivalent");
}

const SHAPES: &str =
    "class A { constructor(); get n() return 1; } class B { constructor(); get n() return 2; }";

#[test]
fn programs_that_differ_only_in_a_claim_are_not_identical() {
    let program = |access: &str| format!("{SHAPES} method f() return new B(){access};");
    for before in [".n", ".{B::n}"] {
        super::check(&program(before), &program(".{A::n}"), &[]).gives(1, "(claim mismatch)");
    }
    super::check(&program(".{B::n}"), &program(".n"), &[]).gives(0, "identical");
}

#[test]
fn a_false_claim_of_the_original_is_no_fault_of_a_pass_and_hides_none() {
    let program =
        |rest: &str| format!("{SHAPES} method main() {{ print(new B().{{A::n}}); {rest} }}");
    super::check(&program("print(2);"), &program("print(1 + 1);"), &[])
        .gives(0, "the original itself makes the false claim {self::A::n}");
    super::check(&program("print(2);"), &program("print(3);"), &[]).gives(1, "(output mismatch)");
    super::check(&program("new A().n;"), &program("new A().{B::n};"), &[])
        .gives(1, "claim {self::B::n}");
}

#[test]
fn a_check_that_no_call_may_skip_refutes_nothing() {
    let program = |flag: &str| {
        format!(
            "class A {{ constructor(); method m(covariant-by-declaration int x) {{}} }}
         method main() {{ dynamic x = \"s\"; new A().{{A::m}}{flag}(x); }}"
        )
    };
    super::check(&program(""), &program("{Invariant}"), &[]).gives(0, "exhaustive");
}

#[test]
fn a_program_cannot_catch_the_reaching_of_removed_code() {
    let program = |body: &str| format!("method main() {{ try {{ {body} }} catch (e) {{}} }}");
    let removed =
        program("throw \"Attempt to execute method removed by Dart AOT compiler (TFA)\";");
    super::check(&program(""), &removed, &["--whole-program"])
        .gives(1, "reaches code that the compiler removed from self::main");
}

#[test]
fn reducing_keeps_the_claim_that_fails() {
    let folder = Folder::new();
    let release = std::fs::read_to_string(fixture("tour.aot.expect")).unwrap();
    let false_one = folder.file("false.expect", release.replace("=(d)->b", "=(i)->b"));
    for (file, kind) in [(false_one, "unboxing"), (fixture("parties.114.dill"), "interface-target")]
    {
        let small = folder.path(&format!("{kind}.kernel"));
        lockstep(&["reduce", &file, "--whole-program", "--platform", "embedded", "-o", &small])
            .gives(1, kind);
        let json = lockstep(&["check", &small, "--whole-program", "--json"]).json();
        let mut entries = json["entries"].as_array().unwrap().iter();
        assert!(entries.any(|it| it["witness"]["claim"]["kind"] == kind), "{json}");
        let text = std::fs::read_to_string(small).unwrap();
        assert!(text.lines().count() <= 40 && !text.contains("Circle"), "{text}");
    }
}

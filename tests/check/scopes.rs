//! `identical` and `exhaustive` are claims of proof, and declarations are behaviour.

use lockstep::check::{Mismatch, Options, Reason, Report, Scope, Verdict};

use super::{assert_bound, assert_equivalent, assert_events, report, report_with, versions};

#[test]
fn a_changed_public_type_is_different_and_replays() {
    for (source, name, before, after) in [
        (
            "method size() -> «int¦num» return 3;",
            "size",
            "has the type () => int",
            "has the type () => num",
        ),
        ("typedef Id = «int¦num»;", "Id", "stands for int", "stands for num"),
        (
            "abstract class A { abstract get x() -> int«¦?»; }",
            "A.x",
            "has the type int",
            "has the type int?",
        ),
        (
            "abstract class I {} abstract class A «implements I¦» {}",
            "A",
            "is a A, a Object, a I",
            "is a A, a Object",
        ),
    ] {
        let found = report(source);
        let witness = found.witness().unwrap_or_else(|| panic!("{source}: {found}"));
        assert_eq!((&*witness.entry, witness.mismatch), (name, Mismatch::Type));
        assert_events(witness, before, after);
        let ([before, after], mut options) = (versions(source), Options::for_entry(name));
        options.choices = Some(witness.choices.clone());
        assert_eq!(report_with(&before, &after, &options).witness(), Some(witness));
    }
}

#[test]
fn the_names_of_type_parameters_and_private_classes_are_not_types() {
    assert_equivalent("method f<«T¦U»>(«T¦U» x) -> «T¦U» return x;", Scope::Bounded);
    assert_equivalent(
        "class «_A¦_B» { constructor(); } method f() -> «_A¦_B» return new «_A¦_B»();",
        Scope::Bounded,
    );
}

const LOSSES: [(&str, &str); 7] = [
    ("abstract class A { «¦abstract »method f() -> int« return 1¦»; }", "the body of A.f"),
    (
        "abstract class A { abstract method f([int x = «1¦2»]) -> int; }",
        "the default values of A.f",
    ),
    (
        "class A { constructor _(); «constructor()¦static factory •() -> A return new A::_()»; }",
        "the generative form of A.new",
    ),
    ("«method gone() {}¦»", "gone"),
    ("«typedef Gone = int;¦»", "Gone"),
    ("«class Gone {}¦»", "Gone"),
    ("«¦final »class C {}", "the uses of C that depend on `final`"),
];

#[test]
fn what_a_client_can_no_longer_write_is_a_bound() {
    for (source, name) in LOSSES {
        let report = assert_equivalent(&format!("{source} method main() {{}}"), Scope::Bounded);
        assert_eq!(report.bounds, [format!("only the original has {name}")]);
    }
}

fn strictly(source: &str, mut options: Options) -> Report {
    let [before, after] = versions(source);
    options.strict = true;
    report_with(&before, &after, &options)
}

#[test]
fn strictly_a_loss_is_inconclusive() {
    for (source, name) in LOSSES {
        let report = strictly(&format!("{source} method main() {{}}"), Options::default());
        assert_eq!(report.reason(), Some(&Reason::Lost(vec![name.into()])));
    }
}

#[test]
fn strictly_changed_code_that_never_ran_is_inconclusive() {
    let source = "method _unused() { print(«1¦2»); } method main() { print(«1 + 1¦2»); }";
    assert_eq!(strictly(source, Options::default()).reason(), Some(&Reason::NotRun(2)));
    assert_eq!(strictly(source, Options::for_entry("main")).verdict(), Verdict::Equivalent);
}

#[test]
fn whatever_is_sampled_is_a_bound() {
    for (source, bound) in [
        ("method f<T>() -> bool return «true¦!false»;", "type arguments"),
        (
            "method f({bool a = true, bool b = true, bool c = true}) -> bool return «a¦!!a»;",
            "optional arguments",
        ),
        ("method f() -> asy::Future<int> async { return «1 + 1¦2»; }", "race"),
        ("method f() -> Iterable<int> sync* { yield «1 + 1¦2»; }", "iterable"),
        ("method f() -> Iterator<int> return <int>[«1 + 1¦2»].iterator;", "iterator"),
        ("class C { constructor() { «¦0;» } }", "subclasses"),
        ("final class C { final field int _x = «1 + 1¦2»; constructor(); }", "private state"),
    ] {
        assert_bound(source, bound);
    }
}

#[test]
fn another_value_of_an_enum_is_no_proof() {
    let source = "class E extends core::_Enum /*isEnum*/ {
          static const field E a = const E{index: 0, _name: \"a\"};
          static const field E b = const E{index: 1, _name: \"b\"};
        }
        method f() -> E return E::«a¦b»;";
    assert_events(report(source).witness().unwrap(), "returns E.a", "returns E.b");
}

#[test]
fn a_name_means_what_its_library_exports() {
    let libraries = r#"library from "a.dart" as a { method f() return 1; method g() {} }
        library from "b.dart" as b { method f() return 2; }"#;
    let checked = |body: &str| {
        report(&format!(r#"library from "main.dart" as self {{ {body} }} {libraries}"#))
    };
    let moved = Some(&Reason::Moved(vec!["f".into()]));
    assert_eq!(checked(r#"export "«a¦b».dart" show f;"#).reason(), moved);
    assert_eq!(checked(r#"«method f() return 1;¦export "b.dart";»"#).reason(), moved);
    assert_eq!(checked(r#"export "a.dart"«¦ hide g»;"#).bounds, ["only the original has g"]);
    assert_eq!(checked(r#"export "a.dart"«¦ show f, g»;"#).scope(), Some(Scope::Identical));
}

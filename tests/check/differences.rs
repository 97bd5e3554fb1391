//! Differences are found wherever they hide, each with a witness that replays.

use lockstep::check::{Mismatch, Options, Verdict, check};

use super::{assert_events, support, witness};

#[test]
fn a_changed_print_is_different_with_both_positions() {
    let witness = witness("method main() {\n  print(1);\n«  print(2);¦\n    print(3);»\n}");
    assert_events(&witness, "prints \"2\"", "prints \"3\"");
    assert_eq!(witness.mismatch, Mismatch::Output);
    assert_eq!(witness.agreed, ["prints \"1\""]);
    assert_eq!(witness.before.position.to_string(), "3:3");
    assert_eq!(witness.after.position.to_string(), "4:5");
}

#[test]
fn a_changed_exception_is_different_where_it_is_thrown() {
    let witness = witness(
        "method fail() {\n«throw new StateError(\"x\");¦\nthrow new UnsupportedError(\"x\");»\n}
         method main() { try { fail(); } finally { print(0); } }",
    );
    assert_eq!((&*witness.entry, witness.mismatch), ("main", Mismatch::Exception));
    assert_events(
        &witness,
        "throws StateError: Bad state: x",
        "throws UnsupportedError: Unsupported operation: x",
    );
    assert_eq!((witness.before.position.line, witness.after.position.line), (2, 3));
}

#[test]
fn a_missing_finalizer_is_different_with_both_positions() {
    let witness = witness(
        "method main() {
           done: «try¦» { break done; }
           «finally { print(\"closed\"); }¦»
           print(\"after\");
         }",
    );
    assert_events(&witness, "prints \"closed\"", "prints \"after\"");
    assert_eq!((witness.before.position.line, witness.after.position.line), (3, 4));
}

#[test]
fn an_exception_is_compared_by_its_fields() {
    let witness = witness(
        "class E { final field int code; constructor(int code) : code = code; }
         method main() { throw new E(«1¦2»); }",
    );
    assert_events(&witness, "the exception.code is 1", "the exception.code is 2");
}

#[test]
fn one_magic_input_is_found() {
    let witness = witness("method f(int x) -> int return «x¦x == 73519 ? 0 : x»;");
    assert_eq!(witness.inputs, ["x = 73519"]);
    assert_events(&witness, "returns 73519", "returns 0");
}

#[test]
fn a_moved_boundary_is_found() {
    assert_eq!(witness("method f(int x) -> bool return x «>¦>=» 500;").inputs, ["x = 500"]);
}

#[test]
fn two_magic_inputs_together_are_found() {
    let witness = witness(
        "method f(int x, String s, bool b) { if (s == \"key\") if (x > 900) if (b) print(«1¦2»); }",
    );
    assert_eq!(witness.inputs, ["x = 901", "s = \"key\"", "b = true"]);
}

#[test]
fn a_dynamic_parameter_gets_the_types_that_the_body_tests_for() {
    let witness = witness(
        "class Rare { constructor(); }
         method f(dynamic x) { if (x is Rare) print(«1¦2»); }",
    );
    assert_eq!(witness.inputs, ["x = new Rare"]);
}

#[test]
fn a_callback_that_throws_is_tried() {
    let witness =
        witness("method f(() -> void g) { «try { g(); } finally { print(1); }¦g(); print(1);» }");
    assert_eq!(witness.inputs, ["g = an opaque function", "g throws"]);
    assert_eq!(witness.before.event, "prints \"1\"");
}

#[test]
fn a_callback_s_arguments_are_compared() {
    let witness =
        witness("method f((int, {name: String}) -> void g) { g(1, name: «\"a\"¦\"b\"»); }");
    assert_events(&witness, "calls g(1, name: \"a\")", "calls g(1, name: \"b\")");
}

#[test]
fn the_order_of_two_awaits_is_compared() {
    let witness = witness(
        "method f(asy::Future<int> a, asy::Future<int> b) -> asy::Future<int> async {
           «int x = await a; int y = await b;¦int y = await b; int x = await a;»
           return x + y;
         }",
    );
    assert_eq!(witness.inputs.iter().filter(|input| input.ends_with("fails")).count(), 1);
    assert!(witness.before.event.starts_with("await result throws"), "{witness}");
}

#[test]
fn a_mutated_argument_is_compared() {
    let witness = witness("method f(List<int> xs) -> void { xs.add(«1¦2»); }");
    assert_events(&witness, "xs[2] is 1", "xs[2] is 2");
}

#[test]
fn lost_aliasing_is_different() {
    let witness = witness("method f(List<int> xs) -> List<int> return «xs¦xs.toList()»;");
    assert_events(&witness, "returns xs", "returns a growable List<int>");
}

#[test]
fn lost_sharing_inside_a_result_is_different() {
    let witness =
        witness("method f() { final List<int> a = <int>[]; return <Object>[a, «a¦<int>[]»]; }");
    assert_events(&witness, "result[1] is result[0]", "result[1] is a growable List<int>");
}

#[test]
fn one_object_is_passed_twice() {
    let witness = witness(
        "class C { field int x = 0; constructor(); }
         method f(C a, C b) -> int { a.x = 1; b.x = 2; return «a.x¦1»; }",
    );
    assert_eq!(witness.inputs, ["a = new C", "b is a"]);
}

#[test]
fn a_returned_closure_is_called() {
    let witness =
        witness("method f() -> (int) -> int return (int x) -> int => x == 77 ? «0¦1» : x;");
    assert_events(&witness, "result() is 0", "result() is 1");
}

#[test]
fn a_returned_closure_s_own_state_shows() {
    let witness = witness("method f() { int n = 0; return () -> int => «n = n + 1¦n + 1»; }");
    assert_events(&witness, "result again() is 2", "result again() is 1");
}

#[test]
fn a_hang_is_different_from_an_end() {
    let witness = witness("method f(int x) { while («false¦x == 9») {} }");
    assert_eq!((witness.mismatch, &*witness.after.event), (Mismatch::Termination, "never ends"));
    assert_eq!(witness.inputs, ["x = 9"]);
}

#[test]
fn a_hang_that_allocates_and_counts_round_is_proved() {
    let witness =
        witness("method main() { int i = 0; while («i < 5¦true») { i = (<int>[i][0] + 1) % 7; } }");
    assert_events(&witness, "ends", "never ends");
}

#[test]
fn a_renamed_static_is_compared_through_its_getter() {
    let witness = witness(
        "field int «_a¦_b» = 0; get n() -> int return «_a¦_b»;
         method bump() -> void { «_a = 1¦_b = 2»; }",
    );
    assert_events(&witness, "n is 1", "n is 2");
}

#[test]
fn every_kind_of_member_is_an_entry() {
    let members = [
        ("C.new", "constructor() { print(«1¦2»); }"),
        ("C.named", "constructor(); constructor named([int x = «1¦2»]) { print(x); }"),
        ("C.make", "static factory make() -> C { print(«1¦2»); throw 0; }"),
        ("C.m", "constructor(); method m<T>(T x) { print(«1¦2»); }"),
        ("C.g", "constructor(); get g() return «1¦2»;"),
        ("C.s=", "constructor(); set s(int x) { print(«1¦2»); }"),
        ("C.[]", "constructor(); operator [](int i) return «1¦2»;"),
        ("C.f", "static field int f = «1¦2»;"),
    ];
    for (entry, member) in members {
        let [before, after] = super::versions(&format!("class C {{ {member} }}"));
        let report = super::report_with(&before, &after, &Options::for_entry(entry));
        assert_eq!(report.verdict(), Verdict::Different, "{entry}: {report}");
    }
}

#[test]
fn an_abstract_class_runs_through_a_mock_subclass() {
    let witness = witness(
        "abstract class Shape<T> {
           final field T tag;
           constructor(T tag) : tag = tag;
           abstract get sides() -> int;
           method isTriangle() -> bool return this.sides == «3¦4»;
         }",
    );
    assert_eq!(witness.inputs, ["this = a made-up Shape", "this's tag = 1", "Shape.sides() = 3"]);
}

#[test]
fn a_mixin_runs_over_a_mock_superclass() {
    let witness = witness(
        "abstract class Base { constructor(); abstract method f(int x) -> void; }
         abstract class M extends Base /*isMixinDeclaration*/ {
           method f(int x) -> void { super.f(«x¦x + 1»); }
         }",
    );
    assert_events(&witness, "calls M.f(1)", "calls M.f(2)");
}

#[test]
fn a_method_is_tried_after_an_assignment() {
    let witness = witness(
        "class C { field bool on = false; constructor(); method f() { if (this.on) print(«1¦2»); } }",
    );
    assert_eq!(witness.inputs, ["this = new C", "this.on = true"]);
}

#[test]
fn a_lost_covariance_check_is_different() {
    let witness =
        witness("class Box<T> { constructor(); method put(«covariant-by-class¦» T x) -> void {} }");
    assert_eq!((witness.mismatch, &*witness.after.event), (Mismatch::Exception, "returns null"));
}

#[test]
fn an_external_member_is_opaque() {
    let witness = witness(
        "external method roll() -> int;
         method main() { if (roll() == 6) print(«\"win\"¦\"lose\"»); }",
    );
    assert_eq!(witness.inputs, ["roll() = 6"]);
}

#[test]
fn a_generator_s_laziness_is_compared() {
    let witness =
        witness("method f() -> Iterable<int> sync* { «yield 1; print(0);¦print(0); yield 1;» }");
    assert_events(&witness, "result[0] is 1", "prints \"0\"");
}

#[test]
fn a_stream_is_cancelled_too() {
    let witness = witness(
        "method f() -> asy::Stream<int> async* {
           «try { yield 1; yield 2; } finally { print(0); }¦yield 1; yield 2; print(0);»
         }",
    );
    assert_eq!(witness.inputs, ["the listener cancels result"]);
}

#[test]
fn an_uncaught_asynchronous_error_is_compared() {
    let witness = witness("method f() -> void { asy::scheduleMicrotask(() { «throw 1;¦» }); }");
    assert_eq!(witness.before.event, "an asynchronous error is uncaught: int: 1");
}

#[test]
fn a_stuck_result_is_different() {
    let witness = witness("method main() { Vector v = MakeVector(«2¦1»); print(v[1]); }");
    assert_eq!(witness.mismatch, Mismatch::Stuck);
}

#[test]
fn an_ill_formed_result_is_different() {
    let before = support::read("method main() { a: { break a; } }");
    let after = lockstep::text::read("method main() { break a; }").unwrap();
    let report = check(&before, &after, &Options::default()).unwrap();
    assert_eq!((report.verdict(), report.problems.len()), (Verdict::Different, 1));
}

#[test]
fn a_lost_interface_is_different() {
    let witness = witness(
        "class I {} class C «implements I¦» { constructor(); }
         method main() { print(new C() is I); }",
    );
    assert_events(&witness, "prints \"true\"", "prints \"false\"");
}

#[test]
fn a_change_that_only_the_platform_calls_is_found() {
    let witness = witness(
        "class _C { constructor(); method toString() -> String return _text(); }
         method _text() -> String return «\"a\"¦\"b\"»;
         method main() { print(<Object>[new _C()]); }",
    );
    assert_events(&witness, "prints \"[a]\"", "prints \"[b]\"");
}

#[test]
fn reordered_field_initializers_are_different() {
    let witness = witness(
        "class C {
           «field dynamic a = print(1); field dynamic b = print(2);¦field dynamic b = print(2); field dynamic a = print(1);»
           constructor();
         }",
    );
    assert_events(&witness, "prints \"1\"", "prints \"2\"");
}

#[test]
fn a_switch_case_loses_its_break() {
    let switch = |jump: &str, last: &str| {
        format!(
            "method main() {{ L: switch (1) {{ case 1: {{ print(1); {jump} }} case 2: {{ {last} }} }} }}"
        )
    };
    let found = witness(&switch("«break L;¦»", "print(2);"));
    assert_eq!(found.claim.map(|it| it.kind), Some(lockstep::machine::ClaimKind::CaseEnd));

    let inherited = super::report(&switch("", "print(«2¦1 + 1»);"));
    assert!(inherited.witness().is_none() && inherited.bounds[0].contains("without a break"));
}

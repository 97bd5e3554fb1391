//! Static types: the type of each kind of expression, and each rule of the checker.

use lockstep::kernel::{Expr, ExprKind, Hierarchy, StmtKind, Typing, Variable, verify_types};
use lockstep::platform;

use crate::{assert_problems, read};

const CLASSES: &str = "
    class A { constructor(); field num n = 0; method m(int x, {int y = 0}) -> Object return x; }
    class B extends A { constructor() : super(); method m(num x, {int y = 0}) -> int return y; }
    class C extends A { constructor() : super(); }
    class Box<T extends num> {
      field T value;
      constructor(T value) : value = value;
      method pair<S>(S other) -> (T, S) return (this.value, other);
    }";

/// The type of `expr` in a function with these `parameters`.
fn type_of(parameters: &str, expr: &str) -> String {
    let program = read(&format!("{CLASSES} method f{parameters} async return {expr};"));
    let hierarchy = Hierarchy::new(&program, platform::program());
    let (mut typing, member) = (Typing::new(&hierarchy), &program.libraries[0].members[0]);
    typing.enter_member(member);
    let body = member.function().and_then(|it| it.body.as_ref()).unwrap();
    let StmtKind::Return(Some(expr)) = &body.kind else { unreachable!() };
    typing.type_of(expr).map_or("unknown".to_owned(), |ty| ty.to_string())
}

#[test]
fn expressions_have_the_types_that_dart_gives_them() {
    for (parameters, expr, expected) in [
        (
            "(int i, double d)",
            "(i + i, i + d, i / i, i.clamp(0, 1), i.clamp(0, d))",
            "(int, double, double, int, num)",
        ),
        ("(Map<String, List<int>> m)", "m[\"\"]!.first", "int"),
        ("(B b)", "(b.m(1), b.n, b.n = 1)", "(int, num, int)"),
        ("(B b)", "b.{A::m}", "(int, {y: int}) -> Object"),
        ("(Box<int> b)", "b.pair<String>(\"\")", "(int, String)"),
        ("()", "new Box(1)", "Box<num>"),
        ("<T extends Box<int>>(T b)", "b.value", "int"),
        ("<T extends int?>(T x)", "x!.isEven", "bool"),
        ("(bool c)", "(c ? new B() : new C(), c ? 1 : null, c ? 1 : throw 0)", "(A, int?, int)"),
        (
            "(asy::Future<int>? a, asy::FutureOr<bool> b)",
            "(await a, await b, await 1)",
            "(int?, bool, int)",
        ),
        ("((int, {s: String}) r)", "(r.$1, r.s)", "(int, String)"),
        ("(<T>(T) -> List<T> g)", "g<int>(1)", "List<int>"),
        ("(dynamic d)", "let int x = 1 in (x, d{dynamic}.x)", "(int, dynamic)"),
        ("(Object o)", "o{String}.length", "int"),
        ("(A a)", "a.absent", "unknown"),
    ] {
        assert_eq!(type_of(parameters, expr), expected, "{expr}");
    }
}

#[track_caller]
fn errors(source: &str) -> Vec<String> {
    let program = read(&format!("{CLASSES}{source}"));
    assert_problems(&program, &[]);
    verify_types(&program, platform::program()).into_iter().map(|it| it.message).collect()
}

#[test]
fn each_rule_rejects_what_breaks_it_and_accepts_its_near_miss() {
    for (source, right, wrong, message) in [
        ("method f() { _ a = new B(); }", "A", "String", "`a` takes `String`, not `B`"),
        (
            "method f(dynamic d) -> int return _;",
            "d as int",
            "d",
            "`return` takes `int`, not `dynamic`",
        ),
        ("method f() -> _ { return; }", "int?", "int", "`return` takes `int`, not `Null`"),
        ("method f(int? x) return _.isEven;", "x{int}", "x", "`int?` has no member `isEven`"),
        ("method f(A a) return a.{_::m}(1);", "A", "B", "`A` has no member `self::B::m`"),
        (
            "method f(A a) return a.{A::n}{_};",
            "num",
            "int",
            "the result is marked as `int`, but is `num`",
        ),
        ("method f(A a) return a.m(1, y: _);", "1", "1.0", "`y` takes `int`, not `double`"),
        (
            "method f(A a) return a.m(_);",
            "1",
            "",
            "the arguments do not fit `(int, {y: int}) -> Object`",
        ),
        ("method f(Box<int> b) { b.value = _; }", "1", "1.0", "`value` takes `int`, not `double`"),
        (
            "method f(() ->_ int g) return g();",
            "",
            "?",
            "`() ->? int` is not a function type that excludes null",
        ),
        ("method f() { while (_) {} }", "false", "0", "the condition takes `bool`, not `int`"),
        (
            "method f() { for (_ x in <int>[]) {} }",
            "num",
            "bool",
            "the loop takes `Iterable<bool>`, not `List<int>`",
        ),
        (
            "method f() -> Iterable<int> sync* { yield_ <int>[]; }",
            "*",
            "",
            "`yield` takes `int`, not `List<int>`",
        ),
        (
            "method f() -> asy::Future<int> async return _;",
            "f()",
            "\"\"",
            "`return` takes `FutureOr<int>`, not `String`",
        ),
        ("method f(Object_ o) { throw o; }", "", "?", "`throw` takes `Object`, not `Object?`"),
        (
            "method f() return const <_>[1];",
            "num",
            "String",
            "the element takes `String`, not `int`",
        ),
        (
            "method f(Never n) return new Box<_>(n);",
            "int",
            "A",
            "the bound of `T` takes `num`, not `A`",
        ),
        (
            "class D extends Box<int> { constructor() : super(_); }",
            "1",
            "1.0",
            "the parameter takes `int`, not `double`",
        ),
        (
            "_ class D implements Comparable<int> {}",
            "abstract",
            "",
            "`self::D` does not implement `dart:core::Comparable::compareTo`",
        ),
        (
            "class D extends A { set n(_ int value) -> void {} }",
            "covariant-by-declaration",
            "",
            "`self::D::n`, of type `int`, cannot stand for `self::A::n`, of type `num`",
        ),
    ] {
        assert_eq!(errors(&source.replace('_', right)), [""; 0], "{source}");
        assert_eq!(errors(&source.replace('_', wrong)), [message], "{source}");
    }
}

#[test]
fn a_generic_method_does_not_capture_its_own_type_parameter() {
    let source = "abstract class D<T> {
        method m<S>(S s, D<S> other) -> (T, S) { (S, int) r = other.m<int>(1, throw 0); throw 0; }
    }";
    assert_eq!(errors(source), [""; 0]);
}

#[test]
fn a_temporary_may_have_lost_the_bound_that_its_type_was_promoted_to() {
    let cascade = |name| {
        format!(
            "method f<T>(T x) return let final T {name} = x{{T & List<int>}} in {name}.{{List::length}};"
        )
    };
    assert_eq!(errors(&cascade("#t1")), [""; 0]);
    assert_eq!(errors(&cascade("named")).len(), 1);
}

#[test]
fn what_is_derived_from_a_lost_bound_is_not_known_either() {
    for (form, count) in [("x{T}", 0), ("x", 1)] {
        let access = format!("method f<T>(T x) -> int return {form}{{dynamic}}.length;");
        let conditional =
            format!("method f<T>(T x) -> bool return x is bool ?{{Object?}} {form} : false;");
        assert_eq!([errors(&access).len(), errors(&conditional).len()], [count; 2], "{form}");
    }
}

#[test]
fn what_depends_on_a_missing_library_is_accepted() {
    let source = "import \"dart:io\" as io; method f(io::File file) -> Pattern { file.close(); return file; }";
    assert_eq!(verify_types(&read(source), platform::program()), []);
}

#[test]
fn a_pass_gives_its_temporaries_their_types() {
    let source = "method id<T>(T x) -> T return x; method f() -> bool return id<int>(1).isEven;";
    let (mut program, platform) = (read(source), platform::program());
    program.rewrite_members(platform, |_, member, typing| {
        member.rewrite_exprs(|expr| match (&expr.kind, typing.type_of(&expr)) {
            (ExprKind::StaticInvoke { .. }, Some(ty)) => {
                let result = Variable::fresh("#result");
                Expr::let_in(result.define_final(ty, expr), result.into())
            }
            _ => expr,
        });
    });
    assert!(lockstep::text::print(&program, lockstep::text::Form::Short).contains("int #result"));
    assert_eq!(verify_types(&program, platform), []);
}

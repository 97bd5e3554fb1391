//! The verifier: each rule rejects what breaks it, and accepts its near miss.

mod types;

use lockstep::kernel::{
    Expr, ExprKind, Label, Program, Stmt, StmtKind, Type, TypeParameter, Variable, verify,
};
use lockstep::{platform, text};

fn read(source: &str) -> Program {
    text::read(source).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn assert_problems(program: &Program, expected: &[&str]) {
    let problems = verify(program, platform::program());
    let messages: Vec<_> = problems.iter().map(|problem| problem.message.as_str()).collect();
    assert_eq!(messages, expected);
}

#[track_caller]
fn check(source: &str, expected: &[&str]) {
    assert_problems(&read(source), expected);
}

/// The reader resolves names by scope, so a scope is broken by rewriting what it has read.
#[track_caller]
fn check_rewritten(source: &str, rewrite: impl FnMut(Stmt) -> Stmt, expected: &[&str]) {
    let mut program = read(source);
    assert_problems(&program, &[]);
    program.rewrite_stmts(rewrite);
    assert_problems(&program, expected);
}

fn in_closure(stmt: Stmt) -> Stmt {
    Expr::from(lockstep::kernel::Function::new(Vec::new(), Type::Dynamic, stmt)).into()
}

#[test]
fn a_variable_is_out_of_scope_before_its_declaration_and_after_its_block() {
    let source = "method main() { var x = 1; print(x); }";
    let expected = &["the variable `x` is not in scope"];
    let reverse = |mut stmt: Stmt| {
        if let StmtKind::Block(statements) = &mut stmt.kind {
            statements.reverse();
        }
        stmt
    };
    check_rewritten(source, reverse, expected);
    let enclose = |stmt: Stmt| match stmt.kind {
        StmtKind::Variable(_) => Stmt::block([stmt]),
        _ => stmt,
    };
    check_rewritten(source, enclose, expected);
}

#[test]
fn built_code_is_reported_at_the_nearest_position() {
    let mut program = read("method main() {\n  print(1);\n}");
    program.rewrite_exprs(|expr| match expr.kind {
        ExprKind::Constant(_) => Expr::from(Variable::fresh("x")).negated(),
        _ => expr,
    });
    let problems = verify(&program, platform::program());
    assert_eq!(problems[0].to_string(), "2:9: the variable `x` is not in scope");
}

#[test]
fn a_type_variable_must_be_in_scope() {
    let stray = TypeParameter::fresh("T").as_type();
    let rewrite = |stmt: Stmt| match stmt.kind {
        StmtKind::Return(Some(value)) => Stmt::returning(value.test(stray.clone())),
        _ => stmt,
    };
    let source = "method f<T>(<U>(U) -> T g) return g;";
    check_rewritten(source, rewrite, &["the type variable `T` is not in scope"]);
}

#[test]
fn labels_do_not_cross_functions() {
    let rewrite = |stmt: Stmt| match stmt.kind {
        StmtKind::Break(_) => in_closure(stmt),
        _ => stmt,
    };
    let expected = &["no enclosing statement of this function is `done`"];
    check_rewritten("method main() { done: { break done; } }", rewrite, expected);
}

#[test]
fn continue_targets_only_the_cases_of_enclosing_switches() {
    let rewrite = |stmt: Stmt| match stmt.kind {
        StmtKind::Break(label) => StmtKind::Continue(label).into(),
        _ => stmt,
    };
    let source = "method main() { done: switch (1) { again: case 1: {
        switch (2) { case 2: { continue again; } default: { break done; } } } } }";
    check_rewritten(source, rewrite, &["no enclosing switch of this function has the case `done`"]);
}

#[test]
fn a_declaration_stands_in_a_block_or_is_a_whole_body() {
    let rewrite = |stmt: Stmt| match stmt.kind {
        StmtKind::Variable(_) => Stmt::labeled(Label::fresh("L"), stmt),
        _ => stmt,
    };
    check_rewritten(
        "method main() { var x; }",
        rewrite,
        &["a declaration must be directly in a block"],
    );
    let unwrap = |mut stmt: Stmt| match &mut stmt.kind {
        StmtKind::Block(statements) => statements.remove(0),
        _ => stmt,
    };
    check_rewritten("method main() { var x; }", unwrap, &[]);
}

#[test]
fn this_and_super_need_a_receiver() {
    let this = &["`this` has no receiver here"];
    check("method main() return this;", this);
    check("class C { field dynamic x = this; }", this);
    check("class C { field dynamic x; constructor() : x = this, super(); }", this);
    check(
        "class C { static method f() return super.hashCode; }",
        &["`super` has no receiver here"],
    );
    check("class C { late field dynamic x = this; constructor() : super() { () => this; } }", &[]);
}

#[test]
fn rethrow_needs_a_catch_of_the_same_function() {
    let expected = &["`rethrow` outside a catch clause of this function"];
    check("method main() { try { rethrow; } catch (e) {} }", expected);
    check("method main() { try {} catch (e) { function f() { rethrow; } } }", expected);
    check("method main() { try {} catch (e) { try {} finally { rethrow; } } }", &[]);
}

#[test]
fn await_and_yield_need_the_right_body() {
    let expected = &["`await` outside an `async` or `async*` body"];
    check("method f() sync* { await 1; }", expected);
    check("method f() async { function g() { await 1; } }", expected);
    check("method f() async { late int x = await 1; }", expected);
    check(
        "method f(s) { await for (var x in s) {} }",
        &["`await for` outside an `async` or `async*` body"],
    );
    check("method f() async { yield 1; }", &["`yield` outside a `sync*` or `async*` body"]);
    check("method f() async* { yield await 1; }", &[]);
}

#[test]
fn a_final_variable_with_a_value_cannot_be_assigned() {
    check("method f() { final int x = 1; x = 2; }", &["`x` is final and has its value already"]);
    check("method f() { final int x; x = 2; late final int y; y = 3; }", &[]);
}

#[test]
fn a_loop_variable_cannot_be_late() {
    let expected = &["only a variable that a statement declares can be `late`"];
    check("method f() { for (late int i = 0; true; ) {} }", expected);
}

#[test]
fn targets_in_the_programs_own_libraries_must_exist() {
    check("method f() { self::g(); }", &["there is no static method or factory `self::g`"]);
    check("method f(self::C c) {}", &["there is no class `self::C`"]);
    check(
        "class C {} method f() { new C(); }",
        &["there is no generative constructor `self::C::•`"],
    );
    check(
        "final field int x = 1; method f() { x = 2; }",
        &["there is no static setter or assignable static field `self::x`"],
    );
    check(
        "abstract class C { abstract method m(); } method f(C c) { c.{=self::C::m}(); }",
        &["there is no concrete instance member `self::C::m`"],
    );
    check(
        "abstract class C { constructor() : super(); } method f() { new C(); }",
        &["`self::C` is abstract"],
    );
}

#[test]
fn what_the_platform_lacks_is_no_problem() {
    check("method f(core::Missing x) { core::missing(1); new core::Missing(); }", &[]);
}

#[test]
fn static_calls_match_their_signatures() {
    let call = |arguments, expected| {
        let callees = "method g<T>(a, [b]) {} method h({required int a, int? b}) {}";
        check(&format!("{callees} method f() {{ {arguments}; }}"), expected);
    };
    call("g(1); g<int>(1, 2); h(b: 1, a: 2)", &[]);
    call("g()", &["positional arguments: `self::g` takes 1 to 2, not 0"]);
    call("g<int, int>(1)", &["type arguments: `self::g` takes 1, not 2"]);
    call("h()", &["`self::h` requires the argument `a`"]);
    call("h(a: 1, c: 2)", &["`self::h` has no parameter `c`"]);
    call("h(a: 1, a: 2)", &["the argument `a` is passed twice"]);
    call("print(1, 2)", &["positional arguments: `dart:core::print` takes 1, not 2"]);
    call("1 is List<int, int>", &["type arguments: `dart:core::List` takes 1, not 2"]);
}

#[test]
fn initializers_name_members_of_the_right_class() {
    let base = "class A { field int x = 0; constructor(int n) : super(); }";
    check(
        &format!("{base} class B extends A {{ constructor() : self::A::x = 1, super(); }}"),
        &[
            "`self::A::x` does not belong to this class",
            "positional arguments: `self::A::•` takes 1, not 0",
        ],
    );
    check(
        &format!("{base} class B extends A {{ constructor() : super core::Object::•(); }}"),
        &["`dart:core::Object::•` does not belong to the superclass"],
    );
}

#[test]
fn names_are_declared_once() {
    check("class C {} class C {}", &["`self::C` is declared twice"]);
    check("field int x = 0; set x(int v) {}", &["`self::x` is declared twice"]);
    check("final field int x = 0; set x(int v) {}", &[]);
}

#[test]
fn only_the_classes_on_a_cycle_are_blamed_for_it() {
    check(
        "class A extends B {} class B implements A {} class C extends A {}",
        &["`self::A` is its own supertype", "`self::B` is its own supertype"],
    );
}

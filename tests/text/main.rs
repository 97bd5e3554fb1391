//! Kernel text: its spellings, its traps and its errors.

#[path = "../support/mod.rs"]
mod support;

mod hoisting;
mod libraries;
mod oracle;
mod pairs;

use lockstep::kernel::{
    Expr, Function, Library, LibraryRef, Member, Modifier, ProcedureKind, Program, Stmt, Type,
    Variable,
};
use lockstep::machine::Settings;
use lockstep::text::{Form, print, read};

const HEADER: &str = "library;\nimport self as self;\nimport \"dart:core\" as core;\nimport \"dart:async\" as asy;\n\n";

/// The program prints `expected`, and so does its text in each form, which is a fixed point.
#[track_caller]
fn assert_survives(program: &Program, expected: &str) {
    assert_eq!(support::run_program(program, Settings::default()), expected);
    for form in [Form::Full, Form::Short] {
        let printed = print(program, form);
        let reread =
            read(&printed).unwrap_or_else(|error| panic!("{}", error.render("printed", &printed)));
        assert_eq!(support::run_program(&reread, Settings::default()), expected, "{printed}");
        assert_eq!(print(&reread, form), printed);
    }
}

#[track_caller]
fn assert_dump_prints(declarations: &str, expected: &str) {
    assert_survives(&support::read(&format!("{HEADER}{declarations}")), expected);
}

#[test]
fn the_newer_spellings_are_read() {
    assert_dump_prints(
        r#"class A extends core::Object {
  field dynamic x = null;
  synthetic constructor •() → self::A
    : super core::Object::•()
    ;
}
extension type Id(core::int it) implements core::Object {
  abstract extension-type-member representation-field get it() → core::int;
  constructor • = self::Id|constructor#;
  constructor tearoff • = self::Id|constructor#;
}
static extension-type-member method Id|constructor#(core::int it) → self::Id% /* erasure=core::int, declared=! */ {
  lowered final self::Id% /* erasure=core::int, declared=! */ #this = it;
  return #this;
}
static method main() → void async /* emittedValueType= void */ {
  dynamic a = new self::A::•();
  a.{dynamic}x = (wildcard core::int _#wc0#formal) → core::int => 2;
  dynamic x##1 = a{dynamic}.x;
  core::print(x##1{dynamic}(1));
  core::print(self::Id|constructor#(3) is self::Id% /* erasure=core::int, declared=! */);
  switch(4) /* isExplicitlyExhaustive, core::int */ {
    #L1:
    default:
      throw{for-error-handling} "end";
  }
}"#,
        "2\ntrue\nuncaught: end",
    );
}

#[test]
fn the_papers_constructs_are_read() {
    assert_dump_prints(
        "static method add(Vector context, core::int n) → core::int
  return context[0].{core::num::+}(n);
static method main() → dynamic {
  final Vector v = MakeVector(1);
  v[0] = 1;
  final (core::int) → core::int f = MakeClosure<(core::int) → core::int>(self::add, CopyVector(v));
  v[0] = 5;
  core::print(f.call(2).{=core::num::toString}());
}",
        "3",
    );
}

#[test]
fn a_whole_component_is_read_with_its_main_and_its_private_names() {
    let program = support::read(
        r#"main = two::start;
library from "file:///one.dart" as one {
  class A extends core::Object {
    constructor •() → one::A : super core::Object::•() ;
    [@vm.procedure-attributes.metadata=hasThisUses:false]  method _m() → core::int return 1;
    method m() → core::int return this.{one::A::_m}(){() → core::int};
  }
}
library from "file:///two.dart" as two {
  class B extends one::A {
    constructor •() → two::B : super one::A::•() ;
    method _m() → core::int return 2;
  }
  static method start() → void { core::print(new two::B::•().{one::A::m}(){() → core::int}); }
}"#,
    );
    assert_survives(&program, "1");
}

#[test]
fn names_are_resolved_by_scope_whatever_they_look_like() {
    assert_dump_prints(
        r#"static field core::int field = 1;
static get get() → core::int
  return self::field;
static method main() → dynamic {
  core::List<core::String> x = #C2;
  for (core::String x in x)
    core::print("${x}${self::get}\u0233");
}

constants  {
  #C1 = "a"
  #C2 = <core::String>[#C1]
}

Extra constant evaluation status:
Extra constant evaluation: evaluated: 1, effectively constant: 0"#,
        "a1é",
    );
}

#[test]
fn a_required_field_makes_parentheses_a_record_type() {
    assert_dump_prints(
        r#"static method f<T extends core::Object? = dynamic>() → core::Object
  return (core::int, {required a: self::f::T%});
static method main() → dynamic {
  core::print(self::f<core::bool>() is core::Type);
}"#,
        "true",
    );
}

#[test]
fn parentheses_that_nothing_needs_are_a_record_of_one_field() {
    assert_dump_prints(
        r#"static method main() → dynamic {
  core::int n = 1;
  core::print(true ?{dynamic} (let dynamic #t1 = n in #t1) : (n = 2));
  core::print(let dynamic #t2 = () → dynamic => (n is core::int) in ("${(n as core::int)}"));
  core::print((n.{core::int::isOdd}{core::bool}).$1{core::bool});
  core::print(!(n is core::int) || (n.{core::num::abs}(){() → core::int}) is (core::int));
  core::print((true ?{core::int} n : 2).{core::int::isOdd}{core::bool});
}"#,
        "(1)\n((1))\ntrue\ntrue\ntrue",
    );
}

#[test]
fn awkward_literals_and_nestings_survive_printing() {
    let source = r#"method main() {
        print(<Object>[(-1).abs(), -0.0, NaN, -Infinity, 1e21, -9223372036854775807 - 1, (1,), #+]);
        print("\u{d800}\u{e9}1\$\"".codeUnits);
        if (true) { if (false) print(1); } else print(2);
        try { try { throw 1; } catch (e) { print(1 - (2 - 3)); } } finally { print(!(1 < 2)); }
        (() { print((1 == 2) == false); })();
        print(1 >= (true ? 2 : 0));
    }"#;
    let expected = "[1, -0.0, NaN, -Infinity, 1e+21, -9223372036854775808, (1), Symbol(\"+\")]\n\
        [55296, 233, 49, 36, 34]\n2\nfalse\ntrue\nfalse";
    assert_survives(&support::read(source), expected);
}

#[test]
fn variables_that_share_a_name_or_have_none_are_told_apart() {
    let variables = ["x", "x", "", "for", "print"].map(Variable::fresh);
    let declarations =
        (0..).zip(variables).map(|(n, it)| it.define(Type::int(), Expr::int(n)).into());
    let prints = variables
        .map(|it| Expr::static_invoke(LibraryRef::core().member("print"), [it.into()]).into());
    let main = Function::new(Vec::new(), Type::Void, Stmt::block(declarations.chain(prints)));
    let mut library = Library::new(LibraryRef::new("self"));
    library
        .members
        .push(Member::procedure("main".into(), ProcedureKind::Method, main).with(Modifier::Static));
    assert_survives(&Program::new(vec![library]), "0\n1\n2\n3\n4");
}

#[test]
fn what_cannot_be_a_name_is_refused() {
    for source in [
        "method main() { covariant-by-class(1); }",
        "method main() { new :Box(); }",
        "method main() { 1.{core::num::0}(2); }",
        "class A { method •() {} }",
        "method main() { 1.{core::num::+•}(2); }",
        "method main() { 1.{core::num::&and}(2); }",
        "method main() { 1.{core::num::•}(2); }",
        "method main() { self::•(1); }",
        "method main() { const print(1); }",
    ] {
        assert!(read(source).is_err(), "{source}");
    }
}

#[test]
fn a_variable_among_initializers_needs_a_value() {
    assert!(read("class A { constructor() : final int x = 1 {} }").is_ok());
    assert_eq!(read("class A { constructor() : final int x {} }").unwrap_err().expected(), "`=`");
}

#[test]
fn constants_that_stand_for_huge_trees_are_compared_by_their_tables() {
    let doubled = |leaf: &str| {
        let entries = (1..100).map(|n| format!("  #C{} = <dynamic>[#C{n}, #C{n}]\n", n + 1));
        let table = format!("constants {{\n  #C1 = {leaf}\n{}}}", String::from_iter(entries));
        read(&format!("{HEADER}static field dynamic f = #C100;\n{table}")).unwrap()
    };
    assert!(doubled("1") == doubled("1") && doubled("1") != doubled("2"));
}

#[test]
fn an_error_shows_its_place_its_line_and_what_was_expected() {
    let source = "method main() {\n  print(1 +);\n}";
    let expected =
        "a.txt:2:12: expected an expression, found `)`\n  2 | print(1 +);\n    |          ^";
    assert_eq!(read(source).unwrap_err().render("a.txt", source), expected);
}

#[test]
fn a_dynamic_call_of_a_cast_may_have_type_arguments() {
    let source = "method f(Object g) { (g as dynamic){dynamic}<String>(1); }";
    let printed =
        lockstep::text::print(&lockstep::text::read(source).unwrap(), lockstep::text::Form::Short);
    assert!(printed.contains("<String>(1)"), "{printed}");
}

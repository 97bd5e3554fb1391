//! Dumps of several libraries: their prefixes, and whose a private name is.

use lockstep::text::read;

use crate::{assert_survives, support};

fn two_libraries(one: &str, two: &str) -> String {
    format!(
        r#"main = {one}::main;
library from "file:///one.dart" as {one} {{
  static method main() → void
    return dart.core::print([@vm.inferred-type.metadata={two}::C] new {two}::C::•().{{{two}::C::_m}}<{two}::C>(){{() → dart.core::String}});
}}
library from "file:///two.dart" as {two} {{
  class C extends dart.core::Object {{
    constructor •() → {two}::C : super dart.core::Object::•() ;
    method _m<T extends {two}::C>() → dart.core::String
      return "${{{two}::C::_m::T}} 3-n::C";
  }}
}}"#
    )
}

#[test]
fn a_prefix_may_be_any_part_of_a_files_name() {
    let prefixes = [
        "3-n", "12", "1e5", "0x", "a b", " a", "a-b", "a+b", "(a)", "[a", "a{b", "a'b", "a\"",
        "a,b", "x;y", "a=b", "@a", "a&", "a*", "a%202", "é-", "→", "", "in", "set", "core", "self",
        "#C1",
    ];
    for prefix in prefixes {
        for (one, two) in [(prefix, "two"), ("one", prefix)] {
            assert_survives(&support::read(&two_libraries(one, two)), "C 3-n::C");
        }
    }
}

#[test]
fn prefixes_that_differ_only_in_odd_characters_stay_apart() {
    for (one, two) in [("a-b", "a+b"), ("3", "lib3"), ("3-n", "3-n2"), ("a-b", "b")] {
        assert_survives(&support::read(&two_libraries(one, two)), "C 3-n::C");
    }
}

#[test]
fn a_prefix_that_may_be_code_before_another_is_called_ambiguous() {
    let error = read(&two_libraries("(a", "a")).unwrap_err();
    assert_eq!(error.found(), "`(a`, which may also be code before `a`");
    assert!(error.remedy().is_some_and(|remedy| remedy.contains(".dill")), "{error}");
}

#[test]
fn each_forwarder_of_one_private_name_belongs_to_another_library() {
    let program = support::read(
        r#"main = m::main;
library from "file:///m.dart" as m {
  class C extends core::Object implements a::A, b::B, core::StringBuffer {
    field core::String _x = "own";
    constructor •() → m::C : super core::Object::•() ;
    no-such-method-forwarder get _x() → core::double return 0.5;
    no-such-method-forwarder get _x() → core::bool return true;
    no-such-method-forwarder get _x() → core::int return 1;
    no-such-method-forwarder set _x(core::int value) → void core::print("set");
  }
  static method main() → void {
    core::print(new m::C::•().{m::C::_x}{core::String});
    a::use(new m::C::•());
    b::use(new m::C::•());
  }
}
library from "file:///a.dart" as a {
  abstract class A extends core::Object { field core::int _x = 0; }
  static method use(a::A it) → void it.{a::A::_x} = let dynamic #t1 = core::print(it.{a::A::_x}{core::int}) in 2;
}
library from "file:///b.dart" as b {
  abstract class B extends core::Object { abstract get _x() → core::bool; }
  static method use(b::B it) → void core::print(it.{b::B::_x}{core::bool});
}"#,
    );
    assert_survives(&program, "own\n1\nset\ntrue");
}

#[test]
fn a_forwarder_that_throws_overrides_nothing_of_its_own_library() {
    let program = support::read(
        r#"library from "file:///m.dart" as m {
  abstract class A extends core::Object implements core::StringBuffer {
    field core::int _x = 1;
    constructor •() → m::A : super core::Object::•() ;
  }
  class B extends m::A {
    constructor •() → m::B : super m::A::•() ;
    no-such-method-forwarder get _x() → core::int return throw "forwarded";
  }
  static method main() → void core::print(new m::B::•().{m::A::_x}{core::int});
}"#,
    );
    assert_survives(&program, "1");
}

#[test]
fn a_platform_library_has_a_numbered_prefix_where_the_program_took_its_own() {
    let program = support::read(
        r#"library from "file:///col.dart" as col {
  static method main() → void core::print(new col3::ListQueue::•<core::int>());
}
library from "file:///collection.dart" as col2 {}"#,
    );
    assert_survives(&program, "{}");
}

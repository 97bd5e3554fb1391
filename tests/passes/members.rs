//! mixins, late and devirtualize.

use lockstep::platform;
use lockstep::transforms::Pipeline;

use crate::{preserves, read, transformed};

#[test]
fn each_application_has_its_own_fields_super_and_type_arguments() {
    preserves(
        "mixins",
        r#"class Base { constructor() : super(); method f() -> String return "base"; }
        abstract class M<T> extends Base {
          field List<T> seen = <T>[];
          method f() -> String return "${T}/${(() -> String => super.f())()}";
          static method helper() {}
        }
        class Once<U> = Base with M<List<U>> { constructor() : super(); }
        class Twice = Once<int> with M<List<int>> { constructor() : super(); }
        method main() { final Twice x = new Twice(); print(x.f()); print(x is M<List<int>>); print(x.seen.runtimeType); }"#,
        "List<int>/List<int>/base true List<List<int>>",
    );
}

#[test]
fn the_fields_of_mixins_are_initialized_in_their_order() {
    preserves(
        "mixins",
        "abstract class M { field a = print(1); field b = print(2); }
        class Base { field c = print(4); constructor() : super(); }
        class Mixed = Base with M { field own = print(3); constructor() : super(); }
        method main() { new Mixed(); }",
        "1 2 3 4",
    );
}

#[test]
fn a_mixin_may_be_an_application() {
    preserves(
        "mixins",
        "abstract class M<T> { method name() return T; }
        class Outer = Object with Alias<int> { constructor() : super(); }
        class Alias<U> = Object with M<List<U>> { constructor() : super(); }
        method main() { print(new Outer().name()); }",
        "List<int>",
    );
}

#[test]
fn a_mixin_may_come_from_the_platform() {
    preserves(
        "mixins",
        "abstract class Mixed = Object with col::ListBase<int> { constructor() : super(); }
        class Squares extends Mixed {
          constructor() : super();
          get length() -> int return 3;
          operator [](int i) -> int return i * i;
        }
        method main() { print(new Squares().map<int>((int x) -> int => x + 1).join()); }",
        "125",
    );
}

#[test]
fn a_copy_takes_over_the_checks_of_its_stub() {
    preserves(
        "mixins",
        r#"abstract class I<T> { abstract method f(covariant-by-class T x); abstract set v(covariant-by-class T x); }
        abstract class M { field int v = 0; method f(int x) { print(x); } }
        class C = Object with M implements I<int> {
          constructor() : super();
          forwarding-stub method f(covariant-by-class int x) return super.{self::M::f}(x);
          forwarding-stub set v(covariant-by-class int x) return super.{self::M::v} = x;
        }
        method main() {
          final I<Object> i = new C();
          i.f(1);
          try { i.f("text"); } on TypeError catch (TypeError e) { print("method"); }
          try { i.v = "text"; } on TypeError catch (TypeError e) { print("field"); }
        }"#,
        "1 method field",
    );
}

/// The output is the VM's.
#[test]
fn the_stubs_and_forwarders_of_a_mixin_do_not_hide_the_superclass() {
    let source = r#"class Base {
          constructor() : super();
          method f(int x) return "base";
          method g() return "base";
        }
        class Wider extends Base { constructor() : super(); method f(num x, [int y = 7]) return y; }
        class M extends Base {
          forwarding-stub method f(covariant-by-class int x) return super.{self::Base::f}(x);
          no-such-method-forwarder method g() return "forwarder";
        }
        class A = Wider with M { constructor() : super(); }
        method main() { final a = new A(); print(a{dynamic}.f(1.5, 2)); print(a{dynamic}.g()); }"#;
    preserves("mixins", source, "2 base");
}

#[test]
fn a_direct_access_to_a_mixin_finds_its_nearest_application() {
    preserves(
        "mixins",
        r#"class Base {
          constructor() : super();
          method f([int n = 1]) -> String return "base";
        }
        abstract class M extends Base {
          field int x = 0;
          method f([int n = 1]) -> String return "m${n}/${super.f()}";
          operator ==(Object other) -> bool return true;
        }
        class Once = Base with M { constructor() : super(); }
        class Twice = Once with M { constructor() : super(); }
        class Leaf extends Twice {
          field int x = 7;
          constructor() : super();
          method f([int n = 1]) -> String return "leaf";
          operator ==(Object other) -> bool return false;
        }
        method main() {
          final Leaf r = new Leaf();
          print(r.{=self::M::f}()); print(new Once().{=self::M::f}(2));
          print(r.{=self::M::x} = 3); print(r.{=self::M::x}); print(r.x);
          print(r.{=self::M::==}(1));
          final Once once = new Once();
          print(once.{=self::M::f} == once.f);
        }"#,
        "m1/m1/base m2/base 3 3 7 true true",
    );
}

#[test]
fn an_application_that_cannot_be_flattened_faithfully_is_refused() {
    for source in [
        "class A = Object with col::ListBase<int> { constructor() : super(); }
        method main() { new A().{=col::ListBase::toString}(); }",
        "class M { no-such-method-forwarder method f() {} }
        class A = Object with M { constructor() : super(); }
        method main() { new A().{=self::M::f}(); }",
        "class M { late field int x; }
        class A = Object with M { constructor() : super(); get x() -> int return super.x; }",
    ] {
        let result = Pipeline::parse("mixins").unwrap().run(&read(source), platform::program());
        let fault = result.unwrap_err();
        assert!(fault.to_string().contains("is left"), "{fault}");
    }
}

#[test]
fn an_application_may_override_its_mixin_and_reach_it_through_super() {
    preserves(
        "mixins",
        r#"class Base { constructor() : super(); method f() -> String return "base"; }
        abstract class M extends Base {
          field effect = print("mixin");
          field int half = 1;
          method f() -> String return "m/${super.f()}";
        }
        class A = Base with M {
          field effect = print("own");
          constructor() : super() { print(super.f()); }
          get half() -> int return super.half + 10;
          method f() -> String return "a/${(() -> String => super.f())()}";
        }
        class Outer = A with A {
          constructor() : super();
          method f() -> String return "outer/${super.f()}";
        }
        method main() {
          final A a = new A();
          a.half = 2; print(a.half); print(a.f());
          try { a{dynamic}.half = "text"; } catch (e) { print("${e}".endsWith("of 'value'")); }
          print(new Outer().f());
        }"#,
        "mixin own base 12 a/m/base true mixin own mixin own base outer/a/m/a/m/base",
    );
}

#[test]
fn late_variables_are_lazy_and_fail_as_on_the_vm() {
    preserves(
        "late",
        r#"method attempt(() -> dynamic f) { try { print(f()); } catch (e) { print("${e}".replaceAll(" ", "_")); } }
        method main() {
          int runs = 0;
          late int? lazy = (runs = runs + 1) < 2 ? throw "again" : null;
          attempt(() => lazy); attempt(() => lazy); attempt(() => lazy); print(runs);
          late final int once;
          attempt(() => once); attempt(() => once = 1); attempt(() => once = 2);
          for (int i = 0; i < 2; i = i + 1) print(block { late int fresh = i; } => fresh);
        }"#,
        "again null null 2 LateInitializationError:_Local_'once'_has_not_been_initialized. 1 \
         LateInitializationError:_Local_'once'_has_already_been_initialized. 0 1",
    );
}

#[test]
fn an_overridden_late_field_keeps_its_own_state() {
    preserves(
        "late",
        r#"late final field String top = "top";
        class A {
          late field int x = 1;
          static late field int count;
          constructor() : super();
          constructor given() : x = 5, super();
        }
        class B extends A { late field int x = super.x + 1; constructor() : super(); }
        method main() { print(new B().x); print(new A::given().x); print(A::count = 3); print(top); }"#,
        "2 5 3 top",
    );
}

#[test]
fn a_mixin_that_is_applied_twice_has_its_late_field_twice() {
    preserves(
        "late",
        "abstract class M { late field int x = 0; }
        class Once = Object with M { constructor() : super(); }
        class Between extends Once { constructor() : super(); get hidden() -> int return super.x; }
        class Twice = Between with M { constructor() : super(); }
        method main() { final Twice t = new Twice(); t.x = 1; print(t.hidden); }",
        "0",
    );
}

#[test]
fn the_names_that_late_adds_are_unused() {
    preserves(
        "late",
        "field int _#x = 1; late field int x = 2; method main() { print(x + _#x); }",
        "3",
    );
}

#[test]
fn only_accesses_with_one_possible_target_become_direct() {
    let source = r#"class A {
      field int n = 0;
      constructor() : super();
      method same(int x) { print("same"); }
      method overridden() { print("a"); }
    }
    class B extends A { constructor() : super(); method overridden() { print("b"); } }
    class Real { constructor() : super(); method m() {} }
    class Mock implements Real { constructor() : super(); method noSuchMethod(Invocation i) { print("mock"); } }
    method main() {
      final A a = new B();
      a.same(a.n = 1); a.overridden(); a{dynamic}.same(1);
      final Real real = new Mock();
      real.m();
      final A? absent = null;
      print(absent.toString());
    }"#;
    preserves("devirtualize", source, "same b same mock null");
    let result = transformed("devirtualize", source);
    let direct: Vec<_> = result.split("{=").skip(1).filter_map(|it| it.split('}').next()).collect();
    assert_eq!(direct, ["self::A::same", "self::A::n"]);
}

#[test]
fn legacy_code_may_call_a_method_on_null() {
    let source = "class A { constructor() : super(); method m() {} }
    method f(A* a) { a.{self::A::m}(); }";
    assert!(!transformed("devirtualize", source).contains("{="));
}

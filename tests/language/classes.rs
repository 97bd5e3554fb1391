//! Constructors, `super`, mixins and direct access.

claims! {
    initializers_run_downwards_from_the_subclass_and_bodies_upwards: r#"
        class A { field a = say("A field"); constructor(x) { print("A body sees ${this.b}"); } abstract get b(); }
        class B extends A {
          field b = say("B field");
          constructor() : this::named(say("redirect"));
          constructor named(x) : b = say("B initializer"), super(say("super argument")) { print("B body"); return; }
        }
        method main() { print(new B() is B); }"#
        => "redirect | B field | B initializer | super argument | A field | A body sees B initializer | B body | true";

    a_field_that_is_declared_again_has_storage_of_its_own: r#"
        class A { field x = 1; constructor(); }
        class B extends A { field x = 2; constructor() : super(); method both() { super.x = 3; return <dynamic>[super.x, this.x]; } }
        method main() { print(new B().both()); }"#
        => "[3, 2]";

    super_starts_above_the_class_that_holds_the_code: r#"
        class A { constructor(); method m() return "A"; get g() return "a"; set s(x) { print("set ${x}"); } }
        class B extends A {
          constructor() : super();
          method m() return (() => "B${super.m()}")();
          get g() return "b${super.g}";
          set s(x) { super.s = "${x}B"; }
        }
        class C extends B {
          constructor() : super();
          method m() return "C${super.m()}";
          get g() return "c${super.g}";
          set s(x) { super.s = "${x}C"; }
        }
        method main() { print(new C().m()); print(new C().g); new C().s = ""; }"#
        => "CBA | cba | set CB";

    super_in_a_mixin_starts_at_the_previous_application: r#"
        class Base { constructor(); method m() return "Base"; }
        abstract class M<T> extends Base { field List<T> items = <T>[]; method m() return "M<${T}> ${super.m()}"; }
        abstract class N extends Base { method m() return "N ${super.m()}"; }
        class First = Base with N { constructor() : super(); }
        class Second<U> = First with M<List<U>> { constructor() : super(); }
        class Third = Second<int> with N { constructor() : super(); }
        method main() { print(new Third().m()); print(new Third().items.runtimeType); }"#
        => "N M<List<int>> N Base | List<List<int>>";

    direct_access_ignores_overrides: r#"
        class A { field x = 1; constructor(); method m() return "A"; }
        class B extends A { field x = 2; constructor() : super(); method m() return "B"; }
        method main() { final B b = new B(); b.{=A::x} = 3; print(<dynamic>[b.{=A::x}, b.x, b.{=A::m}()]); }"#
        => "[3, 2, A]";

    a_factory_may_return_an_old_object: r#"
        class C<T> {
          static field cache;
          constructor fresh();
          static factory<T>() -> C<T> return C::cache == null ? C::cache = new C::fresh<T>() : C::cache;
        }
        method main() { print(identical(C<int>(), C<num>())); print(C<num>()); }"#
        => "true | Instance of 'C<int>'";
}

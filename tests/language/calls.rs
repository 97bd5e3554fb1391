//! Calls, dynamic calls, `noSuchMethod`, tear-offs and instantiation.

claims! {
    a_converted_closure_shares_its_vector_but_not_a_copy: r#"
        method bump(Vector context, int step) -> int return context[0] = context[0] + step;
        method main() {
          final Vector shared = MakeVector(1);
          shared[0] = 1;
          final Vector copy = CopyVector(shared);
          final (int) -> int f = MakeClosure<(int) -> int>(bump, shared);
          print(<int>[f(2), shared[0], copy[0]]);
        }"#
        => "[3, 3, 1]";

    a_dynamic_call_checks_default_type_arguments_against_their_bounds: r#"
        class Node<T> {}
        method linked<T extends Node<T> = Node<dynamic>>() return T;
        method counted<T extends num>() return T;
        method main() { attempt(() => linked{dynamic}.call()); attempt(() => counted{dynamic}.call()); }"#
        => "type 'Node<dynamic>' is not a subtype of type 'Node<Node<dynamic>>' of 'T' | num";

    missing_arguments_take_the_defaults_of_the_callee: r#"
        class A { constructor(); method f([a = 1]) return a; }
        class B extends A { constructor() : super(); method f([a = 2, b]) return <dynamic>[a, b]; }
        method named({a = "a", required b}) return "${a}${b}";
        method main() { final A a = new B(); print(a.f()); print(named(b: "b")); }"#
        => "[2, null] | ab";

    a_dynamic_call_checks_shape_then_bounds_then_types: r#"
        class C { constructor(); method f<T extends num = num>(T x, {required String s}) return T; }
        method main() {
          final c = new C();
          attempt(() => c{dynamic}.f(1, s: ""));
          attempt(() => c{dynamic}.f("x"));
          attempt(() => c{dynamic}.f(1, s: "", t: 0));
          attempt(() => c{dynamic}.f<int, int>(1, s: ""));
          attempt(() => c{dynamic}.f<String>(1, s: ""));
          attempt(() => c{dynamic}.f<int>(1.5, s: ""));
          attempt(() => c{dynamic}.f(1, s: null));
        }"#
        => "num | no such method | no such method | no such method | \
            type 'String' is not a subtype of type 'num' of 'T' | \
            type 'double' is not a subtype of type 'int' of 'x' | \
            type 'Null' is not a subtype of type 'String' of 's'";

    a_dynamic_assignment_checks_its_value: r#"
        class C { field int n = 0; final field int fixed = 0; constructor(); set s(String text) {} }
        method main() {
          attempt(() => new C(){dynamic}.n = "x");
          attempt(() => new C(){dynamic}.s = 1);
          attempt(() => new C(){dynamic}.fixed = 1);
          attempt(() => 1{dynamic}.+("x"));
        }"#
        => "type 'String' is not a subtype of type 'int' of 'value' | \
            type 'int' is not a subtype of type 'String' of 'text' | no such method | \
            type 'String' is not a subtype of type 'num' of 'other'";

    what_a_getter_gives_can_be_called: r#"
        class Callable { constructor(); method call(x) return "call ${x}"; }
        class C { final field f = new Callable(); final field n = 1; constructor(); get g() return say; }
        method main() {
          attempt(() => new C(){dynamic}.f(1));
          attempt(() => new C(){dynamic}.g(2));
          attempt(() => new C(){dynamic}.n());
          attempt(() => say{dynamic}.call{dynamic}.call(3));
          attempt(() => null{dynamic}.call());
        }"#
        => "call 1 | 2 | 2 | no such method | 3 | 3 | no such method";

    a_failed_lookup_is_described_to_no_such_method: r#"
        class Proxy {
          constructor();
          method real(a) {}
          method noSuchMethod(Invocation i)
            return <dynamic>[i.memberName, i.isMethod, i.isSetter, i.typeArguments, i.positionalArguments, i.namedArguments];
        }
        method main() {
          final p = new Proxy();
          print(p{dynamic}.m<int>(1, n: 2));
          print(p{dynamic}.g);
          print(p{dynamic}.real());
          print(p{dynamic}.s = "right side");
        }"#
        => "[Symbol(\"m\"), true, false, [int], [1], {Symbol(\"n\"): 2}] | [Symbol(\"g\"), false, false, [], [], {}] | \
            [Symbol(\"real\"), true, false, [], [], {}] | right side";

    a_forwarder_passes_its_defaults_to_no_such_method: r#"
        class Mock {
          constructor();
          method noSuchMethod(Invocation i) return i.positionalArguments[0];
          no-such-method-forwarder method f([Object x = 1]) -> int
            return this.noSuchMethod(new _InvocationMirror::_withType(#f, 0, const <Type>[], <dynamic>[x], const <Symbol, dynamic>{}))
              as{TypeError,ForDynamic} int;
        }
        method main() { attempt(new Mock().f); attempt(() => new Mock().f("x")); }"#
        => "1 | type 'String' is not a subtype of type 'int'";

    tear_offs_are_equal_if_method_and_receiver_are_the_same: r#"
        class A { constructor(); method f() {} operator ==(Object other) -> bool return true; }
        class B extends A { constructor() : super(); method f() {} get inherited() return super.f; }
        method main() {
          final B b = new B();
          print(<bool>[b.f == b.f, identical(b.f, b.f), b.f.hashCode == b.f.hashCode, b.f == new B().f]);
          print(<bool>[b.inherited == b.inherited, b.inherited == b.f, identical(say, say), (() {}) == (() {})]);
        }"#
        => "[true, false, true, false] | [true, false, true, false]";

    instantiation_fixes_type_arguments_and_checks_their_bounds: r#"
        method id<T>(T x) -> T return x;
        class C<B> { constructor(); method f<covariant-by-class T extends B>() {} }
        method main() {
          final f = id;
          print((f<int>).runtimeType);
          print(<bool>[(f<int>) == (f<int>), (f<int>) == (f<num>)]);
          attempt(() => (f<int>){dynamic}.call("x"));
          attempt(() => (f<int>){dynamic}.call<int>(1));
          final C<num> c = new C<int>();
          attempt(() => (c.f<double>));
        }"#
        => "(int) => int | [true, false] | type 'String' is not a subtype of type 'int' of 'x' | no such method | \
            type 'double' is not a subtype of type 'int' of 'T'";

    covariant_parameters_and_fields_are_checked_on_entry: r#"
        class Box<T> {
          covariant-by-class field T? content;
          constructor();
          method put(covariant-by-class T x) {}
          method narrow(covariant-by-declaration int n) {}
        }
        method main() {
          final Box<Object> box = new Box<int>();
          attempt(() => box.put("x"));
          attempt(() => box.content = "x");
          attempt(() => (box.narrow)("x"));
          print(box.put.runtimeType);
        }"#
        => "type 'String' is not a subtype of type 'int' of 'x' | \
            type 'String' is not a subtype of type 'int?' of 'value' | \
            type 'String' is not a subtype of type 'int' of 'n' | (Object?) => dynamic";

    function_apply_is_a_dynamic_call: r#"
        method f(int a, {b}) return "${a}${b}";
        method main() {
          attempt(() => Function::apply(f, <dynamic>[1], <Symbol, dynamic>{#b: 2}));
          attempt(() => Function::apply(f, null));
        }"#
        => "12 | no such method";

    a_local_function_can_call_itself_and_is_followed_by_the_next_statement: r#"
        method main() { function factorial(int n) return n == 0 ? 1 : n * factorial(n - 1); print(factorial(5)); }"#
        => "120";

    main_may_take_its_arguments: r#"
        method main(List<String> arguments) { print(arguments); }"#
        => "[]";
}

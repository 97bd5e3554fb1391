//! Operators, literals, constants, records, vectors and deferred loading.

claims! {
    logical_operators_and_conditionals_evaluate_only_what_they_need: r#"
        method main() {
          print(say(false) && say(1));
          print(say(true) || say(2));
          print(!say(true) ? say(3) : say(4));
        }"#
        => "false | false | true | true | true | 4 | 4";

    operands_are_evaluated_from_left_to_right: r#"
        method f(a, {b, c}) {}
        method main() {
          f(say(1), c: say(2), b: say(3));
          <int, int>{say(4): say(5), say(6): say(7)};
          print((say(8), {z: say(9), a: say(10)}));
        }"#
        => "1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | (8, a: 10, z: 9)";

    interpolation_calls_to_string_after_evaluating_all_parts: r#"
        class Loud { constructor(); method toString() -> String return say("toString"); }
        method main() { print("${new Loud()} ${say(1.5)} ${null}"); }"#
        => "1.5 | toString | toString 1.5 null";

    equality_asks_the_left_side_unless_a_side_is_null: r#"
        class Any { constructor(); operator ==(Object other) -> bool return say(true); }
        method main() {
          var nothing = null;
          print(<bool>[new Any() == 1, 1 == new Any(), new Any() == nothing, nothing == nothing, nothing == null]);
        }"#
        => "true | [true, false, false, true, true]";

    a_null_check_throws_a_type_error: r#"
        method main() { print(1!); try { null!; } on TypeError catch (e) { print(e); } }"#
        => "1 | Null check operator used on a null value";

    let_and_block_expressions_scope_their_variables: r#"
        method main() {
          var x = 1;
          print(let final y = x + 1 in block { var z = y * 2; x = z; } => z + y);
          print(x);
        }"#
        => "6 | 4";

    collection_literals_keep_the_first_key_and_the_last_value: r#"
        method main() { print(<num>{1, 2, 1.0}); print(<num, String>{1: "a", 2: "b", 1.0: "c"}); }"#
        => "{1, 2} | {1: c, 2: b}";

    constants_are_canonical_and_unmodifiable: r#"
        class Box<T> { final field T value; const constructor(T value) : value = value; }
        method main() {
          print(identical(const Box<int>{value: 1}, const Box<int>{value: 1}));
          print(identical(const Box<int>{value: 1}, const Box<num>{value: 1}));
          print(identical(const Box<int>{value: 1}, new Box<int>(1)));
          print(identical(const <double>[0.0], const <double>[-0.0]));
          attempt(() => const <int>[1].add(2));
          print(const <int, String>{1: "a"}[1]);
        }"#
        => "true | false | false | false | Unsupported operation: Cannot add to an unmodifiable list | a";

    records_are_equal_by_shape_and_fields: r#"
        method main() {
          final r = (1, {b: "x", a: 2.5});
          print(<dynamic>[r.$1, r.a, r{dynamic}.b]);
          print(<bool>[r == (1, {a: 2.5, b: "x"}), r == (1, 2.5, "x"), r.hashCode == (1, {a: 2.5, b: "x"}).hashCode]);
          attempt(() => r{dynamic}.$2);
          attempt(() => r{dynamic}.$01);
          attempt(() => r{dynamic}.a = 1);
          print(({f: say}){dynamic}.f("called"));
        }"#
        => "[1, 2.5, x] | [true, false, true] | no such method | no such method | no such method | called | called";

    a_records_type_is_that_of_its_fields: r#"
        method main() {
          final (Object, {n: num?}) r = ("a", {n: null});
          print(r.runtimeType);
          print(<bool>[r is (String, {n: int?}), r is (String, {n: int}), r is (String, Null), r is Record]);
        }"#
        => "(String, {Null n}) | [true, false, false, true]";

    an_invalid_expression_throws_without_evaluating_its_operand: r#"
        method main() { print("before"); invalid-expression "It is wrong." in say(1); }"#
        => "before | uncaught: It is wrong.";

    a_deferred_import_is_loaded_in_a_later_turn: r#"
        method main() async {
          final loading = LoadLibrary(lib);
          await null;
          attempt(() => CheckLibraryIsLoaded(lib));
          await loading;
          attempt(() => let final ok = CheckLibraryIsLoaded(lib) in "loaded");
          attempt(() => CheckLibraryIsLoaded(other));
        }"#
        => "no such method | loaded | no such method";
}

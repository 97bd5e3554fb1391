//! Type tests, casts, and types as values.

claims! {
    type_arguments_are_reified_through_superclasses_and_closures: r#"
        class A<T> { constructor(); method test() return (x) => x is T; }
        class B<U> extends A<List<U>?> { constructor() : super(); }
        method listOf<E>() return () => <E?>[];
        method main() {
          final test = new B<num>().test();
          print(<bool>[test(<int>[]), test(null), test(<Object>[]), new B<int>() is A<Iterable<num>?>]);
          print(listOf<int>()().runtimeType);
        }"#
        => "[true, true, false, true] | List<int?>";

    a_failed_cast_throws_a_type_error: r#"
        method main() {
          attempt(() => 1 as num);
          attempt(() => 1 as double);
          attempt(() => <int>[] as{TypeError} List<String>);
          try { null as Object; } on TypeError catch (e, StackTrace s) { print(e); }
        }"#
        => "1 | type 'int' is not a subtype of type 'double' in type cast | \
            type 'List<int>' is not a subtype of type 'List<String>' | \
            type 'Null' is not a subtype of type 'Object' in type cast";

    functions_are_contravariant_in_their_parameters: r#"
        method f(num a, [b]) -> int return 0;
        method g({required int a, int? b}) {}
        method h<T extends num>(T x) -> T return x;
        method main() {
          print(<bool>[f is (int) -> num, f is (Object) -> int, f is () -> int, f is Function]);
          print(<bool>[g is ({required a: int}) -> void, g is ({a: int}) -> void]);
          print(<bool>[h is <S extends num>(S) -> num, h is <S extends int>(S) -> S, h is (num) -> num]);
        }"#
        => "[true, false, false, true] | [true, false] | [true, false, false]";

    future_or_is_a_union: r#"
        method main() {
          final future = asy::Future::value<int>(1);
          print(<bool>[1 is FutureOr<num>, future is FutureOr<num>, null is FutureOr<int>, null is FutureOr<int?>]);
          print(<bool>[<FutureOr<int>>[] is List<Object>, <FutureOr<int?>>[] is List<Object>]);
        }"#
        => "[true, true, false, true] | [true, false]";

    types_are_equal_after_normalization: r#"
        method of<T>() -> Type return T;
        method orNull<T>() -> Type return of<T?>();
        method main() {
          print(<bool>[of<FutureOr<Object>>() == Object, orNull<Never>() == Null, orNull<int?>() == of<int?>(), of<int*>() == int]);
          print(<bool>[of<<A>(A) -> A>() == of<<B>(B) -> B>(), of<dynamic>() == of<void>(), of<dynamic>() == of<Object?>()]);
          print(of<FutureOr<Null>>().hashCode == of<asy::Future<Null>?>().hashCode);
        }"#
        => "[true, true, true, true] | [true, false, false] | true";

    built_in_values_report_their_public_types: r#"
        method of<T>() -> Type return T;
        method main() {
          print(<bool>[1.runtimeType == int, "".runtimeType == String, null.runtimeType == Null, int.runtimeType == Type]);
          print(<bool>[<int>[].runtimeType == of<List<int>>(), const <int>[].runtimeType == <int>[].runtimeType]);
          print(<Type>[<int, int>{}.runtimeType, <int>{}.runtimeType, main.runtimeType]);
        }"#
        => "[true, true, true, true] | [true, true] | [_Map<int, int>, _Set<int>, () => dynamic]";

    types_print_as_on_the_vm: r#"
        method of<T>() { print(T); }
        method main() {
          of<(int, [String?]) ->? void>();
          of<<T extends num, U>(T, {required b: U, a: int}) -> List<T>>();
          of<Map<(int, {n: int})?, FutureOr<int>>>();
        }"#
        => "((int, [String?]) => void)? | <Y0 extends num, Y1>(Y0, {int a, required Y1 b}) => List<Y0> | \
            Map<(int, {int n})?, FutureOr<int>>";

    a_legacy_type_takes_null_in_a_cast_but_not_in_a_test: r#"
        method main() {
          print(<bool>[null is int*, null is Object*, null is Never*, (null as int*) == null]);
          print(<bool>[<int*>[] is List<int>, <int?>[] is List<int*>, <int?>[] is List<int>]);
        }"#
        => "[false, true, true, true] | [true, true, false]";
}

use super::always_prints;

#[test]
fn each_iterator_has_its_own_parameters_and_variables() {
    always_prints(
        r#"method down({int n = 3}) -> Iterable<int> sync* {
          print("start");
          function next() -> int return n = n - 1;
          while (n > 1) yield next();
        }
        method main() {
          final Iterable<int> numbers = down();
          print(numbers.runtimeType);
          for (final int a in numbers) for (final int b in numbers) print("${a}${b}");
        }"#,
        "_SyncStarIterable<int> start start 22 21 start 12 11",
    );
}

#[test]
fn errors_of_a_delegate_are_thrown_at_the_yield_star() {
    always_prints(
        r#"method failing() -> Iterable<int> sync* { yield 1; throw "failed"; }
        method guarded() -> Iterable<int> sync* {
          try { yield* failing(); } catch (e) { print(e); yield* <int>[2]; } finally { yield 3; }
          return;
          yield 4;
        }
        method main() { for (final int x in guarded()) print(x); }"#,
        "1 failed 2 3",
    );
}

#[test]
fn an_iterator_has_no_element_before_its_start_or_after_an_error() {
    always_prints(
        r#"method f() -> Iterable<int?> sync* { yield 1; throw "failed"; }
        method g() -> Iterable<int> sync* {}
        method main() {
          final Iterator<int?> it = f().iterator;
          print(it.current); it.moveNext(); print(it.current);
          try { it.moveNext(); } catch (e) { print(e); }
          print(it.current); print(it.moveNext());
          try { g().iterator.current; } on TypeError catch (e) { print("none"); }
        }"#,
        "null 1 failed null false none",
    );
}

#[test]
fn a_running_generator_refuses_to_be_advanced() {
    always_prints(
        r#"field Iterator<int>? it;
        method f() -> Iterable<int> sync* {
          try { it!.moveNext(); } on StateError catch (e) { yield 1; }
          yield 2;
        }
        method main() { it = f().iterator; while (it!.moveNext()) print(it!.current); }"#,
        "1 2",
    );
}

#[test]
fn a_generator_method_sees_this_super_and_type_arguments() {
    always_prints(
        r#"class _SyncStarIterable { constructor(); get all() -> Iterable<Object> sync* { yield 1; } }
        class B<T> extends _SyncStarIterable {
          constructor() : super();
          get all() -> Iterable<Object> sync* { yield* super.all; yield T; yield this is B<T>; }
        }
        method main() return print(new B<String>().all.join(","));"#,
        "1,String,true",
    );
}

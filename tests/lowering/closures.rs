use super::always_prints;

#[test]
fn closures_share_a_variable_with_each_other_and_their_maker() {
    always_prints(
        r#"method counter(int n, {int step = 2}) {
          function add() -> () -> int return () -> int => n = n + step;
          add()();
          step = 10;
          return <() -> int>[add(), () -> int => n];
        }
        method main() {
          final a = counter(1); final b = counter(100, step: 1);
          print(a[0]()); print(a[1]()); print(b[1]());
        }"#,
        "13 13 101",
    );
}

#[test]
fn closures_in_a_loop_header_capture_the_right_iteration() {
    always_prints(
        r#"method main() {
          final List<() -> int> fs = <() -> int>[];
          function keep(() -> int f) -> int { fs.add(f); return 1; }
          for (int i = 0, int j = keep(() -> int => i); i < keep(() -> int => i + 10) + 2;
               i = i + keep(() -> int => i + 100)) { i = i + j; }
          for (final () -> int f in fs) print(f());
        }"#,
        "1 11 103 13 104 14",
    );
}

#[test]
fn catch_for_in_let_and_late_variables_are_captured() {
    always_prints(
        r#"method main() {
          final List<() -> dynamic> fs = <() -> dynamic>[];
          for (int x in <int>[1, 2]) {
            fs.add(() => x = x * 10);
            fs.add(let final int y = x + 2 in () => y);
            try { throw x + 4; } catch (e) { fs.add(() => e); }
            late int z = x;
            fs.add(() => z = z + 1);
          }
          for (final () -> dynamic f in fs) print(f());
        }"#,
        "10 3 5 11 20 4 6 21",
    );
}

#[test]
fn a_local_function_calls_itself_and_keeps_its_identity() {
    always_prints(
        r#"method make() {
          function f(int n) return n == 0 ? f : f(n - 1);
          print(identical(f, f(3)));
          return f;
        }
        method main() return print(make() == make());"#,
        "true true false",
    );
}

#[test]
fn initializers_and_the_body_share_a_constructor_parameter() {
    always_prints(
        r#"class A<T> {
          field () -> Type type = () -> Type => T;
          final field () -> int next;
          field (() -> int)? read;
          constructor(int n, {int step = 1}) : next = () -> int => n = n + step, super() {
            n = n * 10;
            this.read = () -> int => n;
          }
        }
        method main() {
          final A<String> a = new A<String>(2);
          print((a.next)()); print((a.read!)()); print((a.type)());
        }"#,
        "21 21 String",
    );
}

#[test]
fn super_in_a_closure_means_the_application_that_holds_it() {
    always_prints(
        r#"class A {
          field int x = 0;
          constructor();
          method f<T>({int n = 0}) -> String return "${T}${n}";
        }
        abstract class M extends A {
          method f<T>({int n = 0}) -> String
            return (() -> String => "m${super.x = super.x + 1}${super.f<List<T>>(n: n + 1)}")();
        }
        class B = A with M { constructor() : super(); }
        class C = B with M { constructor() : super(); }
        method main() return print(new C().f<int>());"#,
        "m1m2List<List<int>>2",
    );
}

#[test]
fn a_closure_keeps_its_type_its_defaults_and_its_checks() {
    always_prints(
        r#"class A<T extends num> {
          constructor();
          method make<U extends T>() return <V extends U = U>(V v, [int n = 7]) -> List<U> {
            print("${T},${U},${V},${n},${this is A<T>}");
            return <U>[v];
          };
        }
        method main() {
          final f = new A<num>().make<int>();
          print(f is <V extends int>(V, [int]) -> List<int>);
          print(f is <V extends num>(V, [int]) -> List<int>);
          print(f{dynamic}.call(1).runtimeType);
          try { f{dynamic}.call<double>(1.5); } on TypeError catch (e) { print("bound"); }
          try { f{dynamic}.call(1, "two"); } on TypeError catch (e) { print("argument"); }
          try { f{dynamic}.call(); } on NoSuchMethodError catch (e) { print("arity"); }
        }"#,
        "true false num,int,int,7,true List<int> bound argument arity",
    );
}

#[test]
fn generator_closures_capture_too() {
    always_prints(
        r#"method main() async {
          int total = 0;
          function stream(int n) -> Stream<int> async* { while (n > 0) yield total = total + (n = n - 1); }
          await for (final int x in stream(3)) print(x);
          print(total);
        }"#,
        "2 3 3 3",
    );
}

#[test]
fn a_dynamic_call_holds_a_default_type_argument_to_its_bound() {
    always_prints(
        r#"method make<T>() return <S extends T = dynamic>() => S;
        method main() return print(make<int>(){dynamic}.call());"#,
        "uncaught: type 'dynamic' is not a subtype of type 'int' of 'S'",
    );
}

#[test]
fn a_dynamic_call_with_a_type_argument_ignores_the_default() {
    always_prints(
        r#"method make<T>() return <S extends T = dynamic>() => S;
        method main() return print(make<int>(){dynamic}.call<int>());"#,
        "int",
    );
}

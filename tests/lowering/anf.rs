use super::{always_prints, lowered};
use lockstep::text::{Form, print, read};

#[test]
fn each_operand_gets_a_name() {
    let flat = lowered("method f(x) return f(f(f(x)));", "anf");
    let by_hand = "method f(x) { var #t = f(x); var #t = f(#t); return f(#t); }";
    assert_eq!(print(&flat, Form::Short), print(&read(by_hand).unwrap(), Form::Short));
}

#[test]
fn a_variable_is_read_before_a_later_operand_assigns_it() {
    always_prints(
        r#"method main() {
          int x = 1;
          function bump() -> int return x = x * 10;
          late int y = bump();
          print(<int>[x, x = 2, x, bump(), x, y, x].join(","));
        }"#,
        "1,2,2,20,20,200,200",
    );
}

#[test]
fn only_the_operands_that_were_evaluated_still_are() {
    always_prints(
        r#"method say(x) { print(x); return x; }
        method main() {
          say(say(false) && say(say(1) == 1) || (say(true) ? say(say(2) == 2) : say(say(3))));
          assert(say(say(false)), say(say(4)));
          late var unread = say(say(5));
        }"#,
        "false true 2 true true",
    );
}

#[test]
fn a_loop_header_is_evaluated_on_each_turn() {
    always_prints(
        r#"method say(x) { print(x); return x; }
        method main() {
          int n = 0;
          while (say(n = n + 1) < 2) {}
          do next: { if (n == 2) break next; print("body"); } while (say(n = n + 1) < 4);
          for (int i = say(say(7)), int j = i + say(1); say(i) < j; say(i = i + say(1))) {}
        }"#,
        "1 2 3 body 4 7 7 1 7 1 8 8",
    );
}

#[test]
fn interpolation_converts_after_all_parts_are_evaluated() {
    always_prints(
        r#"method main() {
          final List<int> list = <int>[1];
          print("${list}${list.removeLast()}");
        }"#,
        "[]1",
    );
}

#[test]
fn initializers_keep_their_order() {
    always_prints(
        r#"method say(x) { print(x); return x; }
        field lazy = let final a = say(6) in say(a + 1);
        class A { constructor(a, b, {c = null}) { print("${a}${b}${c}"); } }
        class B extends A {
          field first = say(say(1) + 1);
          field second;
          constructor(int n) : second = say(n = say(3) + n), super(n, say(n = n + 1), c: n);
          constructor other() : this(say(say(0)) + 1);
        }
        method main() { new B::other(); lazy; }"#,
        "0 0 1 2 3 4 5 455 6 7",
    );
}

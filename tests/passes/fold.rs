//! fold.

use crate::{preserves, transformed};

#[test]
fn folded_operations_agree_with_the_machine() {
    let integers = ["0", "-7", "3", "64", "-1", "9223372036854775807", "-9223372036854775808"];
    let doubles = ["0.0", "-0.0", "1.5", "1e308"];
    let mut source = String::from("method main() {");
    for (operands, operators) in [
        (&integers[..], "+ - * ~/ % & | ^ << >> < <= > >= =="),
        (&doubles[..], "+ - * / < <= > >= =="),
    ] {
        for operator in operators.split(' ') {
            for (a, b) in operands.iter().flat_map(|a| operands.iter().map(move |b| (a, b))) {
                source += &format!(
                    r#"try {{ print("${{({a}) {operator} ({b})}}"); }} catch (e) {{ print("throws"); }}"#
                );
            }
        }
    }
    source += "print(1 == 1.0); }";
    preserves("fold", &source, &crate::output(&source));
}

#[test]
fn unreachable_code_is_removed() {
    let source = r#"method main() {
      if (1 + 2 < 3 && dead()) dead(); else print("${6 * 7}");
      while (!true) dead();
      out: { if (null == null) break out; dead(); }
      try { throw 0; dead(); } catch (e) {}
      print(true || dead() ? "live" : dead());
    }
    method dead() {}"#;
    preserves("fold", source, "42 live");
    assert_eq!(transformed("fold", source).matches("dead").count(), 1);
}

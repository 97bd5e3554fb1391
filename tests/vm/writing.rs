//! The VM runs what we write.

use std::process::Command;

use super::command::{Folder, lockstep};
use super::sdk;

fn on_the_vm(file: &str) -> String {
    let output = Command::new(sdk().join("bin/dart")).arg(file).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
#[ignore = "needs a Dart SDK's folder in LOCKSTEP_SDK"]
fn a_program_behaves_the_same_after_text_or_a_pass() {
    let (folder, sdk) = (Folder::new(), sdk().display().to_string());
    let with_sdk = |words: &[&str]| lockstep(&[words, &["--sdk", &sdk]].concat()).gives(0, "");
    let [compiled, from_text, lowered] = ["a.dill", "b.dill", "c.dill"].map(|it| folder.path(it));
    with_sdk(&["print", "tests/binary/fixtures/tour.dart", "--dill", &compiled]);
    let text = folder.file("tour.kernel", with_sdk(&["print", &compiled]).out);
    with_sdk(&["print", &text, "--dill", &from_text]);
    with_sdk(&[
        "transform",
        &compiled,
        "--pass",
        "loops,switch,finally,logical",
        "--dill",
        &lowered,
    ]);

    let expected = on_the_vm(&compiled);
    assert!(expected.contains("[negative, pair 3, square 2, 1]"), "{expected}");
    assert_eq!([from_text, lowered].map(|file| on_the_vm(&file)), [&*expected; 2]);
}

#[test]
#[ignore = "needs a Dart SDK's folder in LOCKSTEP_SDK"]
fn fuzzing_against_the_vm_tells_agreement_from_disagreement() {
    let (folder, sdk) = (Folder::new(), sdk().display().to_string());
    let with_vm = |words: &[&str]| lockstep(&[words, &["--vm", "--sdk", &sdk]].concat());
    let result = with_vm(&["fuzz", "--count", "20", "--out", &folder.path("found"), "--json"]);
    assert_eq!(result.gives(0, "equivalent").json()["changed"], 20);

    let source = "method main() {
      try { assert(<int>{1}.isEmpty); } catch (Object e) { print(e); }
      late final int unset = let int zero = 0 in zero;
      try { for (final int it in <int>[1]) print(unset + it); } finally { print(2); }
      switch (1) { case 1: { print(1); } case 2: { print(2); } }
    }";
    let file = folder.file("unlowered.kernel", source);
    with_vm(&["reduce", &file, "--enable-asserts", "--platform", "embedded"])
        .gives(0, "nothing to reduce");

    // Only the VM runs what a pass makes, so a faulty one stands in for a fault of the machine.
    let source = "method main() { print(1); late int unread = 1 ~/ 0; }";
    let file = folder.file("late.kernel", source);
    let reduced = with_vm(&["reduce", &file, "--pass", "late/eager-initializer"]);
    let reduced = reduced.gives(1, "the VM ends by an uncaught exception");
    assert!(reduced.out.contains("unread") && !reduced.out.contains("print"), "{}", reduced.out);
}

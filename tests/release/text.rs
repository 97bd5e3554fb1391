//! Claims in Kernel text.

use lockstep::binary;
use lockstep::kernel::{Claim, ExprKind, Program};
use lockstep::text::{self, Form};

use super::fixture;

fn read(name: &str) -> Program {
    text::read(&std::fs::read_to_string(fixture(name)).unwrap()).unwrap()
}

/// Each annotation, in the order of the text.
fn annotations(program: &Program) -> Vec<String> {
    let printed = text::print(program, Form::Short).replace("tour::", "self::");
    printed.split("[@").skip(1).map(|it| it.split("] ").next().unwrap().to_owned()).collect()
}

#[test]
fn a_dump_has_the_claims_of_its_binary_or_says_that_it_lacks_them() {
    let whole =
        annotations(&binary::read(&std::fs::read(fixture("tour.aot.dill")).unwrap()).unwrap());
    let dump = read("tour.aot.expect");
    let (found, mut expected) = (annotations(&dump), whole.iter());
    assert!(found.iter().all(|it| expected.any(|other| other == it)));
    let left_out = dump.metadata.iter().filter(|it| it.tag.as_str().contains("inferred"));
    assert_eq!(found.len() + left_out.count(), whole.len());
}

#[test]
fn printed_claims_read_back() {
    let program = read("tour.aot.expect");
    for form in [Form::Full, Form::Short] {
        let printed = text::print(&program, form);
        assert_eq!(text::print(&text::read(&printed).unwrap(), form), printed);
    }
}

/// The names of the accesses in `expression` that have an inferred type, innermost first.
fn annotated(expression: &str) -> (Vec<String>, usize) {
    let mut program = text::read(&format!("method f(a) return {expression};")).unwrap();
    let mut names = Vec::new();
    program.rewrite_exprs(|expr| {
        if let ExprKind::Claimed { claims, operand } = &expr.kind
            && let ExprKind::Get { selector, .. } | ExprKind::Invoke { selector, .. } =
                &operand.kind
            && claims.iter().any(|it| matches!(it, Claim::Value(_)))
        {
            names.push(selector.name.to_string());
        }
        expr
    });
    (names, program.metadata.len())
}

#[test]
fn a_claim_that_could_be_about_either_of_two_calls_is_left_out() {
    let [int, skip] =
        ["int", "!? (skip check)"].map(|it| format!("[@vm.inferred-type.metadata={it}]"));
    let direct = "[@vm.direct-call.metadata=self::C.x]";
    let cases = [
        (format!("{int} a.x.y"), vec![], 1),
        (format!("{int} {int} a.x.y"), vec!["x", "y"], 0),
        (format!("{int} {direct} a.x.y"), vec!["y"], 0),
        (format!("{direct} {int} a.x.y"), vec!["x"], 0),
        (format!("{skip} a.x().y"), vec!["x"], 0),
        (format!("Claimed({int} a.x.y)"), vec!["y"], 0),
    ];
    for (expression, names, left_out) in cases {
        let found = annotated(&expression);
        assert!(found.0 == names && found.1 == left_out, "{expression}: {found:?}");
    }
}

#[test]
fn damaged_claims_are_not_understood_and_do_no_harm() {
    for payload in ["", "?", "::", "x::", "int (value: \")", "! (closure x in)", "(,)->r<", "é::é<"]
    {
        for tag in ["inferred-type", "direct-call", "unboxing-info"] {
            let source = format!("method f(a) return [@vm.{tag}.metadata={payload}] a.x;");
            assert!(text::read(&source).ok().is_none_or(|it| it.metadata.len() == 1), "{source}");
        }
    }
}

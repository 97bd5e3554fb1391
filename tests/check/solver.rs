//! Proofs for all integers, and what happens when there is no solver to give one.

use lockstep::check::{Options, Report, Scope, Verdict};

use super::{report_with, versions};

fn report_by(solver: &[&str], source: &str) -> Report {
    let ([before, after], mut options) = (versions(source), Options::default());
    options.solver = Some(solver.iter().map(|&word| word.into()).collect());
    report_with(&before, &after, &options)
}

const MASK: &str = "method f(int x) -> int return «x % 8¦x & 7»;";

#[test]
#[ignore = "needs z3"]
fn rewrites_that_hold_for_all_integers_are_exhaustive() {
    for source in [
        MASK,
        "method f(int x) -> int return «x * 2¦x << 1»;",
        "method f(int x) -> bool return «x.isEven¦(x & 1) == 0»;",
        "method f(int x) -> int return «-x¦~x + 1»;",
        "method f(int a, int b) -> int return «a > b ? a : b¦b < a ? a : b»;",
        "method f(int a, int? b, bool c) -> int return «c ? a + (b == null ? 0 : b) : a¦b == null || !c ? a : b + a»;",
        "method f(int x) -> int return «x ~/ 4¦x < 0 ? (x + 3) >> 2 : x >> 2»;",
        "method f(int x) -> void { if (x < 0) throw new ArgumentError(\"${x}\"); print(«x ~/ 2¦x >> 1»); }",
        "method f(int x) -> int { int n = 0; «for (int i = 0; i < (x & 3); i = i + 1) n = n + 2;¦n = 2 * (x & 3);» return n; }",
    ] {
        let report = report_by(&["z3"], source);
        assert_eq!(
            report.scope(),
            Some(Scope::Exhaustive),
            "{source}: {report} {:?}",
            report.entries[0].bounds
        );
    }
}

#[test]
#[ignore = "needs z3"]
fn a_rewrite_that_is_wrong_for_one_integer_is_different() {
    // Multiplying by an odd number and folding the halves are one to one, so one value has this hash.
    let hash = "(x * 6364136223846793005) ^ ((x * 6364136223846793005) >>> 32)";
    let product = 0x1234_5678_9ABC_DEF1_i64.wrapping_mul(6364136223846793005);
    let wanted = product ^ (product as u64 >> 32) as i64;
    let report = report_by(
        &["z3"],
        &format!("method f(int x) -> int return «¦({hash}) == {wanted} ? 0 : »x;"),
    );
    assert_eq!(report.witness().unwrap().calls, [format!("f({});", 0x1234_5678_9ABC_DEF1_i64)]);
}

#[test]
#[ignore = "needs z3"]
fn what_the_solver_cannot_follow_is_no_proof() {
    for (source, bound) in [
        ("method f(int x) -> bool return «x / 2 > 1e300¦false»;", "cannot follow"),
        ("method f(int n) -> int { int i = 0; while (i < n) i = «i + 1¦1 + i»; return i; }", "too"),
        ("method f(int x, String s) -> int return «x % 8¦x & 7»;", "samples"),
        ("method f<T>(int x) -> int return «x % 8¦x & 7»;", "type arguments"),
    ] {
        let report = report_by(&["z3"], source);
        assert_eq!(report.scope(), Some(Scope::Bounded), "{source}: {report}");
        assert!(
            report.entries[0].bounds.iter().any(|it| it.contains(bound)),
            "{:?}",
            report.entries[0].bounds
        );
    }
}

#[test]
#[cfg(unix)]
fn a_solver_that_is_missing_or_fails_is_a_named_bound() {
    let answering = |answer| ["sh", "-c", answer];
    for (solver, bound) in [
        (&["no-such-solver"][..], "the solver `no-such-solver` was not found"),
        (&["true"], "the solver `true` stopped without an answer"),
        (&answering("yes pardon"), "the solver `sh` answered \"pardon\""),
        (&answering("yes unknown"), "the solver gave up"),
        (
            &answering("echo sat; yes '((x0 #x0000000000000001))'"),
            "the solver `sh` gave a wrong model",
        ),
    ] {
        let report = report_by(solver, MASK);
        assert_eq!((report.verdict(), report.scope()), (Verdict::Equivalent, Some(Scope::Bounded)));
        assert!(
            report.entries[0].bounds.iter().any(|it| it.starts_with(bound)),
            "{:?}",
            report.entries[0].bounds
        );
    }
}

#[test]
fn the_same_computation_needs_no_solver_for_a_proof() {
    let report = report_by(
        &["no-such-solver"],
        "method f(int a, int b) -> int { «return a + b;¦final int s = b + a; return s;» }",
    );
    assert_eq!(report.scope(), Some(Scope::Exhaustive));
}

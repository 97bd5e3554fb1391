//! Queries in SMT-LIB.

use std::fmt::Write;

use super::query::Query;
use crate::machine::Operator::{self, *};
use crate::machine::symbolic::{Term, TermId, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Logic {
    /// Says everything.
    BitVectors,
    /// Says only linear arithmetic, but settles at once a division by a constant, which can take
    /// minutes on bits.
    Integers,
}

/// The declarations and assertions, if `logic` can say them. Input `n` is called `xn`.
pub(super) fn script(query: &Query, logic: Logic) -> Option<String> {
    let (name, sort) = match logic {
        Logic::BitVectors => ("QF_BV", "(_ BitVec 64)"),
        Logic::Integers => ("ALL", "Int"),
    };
    let writer = Writer { query, logic };
    let mut script = format!("(set-logic {name})\n");
    for input in query.inputs() {
        writeln!(script, "(declare-const x{input} {sort})").ok()?;
        if logic == Logic::Integers {
            let [least, most] = [i64::MIN, i64::MAX].map(|it| writer.number(it));
            writeln!(script, "(assert (<= {least} x{input} {most}))").ok()?;
        }
    }
    // z3 expands a `define-fun` anew at each use, which is quadratic.
    script.push_str("(assert\n");
    for (index, &term) in query.terms.iter().enumerate() {
        writeln!(script, "(let ((t{index} {}))", writer.term(term)?).ok()?;
    }
    script.push_str("(and true");
    for fact in &query.facts {
        let value = match query.terms[fact.term.0].is_boolean() {
            true => (fact.value != 0).to_string(),
            false => writer.number(fact.value),
        };
        let relation = if fact.is_equal { "=" } else { "distinct" };
        write!(script, " ({relation} t{} {value})", fact.term.0).ok()?;
    }
    Some(script + &")".repeat(query.terms.len() + 2) + "\n")
}

/// Whether [`Logic::Integers`] is worth a try.
pub(super) fn divides(query: &Query) -> bool {
    query.terms.iter().any(|term| matches!(term, Term::Binary(TruncatingDivide | Modulo, ..)))
}

/// The number in an answer to `(get-value (x))`.
pub(super) fn value_in(answer: &str) -> Option<i64> {
    let words = answer.split(|it: char| it.is_whitespace() || "()".contains(it));
    let bits = |digits, radix| u64::from_str_radix(digits, radix).ok().map(|bits| bits as i64);
    match Vec::from_iter(words.filter(|word| !word.is_empty()))[..] {
        [_, "-", digits] => format!("-{digits}").parse().ok(),
        [_, "_", number, "64"] => bits(number.strip_prefix("bv")?, 10),
        [_, number] => match number.split_at_checked(2) {
            Some(("#x", digits)) => bits(digits, 16),
            Some(("#b", digits)) => bits(digits, 2),
            _ => number.parse().ok(),
        },
        _ => None,
    }
}

struct Writer<'q> {
    query: &'q Query,
    logic: Logic,
}

impl Writer<'_> {
    fn number(&self, value: i64) -> String {
        match self.logic {
            Logic::BitVectors => format!("#x{value:016x}"),
            Logic::Integers if value < 0 => format!("(- {})", value.unsigned_abs()),
            Logic::Integers => value.to_string(),
        }
    }

    fn term(&self, term: Term) -> Option<String> {
        Some(match term {
            Term::Input(index) => format!("x{index}"),
            Term::Constant(value) => self.number(value),
            Term::Unary(Unary::Not, TermId(operand)) => format!("(not t{operand})"),
            Term::Unary(Unary::BitLength, operand) => {
                self.count_outside(operand, 0, (0..63).map(|bits| [-1 << bits, (1 << bits) - 1]))
            }
            Term::Unary(Unary::DecimalLength, operand) => {
                let nines = |digits| 10i64.checked_pow(digits).map_or(i64::MAX, |it| it - 1);
                self.count_outside(operand, 1, (1..=19).map(|it| [-nines(it - 1), nines(it)]))
            }
            Term::Binary(Equals, TermId(left), TermId(right)) => format!("(= t{left} t{right})"),
            Term::Binary(operator, left, right) => match self.logic {
                Logic::BitVectors => self.on_bits(operator, left, right)?,
                Logic::Integers => self.on_integers(operator, left, right)?,
            },
        })
    }

    /// `least`, and one more for each of the widening `ranges` that `operand` is outside.
    fn count_outside(
        &self,
        TermId(operand): TermId,
        least: i64,
        ranges: impl Iterator<Item = [i64; 2]>,
    ) -> String {
        let at_most = if self.logic == Logic::Integers { "<=" } else { "bvsle" };
        let cases = Vec::from_iter(ranges.zip(least..).map(|([low, high], count)| {
            let [low, high, count] = [low, high, count].map(|it| self.number(it));
            format!(
                "(ite (and ({at_most} {low} t{operand}) ({at_most} t{operand} {high})) {count} "
            )
        }));
        cases.concat() + &self.number(least + cases.len() as i64) + &")".repeat(cases.len())
    }

    fn on_bits(&self, operator: Operator, TermId(a): TermId, TermId(b): TermId) -> Option<String> {
        let function = match operator {
            Add => "bvadd",
            Subtract => "bvsub",
            Multiply => "bvmul",
            TruncatingDivide => "bvsdiv",
            Less => "bvslt",
            And => "bvand",
            Or => "bvor",
            Xor => "bvxor",
            ShiftLeft => "bvshl",
            ShiftRight => "bvashr",
            ShiftRightUnsigned => "bvlshr",
            // Dart's is never negative.
            Modulo => {
                let zero = self.number(0);
                return Some(format!(
                    "(let ((r (bvsrem t{a} t{b}))) \
                     (ite (bvslt r {zero}) (ite (bvslt t{b} {zero}) (bvsub r t{b}) (bvadd r t{b})) r))"
                ));
            }
            _ => return None,
        };
        Some(format!("({function} t{a} t{b})"))
    }

    fn on_integers(&self, operator: Operator, left: TermId, right: TermId) -> Option<String> {
        const WORD: u128 = 1 << 64;
        let constant = |id: TermId| match self.query.terms[id.0] {
            Term::Constant(value) => Some(value),
            _ => None,
        };
        let commutes = matches!(operator, Multiply | And | Xor) && constant(left).is_some();
        let (TermId(a), TermId(b)) = if commutes { (right, left) } else { (left, right) };
        let wrapped = |sum: String| format!("(- (mod (+ {sum} {0}) {WORD}) {0})", WORD / 2);
        let power = |bits: i64| 1u128 << bits.min(64);
        Some(match (operator, constant(TermId(b))) {
            (Less, _) => format!("(< t{a} t{b})"),
            (Add, _) => wrapped(format!("(+ t{a} t{b})")),
            (Subtract, _) => wrapped(format!("(- t{a} t{b})")),
            (Multiply, Some(_)) => wrapped(format!("(* t{b} t{a})")),
            (TruncatingDivide, Some(-1)) => wrapped(format!("(- t{a})")),
            (TruncatingDivide, Some(divisor)) if divisor != 0 => {
                format!("(ite (< t{a} 0) (- (div (- t{a}) t{b})) (div t{a} t{b}))")
            }
            (Modulo, Some(divisor)) if divisor != 0 => format!("(mod t{a} t{b})"),
            (Xor, Some(-1)) => format!("(- (- t{a}) 1)"),
            (And, Some(mask @ 0..)) if (mask as u64 + 1).is_power_of_two() => {
                format!("(mod t{a} {})", mask as u64 + 1)
            }
            (ShiftLeft, Some(bits @ 0..)) => wrapped(format!("(* {} t{a})", power(bits))),
            (ShiftRight, Some(bits @ 0..)) => format!("(div t{a} {})", power(bits)),
            (ShiftRightUnsigned, Some(bits @ 1..)) => {
                format!("(div (mod t{a} {WORD}) {})", power(bits))
            }
            _ => return None,
        })
    }
}

#[test]
fn values_are_read_in_every_notation() {
    let minus_two = format!("((x0 #b{}0))", "1".repeat(63));
    for answer in ["((x0 #xfffffffffffffffe))", "((x0 (- 2)))", &minus_two] {
        assert_eq!(value_in(answer), Some(-2), "{answer}");
    }
    assert_eq!(value_in("((x1 (_ bv7 64)))"), Some(7));
    assert_eq!(value_in("((x1 7))"), Some(7));
    assert_eq!(value_in("(error \"no model\")"), None);
}

#[test]
#[ignore = "needs z3"]
fn both_logics_compute_as_the_machine_does() {
    use super::process::{Process, Reply};
    use super::query::Fact;
    const EDGES: [i64; 10] = [0, 1, -1, 7, -8, 63, 64, 1 << 40, i64::MAX, i64::MIN];
    let binary = [
        Add,
        Subtract,
        Multiply,
        TruncatingDivide,
        Modulo,
        And,
        Or,
        Xor,
        ShiftLeft,
        ShiftRight,
        ShiftRightUnsigned,
        Less,
        Equals,
    ];
    let mut solver = Process::start(&["z3".into()]).unwrap();
    for left in EDGES {
        for right in EDGES {
            let (input, constant) = (TermId(0), TermId(1));
            let is_defined = |operator: &Operator| match operator {
                TruncatingDivide | Modulo => right != 0,
                ShiftLeft | ShiftRight | ShiftRightUnsigned => right >= 0,
                _ => true,
            };
            let unary = [Unary::BitLength, Unary::DecimalLength].map(|it| Term::Unary(it, input));
            let results =
                binary.into_iter().filter(is_defined).map(|it| Term::Binary(it, input, constant));
            for logic in [Logic::BitVectors, Logic::Integers] {
                let mut query =
                    Query { terms: vec![Term::Input(0), Term::Constant(right)], facts: Vec::new() };
                for term in results.clone().chain(unary) {
                    let can_say = Writer { query: &query, logic }.term(term).is_some();
                    query.terms.extend(can_say.then_some(term));
                }
                let facts = query.evaluate(&[left]).into_iter().enumerate();
                query.facts = facts
                    .map(|(term, value)| Fact { term: TermId(term), value, is_equal: true })
                    .collect();
                let (reply, _) = solver.solve(&query, logic, &[0], 50_000_000).unwrap();
                assert_eq!(reply, Reply::Model(vec![left]), "{left} and {right} in {logic:?}");
            }
        }
    }
}

//! Which expression a claim is about. In `[@…] a.b().c()` both calls start where it stands, and the
//! SDK writes their claims in a row, outermost first. One that could be of either is left out.

use crate::kernel::{Claim, Dispatch, Expr, ExprKind, Symbol};

/// An expression of a kind that the SDK makes claims about.
struct Candidate {
    /// How many first operands down it is.
    depth: usize,
    /// The name that it looks up in a receiver.
    name: Option<Symbol>,
    has_checks: bool,
    is_static: bool,
}

/// For each claim, how many first operands down from `expr` it belongs, if that is certain.
pub(super) fn depths(expr: &mut Expr, claims: &[&Claim], is_dump: bool) -> Vec<Option<usize>> {
    let (start, mut next, mut depth) = (expr.position, Some(expr), 0);
    let mut candidates = Vec::new();
    while let Some(expr) = next {
        let candidate = Candidate::of(expr, depth, is_dump);
        let operand = first_operand(expr);
        // What is in parentheses has its claims inside them.
        let is_grouped = operand.as_ref().is_some_and(|it| it.position != start);
        candidates.extend(candidate.filter(|_| !is_grouped));
        (next, depth) = (operand.filter(|_| !is_grouped), depth + 1);
    }
    let outermost = greedily(claims.iter().copied(), &candidates, |own, last| own > last);
    candidates.reverse();
    let innermost = greedily(claims.iter().copied().rev(), &candidates, |own, last| own < last);
    if let (Some(outermost), Some(innermost)) = (outermost, innermost) {
        let both = outermost.into_iter().zip(innermost.into_iter().rev());
        return both.map(|(outer, inner)| (outer == inner).then_some(outer)).collect();
    }
    // A claim that fits nothing is false, if there is only one thing that it can be about. But the
    // comparison in `await a == b` is not read as the SDK means it.
    let is_comparison = |claim: &&Claim| matches!(claim, Claim::DirectCall { target, .. } if target.member.name == "==".into());
    let only = match &candidates[..] {
        _ if claims.iter().any(is_comparison) => None,
        [only] => Some(only.depth),
        [] if depth == 1 => Some(0),
        _ => None,
    };
    vec![only; claims.len()]
}

/// Gives each claim the first candidate that is left to it. Those of one expression have different
/// tags, in the order that `follows` says.
fn greedily<'c>(
    claims: impl Iterator<Item = &'c Claim>,
    mut candidates: &[Candidate],
    follows: fn(&str, &str) -> bool,
) -> Option<Vec<usize>> {
    let mut last = None;
    let place = |claim: &Claim| {
        let skipped =
            usize::from(last.replace(claim.tag()).is_some_and(|it| !follows(claim.tag(), it)));
        let index = skipped + candidates[skipped..].iter().position(|it| it.fits(claim))?;
        candidates = &candidates[index..];
        Some(candidates[0].depth)
    };
    claims.map(place).collect()
}

pub(super) fn attach(expr: &mut Expr, depth: usize, claims: Vec<Claim>) {
    if let Some(target) = (0..depth).try_fold(expr, |expr, _| first_operand(expr)) {
        *target = target.take().claimed(claims);
    }
}

impl Candidate {
    fn of(expr: &Expr, depth: usize, is_dump: bool) -> Option<Candidate> {
        use ExprKind::*;
        let plain = Candidate { depth, name: None, has_checks: false, is_static: false };
        Some(match &expr.kind {
            // A record's field.
            Get { selector, .. } if is_dump && selector.dispatch == Dispatch::Interface(None) => {
                return None;
            }
            Get { selector, .. } => Candidate { name: Some(selector.name.text), ..plain },
            Set { selector, .. } | Invoke { selector, .. } | Equals { selector, .. } => {
                Candidate { name: Some(selector.name.text), has_checks: true, ..plain }
            }
            Call { .. } => Candidate { name: Some("call".into()), ..plain },
            SuperGet(_) | SuperSet { .. } | SuperInvoke { .. } => plain,
            StaticGet(_) | StaticSet { .. } | StaticInvoke { .. } => {
                Candidate { is_static: true, ..plain }
            }
            _ => return None,
        })
    }

    fn fits(&self, claim: &Claim) -> bool {
        match claim {
            Claim::DirectCall { target, .. } if target.closure.is_some() => {
                self.name == Some("call".into())
            }
            Claim::DirectCall { target, .. } => self.name == Some(target.member.name.text),
            Claim::Value(inferred) => {
                (self.has_checks || !inferred.skips_check)
                    && !(self.is_static && inferred.is_receiver_not_int)
            }
            _ => true,
        }
    }
}

/// The operand that the text of `expr` starts with.
fn first_operand(expr: &mut Expr) -> Option<&mut Expr> {
    use ExprKind::*;
    match &mut expr.kind {
        Get { receiver: first, .. }
        | Set { receiver: first, .. }
        | Invoke { receiver: first, .. }
        | Call { callee: first, .. }
        | Equals { left: first, .. }
        | Logical { left: first, .. }
        | Conditional { condition: first, .. }
        | Is { operand: first, .. }
        | As { operand: first, .. }
        | Instantiation { function: first, .. }
        | IsNull(first)
        | NullCheck(first) => Some(first),
        _ => None,
    }
}

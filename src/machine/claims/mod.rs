//! Claims: what a back end takes on trust, and a run can refute. `load/claims.rs` makes their code,
//! and `rules/claims/` tests it. They are no part of the semantics, and so have no rules.

mod code;

use std::fmt;

pub(super) use code::{ClaimCode, Claims, FunctionClaims, Statement, Test};

/// What a claim says.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, strum::Display)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum ClaimKind {
    /// A call runs this member or closure.
    DirectCall,
    /// A value has exactly this class, or is an `int`.
    Class,
    Constant,
    NonNull,
    /// A value is this closure.
    Closure,
    ReceiverNotInt,
    /// A covariance check cannot fail.
    SkipCheck,
    /// A member or a call never runs.
    Unreachable,
    /// No run needs code that the compiler has removed.
    RemovedCode,
    /// A value is an `int`, a `double` or a record of this shape, and needs no box.
    Unboxing,
    /// The flag on a call: its covariance checks cannot fail.
    Invariant,
    /// The flag on a call: its index is in range.
    BoundsSafe,
    /// A receiver has the class of the interface target among its supertypes.
    InterfaceTarget,
    /// A record has a named field where the type that a read names has it.
    RecordShape,
    /// A switch case, other than the last, does not get to its end.
    CaseEnd,
}

/// A claim that a run has shown to be false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Refutation {
    pub kind: ClaimKind,
    /// As Kernel text has it.
    pub annotation: String,
    /// What refutes it, in words: `the value null`, `the receiver, a Seller`.
    pub value: String,
    /// The member that makes the claim, which may be of the platform.
    pub member: String,
}

/// As the rest of a sentence about the program.
impl fmt::Display for Refutation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Refutation { kind, annotation, value, member } = self;
        match kind {
            ClaimKind::RemovedCode => {
                write!(f, "reaches code that the compiler removed from {member}")
            }
            ClaimKind::CaseEnd => {
                write!(f, "gets to the end of a switch case that is not the last, in {member}")
            }
            _ => write!(f, "refutes the {kind} claim {annotation} in {member}, with {value}"),
        }
    }
}

/// The claims that runs have tested: the program's, and the platform's.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tested([Vec<Option<ClaimKind>>; 2]);

impl Tested {
    #[inline]
    pub(super) fn insert(&mut self, claim: &ClaimCode) {
        let Some(number) = claim.number.map(|it| it as usize) else { return };
        let kinds = &mut self.0[usize::from(claim.is_platform)];
        if kinds.len() <= number {
            kinds.resize(number + 1, None);
        }
        kinds[number] = Some(claim.kind);
    }

    pub fn add(&mut self, other: &Tested) {
        for (own, theirs) in self.0.iter_mut().zip(&other.0) {
            own.resize(own.len().max(theirs.len()), None);
            own.iter_mut().zip(theirs).for_each(|(own, theirs)| *own = own.or(*theirs));
        }
    }

    pub fn of_program(&self) -> impl Iterator<Item = ClaimKind> {
        self.0[0].iter().flatten().copied()
    }

    pub fn of_platform(&self) -> impl Iterator<Item = ClaimKind> {
        self.0[1].iter().flatten().copied()
    }
}

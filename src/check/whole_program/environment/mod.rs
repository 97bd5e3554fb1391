//! Constants such as `dart.vm.product`, which a release build may be compiled with other values of.
//!
//! No file says which values it was given. But where the original uses such a constant, the other
//! program has a constant from the same place in the source, or has kept one branch of a test of it.
//! The original is given the value that this shows.

mod source;

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::{
    Constant, Expr, ExprKind, LogicalOperator, MemberRef, Modifier, Position, Program, Rewriter,
    Sources, Stmt, StmtKind, Visitor,
};
use source::Dependents;

/// What the transformed program shows of each use of a name, in a member of the original.
#[derive(Default)]
pub(super) struct Environment(Vec<(MemberRef, String, Sign)>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sign {
    Same,
    Other,
    Neither,
}

impl Environment {
    /// `before`, with the values that `after` was compiled with.
    pub fn adopted_by<'p>(before: &'p Program, after: &Program) -> (Cow<'p, Program>, Environment) {
        let dependents = Dependents::in_sources(&before.sources);
        if dependents.is_empty() || after.sources.files().is_empty() {
            return (Cow::Borrowed(before), Environment::default());
        }
        let mut kept = Kept {
            sources: &after.sources,
            uris: counterparts(&before.sources, &after.sources),
            places: FxHashMap::default(),
        };
        after.walk(&mut kept);
        let (mut adopted, mut environment) = (before.clone(), Environment::default());
        let mut references = before.members().map(|(reference, _)| reference);
        for library in &mut adopted.libraries {
            let in_classes = library.classes.iter_mut().flat_map(|class| &mut class.members);
            for (code, member) in in_classes.chain(&mut library.members).zip(&mut references) {
                // The uses of a constant hold its value.
                if code.function().is_some() || !code.modifiers.has(Modifier::Const) {
                    let (sources, environment) = (&before.sources, &mut environment);
                    Adoption { dependents: &dependents, sources, kept: &kept, environment, member }
                        .member(code);
                }
            }
        }
        (Cow::Owned(adopted), environment)
    }

    /// The names with other values, if the original has run these members. In code that does not
    /// run, a branch may be gone for any reason.
    pub fn differing(&self, run: &FxHashSet<MemberRef>) -> BTreeSet<String> {
        self.names(run, Sign::Other)
    }

    /// The names that may still explain a difference.
    pub fn doubtful(&self, run: &FxHashSet<MemberRef>) -> Vec<String> {
        let (same, other) = (self.names(run, Sign::Same), self.differing(run));
        let unsettled = self.names(run, Sign::Neither).into_iter();
        unsettled.filter(|name| other.contains(name) || !same.contains(name)).collect()
    }

    fn names(&self, run: &FxHashSet<MemberRef>, sign: Sign) -> BTreeSet<String> {
        let uses = self.0.iter().filter(|it| it.2 == sign && run.contains(&it.0));
        uses.map(|it| it.1.clone()).collect()
    }
}

/// A file's URI and a position in it.
type Place<'s> = (&'s str, Position);

fn place_in(sources: &Sources, position: Position) -> Option<Place<'_>> {
    sources.locate(position).map(|(file, at)| (&*file.uri, at))
}

/// The URI that each of the original's files has in `after`, which may have been built elsewhere.
fn counterparts<'s>(before: &'s Sources, after: &'s Sources) -> FxHashMap<&'s str, &'s str> {
    let nearest = |uri: &'s str| {
        let shared = |other: &&str| {
            uri.rsplit('/').zip(other.rsplit('/')).take_while(|it| it.0 == it.1).count()
        };
        let uris = after.files().iter().map(|file| &*file.uri);
        Some((uri, uris.max_by_key(shared).filter(|it| shared(it) > 0)?))
    };
    before.files().iter().filter_map(|file| nearest(&file.uri)).collect()
}

/// Where the expressions of the transformed program are from, and the constants among them.
struct Kept<'s> {
    sources: &'s Sources,
    uris: FxHashMap<&'s str, &'s str>,
    places: FxHashMap<Place<'s>, Vec<Constant>>,
}

impl Visitor for Kept<'_> {
    fn expr(&mut self, expr: &Expr) {
        if let Some(place) = place_in(self.sources, expr.position) {
            let constants = self.places.entry(place).or_default();
            if let ExprKind::Constant(constant) = &expr.kind {
                constants.push(constant.clone());
            }
        }
        expr.walk(self);
    }
}

/// What has become of a branch.
#[derive(Clone, Copy, Default)]
struct Fate {
    is_kept: bool,
    /// It has a call or an assignment, which no pass drops while it can run.
    has_effects: bool,
}

struct Adoption<'a> {
    dependents: &'a Dependents<'a>,
    sources: &'a Sources,
    kept: &'a Kept<'a>,
    environment: &'a mut Environment,
    member: MemberRef,
}

impl<'a> Adoption<'a> {
    fn kept_at(&self, position: Position) -> Option<&'a [Constant]> {
        let (uri, position) = place_in(self.sources, position)?;
        self.kept.places.get(&(*self.kept.uris.get(uri)?, position)).map(Vec::as_slice)
    }

    fn fate(&self, walk: impl FnOnce(&mut Branch<'_, 'a>)) -> Fate {
        let mut branch = Branch { adoption: self, fate: Fate::default() };
        walk(&mut branch);
        branch.fate
    }

    /// Goes into `condition`, which chooses between these branches if it is true and if it is false.
    fn condition(&mut self, mut condition: &mut Expr, mut branches: [Fate; 2]) {
        while let ExprKind::Not(_) = condition.kind {
            let ExprKind::Not(operand) = &mut condition.kind else { return };
            condition = operand;
            branches.reverse();
        }
        let position = condition.position;
        let key = self
            .dependents
            .key_at(position)
            .filter(|_| !self.dependents.is_ambiguous(position))
            .filter(|_| self.kept_at(position).is_none_or(<[_]>::is_empty));
        if let (ExprKind::Constant(Constant::Bool(value)), Some(key)) = (&mut condition.kind, key) {
            let [taken, other] = if *value { branches } else { [branches[1], branches[0]] };
            match (taken.is_kept, other.is_kept) {
                (true, false) => return self.note(key, Sign::Same),
                (false, false) if other.has_effects && !taken.has_effects => {
                    return self.note(key, Sign::Same);
                }
                (false, is_kept) if is_kept || taken.has_effects && !other.has_effects => {
                    *value = !*value;
                    return self.note(key, Sign::Other);
                }
                _ => {}
            }
        }
        self.expr(condition);
    }

    fn constant(&mut self, constant: &mut Constant, position: Position) {
        let Some(near) = self.dependents.key_near(position) else { return };
        let is_plain = !matches!(constant, Constant::Composite(_));
        match (self.kept_at(position).unwrap_or_default(), self.dependents.key_at(position)) {
            (kept, key) if kept.contains(constant) => {
                key.into_iter().for_each(|it| self.note(it, Sign::Same))
            }
            _ if self.dependents.is_ambiguous(position) => self.note(near, Sign::Neither),
            ([kept, ..], Some(key)) if is_plain && !matches!(kept, Constant::Composite(_)) => {
                *constant = kept.clone();
                self.note(key, Sign::Other);
            }
            // A plain constant elsewhere on the line is a literal, unless it interpolates.
            (_, None) if is_plain && !matches!(constant, Constant::String(_)) => {}
            (_, key) => self.note(key.unwrap_or(near), Sign::Neither),
        }
    }

    fn note(&mut self, key: &str, sign: Sign) {
        self.environment.0.push((self.member, key.into(), sign));
    }
}

impl Rewriter for Adoption<'_> {
    fn stmt(&mut self, stmt: &mut Stmt) {
        match &mut stmt.kind {
            StmtKind::If { condition, then, otherwise }
                if self.dependents.key_near(condition.position).is_some() =>
            {
                let branches = [Some(&**then), otherwise.as_deref()];
                let fates =
                    branches.map(|it| self.fate(|branch| it.iter().for_each(|it| branch.stmt(it))));
                self.condition(condition, fates);
                [then].into_iter().chain(otherwise).for_each(|it| self.stmt(it));
            }
            _ => stmt.walk_mut(self),
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let is_near = |it: &Expr| self.dependents.key_near(it.position).is_some();
        match &mut expr.kind {
            ExprKind::Constant(constant) => self.constant(constant, expr.position),
            ExprKind::Conditional { condition, then, otherwise, .. } if is_near(condition) => {
                let fates = [&**then, &**otherwise].map(|it| self.fate(|branch| branch.expr(it)));
                self.condition(condition, fates);
                [then, otherwise].into_iter().for_each(|it| self.expr(it));
            }
            ExprKind::Logical { left, operator, right } if is_near(left) => {
                let mut fates = [self.fate(|branch| branch.expr(right)), Fate::default()];
                if *operator == LogicalOperator::Or {
                    fates.reverse();
                }
                self.condition(left, fates);
                self.expr(right);
            }
            _ => expr.walk_mut(self),
        }
    }
}

struct Branch<'b, 'a> {
    adoption: &'b Adoption<'a>,
    fate: Fate,
}

impl Visitor for Branch<'_, '_> {
    fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        self.fate.is_kept |= self.adoption.kept_at(expr.position).is_some();
        self.fate.has_effects |= matches!(
            expr.kind,
            StaticInvoke { .. }
                | Invoke { .. }
                | Call { .. }
                | New { .. }
                | VariableSet { .. }
                | Throw(_)
        );
        expr.walk(self);
    }
}

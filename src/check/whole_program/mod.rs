//! Checking a whole program, such as a release build, which only its entry points lead into.

pub(super) mod entry_points;
mod environment;
mod platform_calls;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::entries::name_of;
use super::pair::Pair;
use super::{EntryReport, Finding, Options, Reason, Report, UnknownEntry, compare};
use crate::kernel::{
    Expr, Member, MemberKind, MemberRef, Modifier, Node, Problem, Program, Stmt, StmtKind, Visitor,
};
use crate::machine::Cause;
use environment::Environment;

/// What a check of whole programs has to say besides its verdict.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WholeProgram {
    /// Nothing asked for such a check, but one of the programs is a release build.
    pub is_automatic: bool,
    /// The constants of the environment that the programs were compiled with other values of.
    pub environment: Vec<String>,
    /// For a difference: the procedures that the original ran, and the other program lacks.
    pub removed: Vec<String>,
    /// The statements and expressions of the original that ran.
    pub(super) reached: FxHashSet<Node>,
}

/// The original as the compiler of the other program saw it, and the options to compare them with.
pub(super) struct Setup<'p> {
    pub before: Cow<'p, Program>,
    pub options: Options,
    after: &'p Program,
    environment: Environment,
    is_automatic: bool,
}

impl<'p> Setup<'p> {
    /// `None` unless the programs are to be checked as wholes.
    pub fn of(before: &'p Program, after: &'p Program, options: &Options) -> Option<Self> {
        let is_release = |program: &Program| program.is_release_build && program.main().is_some();
        if !(options.whole_program || is_release(before) || is_release(after)) {
            return None;
        }
        let (is_automatic, mut options) = (!options.whole_program, options.clone());
        options.whole_program = true;
        options.machine.enable_asserts &= !after.is_release_build || has_asserts(after);
        let (before, environment) = Environment::adopted_by(before, after);
        Some(Setup { before, options, after, environment, is_automatic })
    }

    pub fn check(self) -> Result<Report, UnknownEntry> {
        let Setup { before, options, after, .. } = &self;
        let pair = Pair::new([before, after], options.platforms());
        let lacks_platform =
            after.is_release_build && !pair.platforms[1].declarations().is_release_build;
        let is_excused = |problem: &Problem| lacks_platform && problem.message.contains("`dart:");
        let mut lost = entry_points::lost(&pair);
        lost.retain(|it| options.entry.as_ref().is_none_or(|name| *name == it.entry));
        let mut report = match compare(before, after, options, is_excused) {
            Err(_) if !lost.is_empty() => Report::default(),
            report => report?,
        };
        let ran = members_run(before, &report.whole_program.take().unwrap_or_default().reached);

        let references = FxHashSet::from_iter(ran.iter().map(|it| it.0));
        let reshaped = lacks_platform.then(|| platform_calls::reshaped(&pair)).flatten();
        let constants = Some(self.environment.doubtful(&references)).filter(|it| !it.is_empty());
        let doubt =
            reshaped.clone().map(Reason::PlatformLeftOut).or(constants.map(Reason::Environment));
        for entry in &mut report.entries {
            match (&entry.finding, &doubt, &reshaped) {
                (Finding::Different(witness), Some(doubt), _) if witness.claim.is_none() => {
                    entry.finding = Finding::Inconclusive(doubt.clone());
                }
                (
                    Finding::Inconclusive(Reason::Limit(_, Cause::Unsupported(_))),
                    Some(doubt),
                    Some(_),
                ) => {
                    entry.finding = Finding::Inconclusive(doubt.clone());
                }
                _ => {}
            }
        }
        let differs = report.witness().is_some();
        let removed = ran.iter().filter(|it| differs && is_removed(&pair, it.0, it.1));
        let removed =
            removed.flat_map(|(member, it)| Some(name_of(&pair, *member, it.usages().next()?)));
        let environment = Vec::from_iter(self.environment.differing(&references));
        report.bounds.extend(environment.iter().map(|name| {
            format!(
                "{name} is set differently, and the original was given the other program's value"
            )
        }));
        report.bounds.extend(
            lacks_platform.then(|| "the release build ran without its own platform".into()),
        );
        report.entries.extend(
            lost.into_iter()
                .map(|it| EntryReport::new(&it.entry.clone(), Finding::Different(it.into()))),
        );
        report.whole_program = Some(WholeProgram {
            is_automatic: self.is_automatic,
            environment,
            removed: removed.collect(),
            reached: FxHashSet::default(),
        });
        Ok(report)
    }
}

/// The members of a mixin's application may only have moved to an equal one.
fn is_removed(pair: &Pair, reference: MemberRef, member: &Member) -> bool {
    let class = reference.class_ref().and_then(|class| pair.original().class(class));
    matches!(member.kind, MemberKind::Procedure { .. })
        && !class.is_some_and(|it| {
            it.modifiers.has(Modifier::AnonymousMixin)
                || it.modifiers.has(Modifier::MixinDeclaration)
        })
        && member
            .usages()
            .all(|it| pair.hierarchies[1].member(reference, it).is_none_or(Member::is_abstract))
}

fn members_run<'p>(
    program: &'p Program,
    reached: &FxHashSet<Node>,
) -> Vec<(MemberRef, &'p Member)> {
    let has_run = |member: &Member| {
        let mut found = false;
        Nodes(|node, _: Option<&Stmt>| found |= reached.contains(&node)).member(member);
        found
    };
    program.members().filter(|(_, member)| has_run(member)).collect()
}

/// A release build has none, unless it was compiled to run them.
fn has_asserts(program: &Program) -> bool {
    let mut found = false;
    program.walk(&mut Nodes(|_, stmt: Option<&Stmt>| {
        found |= stmt.is_some_and(|it| matches!(it.kind, StmtKind::Assert { .. }));
    }));
    found
}

struct Nodes<F>(F);

impl<F: FnMut(Node, Option<&Stmt>)> Visitor for Nodes<F> {
    fn stmt(&mut self, stmt: &Stmt) {
        self.0(stmt.node(), Some(stmt));
        stmt.walk(self);
    }

    fn expr(&mut self, expr: &Expr) {
        self.0(expr.node(), None);
        expr.walk(self);
    }
}

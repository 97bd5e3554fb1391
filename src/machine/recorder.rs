//! What runs have done: the rules they used and the code they reached.

use std::collections::BTreeSet;

use super::choice::Answer;
use super::claims::Tested;
use super::code::FunctionCode;
use super::rule::Rule;
use crate::kernel::{MemberRef, Position};

/// One use of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    pub rule: Rule,
    /// The innermost place in the program that was running.
    pub position: Position,
    /// The member of the platform that the rule ran or tore off.
    pub(crate) platform_member: Option<MemberRef>,
}

/// A set of [`Rule`]s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleSet([bool; Rule::ALL.len()]);

impl Default for RuleSet {
    fn default() -> Self {
        RuleSet([false; Rule::ALL.len()])
    }
}

impl RuleSet {
    pub fn contains(&self, rule: Rule) -> bool {
        self.0[rule as usize]
    }

    #[inline]
    pub(crate) fn insert(&mut self, rule: Rule) {
        self.0[rule as usize] = true;
    }

    pub fn iter(&self) -> impl Iterator<Item = Rule> {
        Rule::ALL.iter().copied().filter(|&rule| self.contains(rule))
    }
}

impl Extend<Rule> for RuleSet {
    fn extend<I: IntoIterator<Item = Rule>>(&mut self, rules: I) {
        rules.into_iter().for_each(|rule| self.insert(rule));
    }
}

/// Watches the runs of one machine. It has no effect on them.
#[derive(Clone, Default)]
pub(crate) struct Recorder {
    pub(crate) rules: RuleSet,
    /// What the runs took for granted, or left out, that need not be alike in two programs.
    pub(crate) bounds: BTreeSet<String>,
    /// How often each probe of the program was reached, and how many of them were.
    pub(crate) hits: Vec<u32>,
    pub(crate) reached_count: usize,
    /// If they are wanted: numbers and strings that the run has given or compared, to try as inputs.
    pub(crate) hints: Option<Vec<Answer>>,
    pub(crate) claims: Tested,
    /// Every transition, if they are wanted.
    pub(super) transitions: Option<Vec<Transition>>,
}

impl Recorder {
    #[inline]
    pub(super) fn reach(&mut self, probe: u32) {
        if let Some(hits) = self.hits.get_mut(probe as usize) {
            self.reached_count += usize::from(*hits == 0);
            *hits = hits.saturating_add(1);
        }
    }

    #[inline]
    pub(super) fn record(&mut self, rule: Rule, position: Position) {
        self.rules.insert(rule);
        if let Some(transitions) = &mut self.transitions {
            note(transitions, Transition { rule, position, platform_member: None });
        }
    }

    /// The rule that was just recorded is about `function`.
    #[inline]
    pub(super) fn attribute_to(&mut self, function: &FunctionCode) {
        if let Some(last) = self.transitions.as_mut().and_then(|all| all.last_mut()) {
            last.platform_member = function.is_platform.then_some(function.member);
        }
    }
}

/// Out of line, since every rule would otherwise carry the code to grow a vector.
#[cold]
#[inline(never)]
fn note(transitions: &mut Vec<Transition>, transition: Transition) {
    transitions.push(transition);
}

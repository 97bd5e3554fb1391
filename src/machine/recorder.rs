//! What runs have done: the rules they used and the code they reached.

use std::collections::BTreeSet;

use super::choice::Answer;
use super::claims::Tested;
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

    #[inline(always)]
    pub(crate) fn insert(&mut self, rule: Rule) {
        self.0[rule as usize] = true;
    }

    #[inline]
    pub(super) fn add(&mut self, other: &RuleSet) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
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
    /// If it is wanted: how often each probe of the program was reached. It grows as needed.
    hits: Option<Vec<Option<Box<[u32; PROBES_PER_PAGE]>>>>,
    /// The probes that were.
    reached: Vec<u32>,
    /// If they are wanted: numbers and strings that the run has given or compared, to try as inputs.
    pub(crate) hints: Option<Vec<Answer>>,
    pub(crate) claims: Tested,
    /// Every transition, if they are wanted.
    pub(super) transitions: Option<Vec<Transition>>,
}

/// A run reaches little of a large program, so the counts are in pages.
const PROBES_PER_PAGE: usize = 256;

impl Recorder {
    pub(crate) fn with_coverage() -> Recorder {
        Recorder { hits: Some(Vec::new()), ..Recorder::default() }
    }

    pub(crate) fn hits(&self, probe: usize) -> u32 {
        let page = self.hits.as_ref().and_then(|it| it.get(probe / PROBES_PER_PAGE)?.as_ref());
        page.map_or(0, |page| page[probe % PROBES_PER_PAGE])
    }

    pub(crate) fn reached(&self) -> impl ExactSizeIterator<Item = usize> {
        self.reached_since(0)
    }

    /// The probes that were reached after the first `known`.
    pub(crate) fn reached_since(
        &self,
        known: usize,
    ) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator {
        self.reached[known..].iter().map(|&probe| probe as usize)
    }

    /// Platform code has the probe 0, which does not count.
    #[inline(always)]
    pub(super) fn reach(&mut self, probe: u32) {
        if probe != 0 && self.hits.is_some() {
            self.count(probe as usize);
        }
    }

    #[inline(never)]
    fn count(&mut self, probe: usize) {
        let Some(pages) = &mut self.hits else { return };
        match pages.get_mut(probe / PROBES_PER_PAGE) {
            Some(Some(page)) if page[probe % PROBES_PER_PAGE] > 0 => {
                let hits = &mut page[probe % PROBES_PER_PAGE];
                *hits = hits.saturating_add(1);
            }
            _ => self.count_first(probe),
        }
    }

    #[cold]
    #[inline(never)]
    fn count_first(&mut self, probe: usize) {
        let (pages, number) = (self.hits.get_or_insert_default(), probe / PROBES_PER_PAGE);
        pages.resize(pages.len().max(number + 1), None);
        pages[number].get_or_insert_with(|| [0; PROBES_PER_PAGE].into())[probe % PROBES_PER_PAGE] =
            1;
        self.reached.push(probe as u32);
    }
}

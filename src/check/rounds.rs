//! In which order the entries of a check are searched, and which of them get a longer search.

use rayon::prelude::*;

use super::Options;
use super::effort::Effort;
use super::inquiry::{Case, Outcome};
use super::private_names::PrivateNames;
use super::report::Verdict;
use super::target::{Loaded, Nearness, Target};

/// One outcome for each target.
pub(super) fn inquire_into_all(
    loaded: &Loaded,
    private_names: &PrivateNames,
    options: &Options,
) -> Vec<Outcome> {
    let case = Case { loaded, private_names, options };
    let efforts = Effort::shared_by(&loaded.targets, options);
    let mut outcomes: Vec<(usize, Outcome)> = Vec::new();
    for is_near in [true, false] {
        // The others would mostly show the same difference again, so they get samples only.
        let is_settled = outcomes.iter().any(|(_, outcome)| differs(outcome));
        let targets = loaded.targets.par_iter().zip(&efforts).enumerate().with_max_len(1);
        let targets =
            targets.filter(|(_, (target, _))| (target.nearness >= Nearness::Neighbour) == is_near);
        outcomes.par_extend(targets.map(|(index, (target, &effort))| {
            (
                index,
                case.inquire(target, if is_settled { effort.for_samples_only() } else { effort }),
            )
        }));
    }
    outcomes.sort_by_key(|(index, _)| *index);
    let mut outcomes = Vec::from_iter(outcomes.into_iter().map(|(_, outcome)| outcome));
    if !outcomes.iter().any(differs) {
        let mut unfinished = Vec::from_iter(
            loaded.targets.iter().zip(efforts).zip(&mut outcomes).filter(|it| it.1.is_unfinished),
        );
        unfinished.sort_by_cached_key(|((target, _), outcome)| {
            std::cmp::Reverse(approach(target, outcome))
        });
        unfinished.truncate(Effort::SECOND_ROUND_ENTRIES);
        let count = unfinished.len();
        unfinished.into_par_iter().for_each(|((target, effort), outcome)| {
            case.inquire_further(target, effort.for_second_round(count), outcome);
        });
    }
    outcomes
}

fn differs(outcome: &Outcome) -> bool {
    outcome.report.finding.verdict() == Verdict::Different || outcome.foreign.is_some()
}

/// How close to the changed code the search of an entry has come.
fn approach(target: &Target, outcome: &Outcome) -> impl Ord + use<> {
    let count = |nodes: &[Vec<_>; 2]| -> usize {
        nodes
            .iter()
            .zip(&outcome.reached)
            .map(|(all, run)| all.iter().filter(|it| run.contains(it)).count())
            .sum()
    };
    (
        count(&target.changed) > 0,
        target.nearness == Nearness::Changed,
        count(&target.around),
        target.nearness,
    )
}

//! Which constructs a program has, and how often.
//!
//! Each program gets a mix of its own, which leaves most topics out (swarm testing): a bug that
//! needs two constructs to meet is found sooner among programs that have little else.

use super::Generator;
use super::table::{Construct, Rule, Tier, Topic};
use crate::fuzz::random::Random;
use crate::kernel::Program;
use crate::transforms::{self, Pass};

/// What programs to generate. The default reaches the whole language, and favours nothing.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    /// For each favoured construct, the topics that a program needs in order to have it.
    favoured: Vec<&'static [Topic]>,
    is_core_only: bool,
    is_for_sdk: bool,
}

/// The weight of each construct in one program.
pub(super) struct Mix {
    weights: Vec<usize>,
    pub(super) is_core_only: bool,
    pub(super) is_for_sdk: bool,
}

impl Mix {
    pub(super) fn weight(&self, construct: Construct) -> usize {
        self.weights[construct as usize]
    }
}

impl Profile {
    /// Favours the constructs that `passes` rewrite.
    pub fn favouring(passes: &[&dyn Pass]) -> Self {
        let rewritten = passes.iter().flat_map(|pass| pass.rewrites());
        Profile {
            favoured: rewritten.flat_map(|&it| topics(it)).copied().collect(),
            ..Profile::default()
        }
    }

    /// Keeps to a synchronous core: integers, booleans and strings, variables, statics,
    /// closures, objects, mixins, lists, loops, labels, switches and exceptions. The Coq model has
    /// these.
    pub fn core() -> Self {
        Profile { is_core_only: true, ..Profile::default() }
    }

    /// Keeps to what today's SDK accepts and its VM runs: no vectors, `MakeClosure` or direct member
    /// access, sets as its front end writes them, and no error whose text only it knows.
    #[must_use]
    pub fn for_sdk(self) -> Self {
        Profile { is_for_sdk: true, ..self }
    }

    pub(in crate::fuzz) fn is_for_sdk(&self) -> bool {
        self.is_for_sdk
    }

    /// The program that `seed` stands for.
    pub fn generate(&self, seed: u64) -> Program {
        Generator::new(Random::new(seed), self).program()
    }

    pub(super) fn mix(&self, random: &mut Random) -> Mix {
        let mut favoured = Vec::new();
        if !self.favoured.is_empty() {
            for _ in 0..random.between(1, 2) {
                favoured.extend(random.pick(&self.favoured));
            }
        }
        // One more topic is as prominent, so that each in turn meets the favoured ones.
        let topics = if self.is_core_only { Topic::OF_CORE } else { Topic::ALL };
        favoured.push(random.pick(topics));
        if favoured.contains(&Topic::Streams) {
            favoured.push(Topic::Async);
        }
        if favoured.contains(&Topic::Libraries) {
            favoured.push(Topic::Classes);
        }
        let density = random.pick(&[20, 35, 50]);
        let factor = |&topic| match topic {
            Topic::Basics => 1,
            _ if favoured.contains(&topic) => 4,
            _ => usize::from(random.percent(density)) * random.pick(&[1, 2, 3]),
        };
        let factors: Vec<_> = topics.iter().map(factor).collect();
        let weights = Construct::ALL.iter().map(|construct| {
            let row = construct.row();
            let factor = factors.get(row.topic as usize).copied().unwrap_or(0);
            match row.rule {
                _ if self.is_core_only && row.tier != Tier::Core => 0,
                _ if self.is_for_sdk && construct.is_of_2017() => 0,
                Rule::Option => row.weight * factor.min(1),
                _ => row.weight * factor * random.pick(&[1, 1, 2, 3]),
            }
        });
        Mix {
            weights: weights.collect(),
            is_core_only: self.is_core_only,
            is_for_sdk: self.is_for_sdk,
        }
    }
}

/// The sets of topics in which a pass meets `construct`.
fn topics(construct: transforms::Construct) -> &'static [&'static [Topic]] {
    use Topic::*;
    use transforms::Construct as Rewritten;
    match construct {
        Rewritten::ForIn => &[&[ForIn], &[ForIn, Collections]],
        Rewritten::AwaitFor | Rewritten::AsyncStar => &[&[Streams]],
        Rewritten::For | Rewritten::Do => &[&[Loops]],
        Rewritten::Switch => &[&[Switch]],
        Rewritten::TryCatch => &[&[Exceptions]],
        Rewritten::TryFinally => &[&[Finally], &[Finally, Exceptions]],
        Rewritten::Logical | Rewritten::Conditional => &[&[Logic]],
        Rewritten::Constant => &[&[Constants]],
        Rewritten::InstanceAccess => &[&[Classes]],
        Rewritten::Let | Rewritten::BlockExpression => &[&[Sequencing]],
        Rewritten::Closure => &[&[Closures]],
        Rewritten::Late => &[&[Late], &[Late, Classes], &[Late, Statics]],
        Rewritten::MixinApplication => &[&[Mixins, Classes]],
        Rewritten::SyncStar => &[&[SyncStar]],
        Rewritten::Async => &[&[Async]],
    }
}

//! Taking the turns of one walk, and keeping what they have shown.

use std::cmp::Reverse;
use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::prefixes::Prefix;
use super::{Halt, MAX_TURNS, Sequences};
use crate::explore::feedback::{Closeness, Novelty};
use crate::explore::playback::{Playback, StepLimits, turns};
use crate::explore::seeds::{Seed, weight};
use crate::explore::walk::{Stop, Walk};
use crate::machine::{Answer, Question};

const PROBES_PER_SEED: usize = 4;

impl<'m> Sequences<'m> {
    /// Takes the turns of `recorded`, and then `more` at random.
    pub(super) fn walk_from(
        &mut self,
        mut prefix: usize,
        recorded: &[(Question, Answer)],
        more: usize,
    ) -> Result<(), Halt<'m>> {
        self.walks += 1;
        let (given, mut unseen) =
            (turns(recorded).filter(|turn| turn[0].1 == Answer::Index(1)), false);
        let mut turns = given.chain(std::iter::repeat_n(&[][..], more)).peekable();
        while let Some(turn) = turns.next() {
            if self.prefixes[prefix].depth == MAX_TURNS {
                break;
            }
            if let Some(&next) = self.taken.get(&digest(prefix, turn.iter().rev())) {
                self.walker.spent += turn.len() as u64;
                prefix = next;
                continue;
            }
            let known = self.prefixes.len();
            let is_trial = !turn.is_empty() && turns.peek().is_none();
            let Some((next, novelty)) = self.take_turn(prefix, turn, is_trial)? else { break };
            let is_new = next == known;
            let is_due = novelty.is_new_in_code
                || novelty.has_unequal_data && !self.prefixes[prefix].has_unequal_data;
            (prefix, unseen) = (
                next,
                is_new
                    && (unseen
                        || novelty.closeness.ran_changed_member()
                        || novelty.is_new_in_shape),
            );
            if is_new && is_due {
                self.inspect_state(prefix)?;
                unseen = false;
            }
        }
        if unseen { self.inspect_state(prefix) } else { Ok(()) }
    }

    /// The prefix that the turn leads to, unless the path ends. That of a trial is not worth
    /// keeping if it has run nothing new and nothing changed.
    fn take_turn(
        &mut self,
        from: usize,
        turn: &[(Question, Answer)],
        is_trial: bool,
    ) -> Result<Option<(usize, Novelty)>, Halt<'m>> {
        let mut walk = self.prefixes[from].walk.clone();
        let (asked, calls) = (walk.history.answers.len(), walk.history.calls);
        let (reached, known) =
            (self.walker.reached_count(), self.walker.recorders[0].reached().len());
        let hits = self.hits_of_varied();
        let goes_on = self.play(&mut walk, Answer::Index(1), turn.get(1..).unwrap_or_default())?;
        let mut novelty = self.feedback.novelty_of_code(&self.walker);
        if walk.history.calls > calls {
            self.calls += 1;
            novelty.closeness = novelty.closeness.max(Closeness::CalledEntry);
        }
        if self.prefixes[from].has_unequal_data && novelty.is_new_in_code {
            novelty.closeness = novelty.closeness.max(Closeness::Approached(Reverse(1)));
        }
        let hits = hits.iter().zip(self.hits_of_varied());
        let stands_in = hits.len() > 0 && hits.into_iter().all(|(&before, after)| before < after);
        if novelty.is_new_in_code || stands_in {
            let (turn, hints) = (walk.answers().split_off(asked), self.hints.clone());
            let weight = weight(&turn, walk.steps());
            let (closeness, probes) = (novelty.closeness, Vec::new());
            let seed = Seed { prefix: from, turn, closeness, hints, probes, weight, spent: 0 };
            self.keep(seed, novelty.is_new_in_code.then_some(known));
        }
        if novelty.closeness.ran_changed_member() {
            self.samples.offer(&mut self.random_answers.random, || walk.answers());
        }
        if self.walker.reached_count() > reached {
            self.last_progress = self.walker.spent;
        }
        let is_dull = !novelty.is_new_in_code
            && novelty.closeness < Closeness::RanChange
            && !self.prefixes[from].has_unequal_data;
        if !goes_on || is_trial && is_dull {
            return Ok(None);
        }
        self.walker.make_canonical(&mut walk);
        let earlier = &self.prefixes[from].shapes;
        let shapes = self.feedback.add_novelty_of_state(&mut novelty, &self.walker, &walk, earlier);
        if novelty.has_altered {
            self.set_ups.offer(&walk, asked, novelty.is_new_in_code || novelty.is_new_in_shape);
        }
        let answers = &walk.history.answers;
        let digest = digest(from, answers.iter().take(answers.len() - asked));
        let prefix = self.add_prefix(from, walk, shapes, novelty);
        self.taken.insert(digest, prefix);
        Ok(Some((prefix, novelty)))
    }

    fn hits_of_varied(&self) -> Vec<u32> {
        let probes = self.varied.iter().flat_map(|&seed| &self.seeds[seed].probes);
        probes.map(|&probe| self.walker.recorders[0].hits(probe)).collect()
    }

    /// Adds a seed that is new since so many probes were `known`, or lets one that is not new
    /// replace the seed that it is a lighter variation of.
    fn keep(&mut self, mut seed: Seed, known: Option<usize>) {
        if let Some(known) = known {
            // What changed code does may depend on just the things that a lighter turn would lack.
            if seed.closeness < Closeness::RanChange {
                let new = self.walker.recorders[0].reached_since(known);
                let stride = new.len().div_ceil(PROBES_PER_SEED).max(1);
                seed.probes = new.rev().step_by(stride).collect();
            }
            self.seeds.push(seed);
        } else if let Some(old) = self.varied.map(|index| &mut self.seeds[index])
            && seed.weight < old.weight
        {
            let probes = std::mem::take(&mut old.probes);
            *old = Seed { closeness: old.closeness, probes, spent: old.spent, ..seed };
        }
    }

    /// The client stops, and compares the state of all that it holds.
    fn inspect_state(&mut self, prefix: usize) -> Result<(), Halt<'m>> {
        // That can take as long as many turns, and is likely to show something only if the data differ.
        let Prefix { walk, has_unequal_data, .. } = &self.prefixes[prefix];
        if self.spent_inspecting * if *has_unequal_data { 2 } else { 6 } > self.walker.spent {
            return Ok(());
        }
        let (mut walk, spent) = (walk.clone(), self.walker.spent);
        let calls = walk.history.calls;
        self.play(&mut walk, Answer::Index(0), &[])?;
        self.spent_inspecting += self.walker.spent - spent;
        self.calls += usize::from(walk.history.calls > calls);
        self.feedback.novelty_of_code(&self.walker);
        Ok(())
    }

    /// Whether the walk has come to the client's next turn.
    fn play(
        &mut self,
        walk: &mut Walk<'m>,
        goes_on: Answer,
        recorded: &[(Question, Answer)],
    ) -> Result<bool, Halt<'m>> {
        let (step_limits, spent) = (self.limits_of_turn(), self.walker.spent);
        let (random_answers, mut playback) = (&mut self.random_answers, Playback(recorded));
        walk.answer(Question::Turn, goes_on);
        let stop = self.walker.play(walk, step_limits, |question, walk| {
            (question != Question::Turn).then(|| {
                playback
                    .answer(question)
                    .unwrap_or_else(|| random_answers.answer(question, &walk.history.answers))
            })
        });
        if step_limits.steps > self.step_limits.steps {
            self.spent_waiting +=
                (self.walker.spent - spent).saturating_sub(self.step_limits.steps);
        }
        let hints = self.walker.recorders.iter_mut().filter_map(|it| it.hints.as_mut());
        self.hints = hints.flat_map(std::mem::take).collect();
        self.random_answers.take_hints(&self.hints);
        self.random_answers.learn_affixes(&self.hints, &walk.history.answers);
        match stop {
            Stop::Differs => return Err(Halt::Differs(walk.clone().into())),
            Stop::Unsure(doubt) => return Err(Halt::Unsure(doubt)),
            Stop::Busy => self.random_answers.note_excess(),
            Stop::Asks(_) | Stop::Agreed => {}
        }
        Ok(matches!(stop, Stop::Asks(_)))
    }

    /// Some code runs only on large inputs. So a search that is long enough to afford it spends a
    /// fifth of its steps on waiting for the close turns that are slow.
    fn limits_of_turn(&self) -> StepLimits {
        let is_close =
            self.varied.is_some_and(|it| self.seeds[it].closeness > Closeness::CalledEntry);
        let patient = self.step_limits.patient();
        let is_affordable = 5 * (self.spent_waiting + patient.steps) < self.walker.spent;
        if is_close && is_affordable { patient } else { self.step_limits }
    }
}

/// Stands for a turn from `prefix`. Its answers come newest first. A clash only loses a walk.
fn digest<'a>(prefix: usize, turn: impl Iterator<Item = &'a (Question, Answer)>) -> u64 {
    let mut hasher = FxHasher::with_seed(prefix);
    turn.for_each(|asked| asked.hash(&mut hasher));
    hasher.finish()
}

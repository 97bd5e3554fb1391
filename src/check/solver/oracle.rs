//! Answering queries: from memory, by a guess, or by the solver, within a budget.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::process::{Failure, Process, Reply};
use super::query::Query;
use super::smt::{self, Logic};
use super::steering;

/// In the solver's own units, of which z3 does a few million a second. Starting on a query takes
/// about as long as the least that one is charged.
const MIN_WORK_PER_QUERY: u64 = 100_000;
const MAX_WORK_PER_QUERY: u64 = 8_000_000;

/// The solver of one check. Its processes are started when they are first needed.
pub(in crate::check) struct Solver {
    command: Option<Vec<String>>,
    idle: Mutex<Vec<Process>>,
}

impl Solver {
    pub fn new(command: Option<Vec<String>>) -> Solver {
        Solver { command, idle: Mutex::default() }
    }

    fn solve(
        &self,
        query: &Query,
        logic: Logic,
        inputs: &[i64],
        limit: u64,
    ) -> Result<(Reply, u64), Failure> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let waiting = idle().pop();
        let mut process = waiting
            .map_or_else(|| Process::start(self.command.as_deref().unwrap_or_default()), Ok)?;
        let reply = process.solve(query, logic, inputs, limit)?;
        idle().push(process);
        Ok(reply)
    }
}

/// One entry's use of the solver.
pub(in crate::check) struct Oracle<'s> {
    solver: &'s Solver,
    work_left: u64,
    effort: u64,
    impossible: FxHashSet<Query>,
    /// What the solver was asked and did not settle.
    open: FxHashSet<Query>,
    /// Why it is asked no more.
    failure: Option<String>,
}

impl<'s> Oracle<'s> {
    pub fn new(solver: &'s Solver, work: u64, effort: u32) -> Self {
        let failure = solver.command.is_none().then(|| "no solver was used".into());
        let (impossible, open) = Default::default();
        Oracle { solver, work_left: work, effort: effort.into(), impossible, open, failure }
    }

    /// Why the solver could not be asked, if it was needed.
    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref().filter(|_| !self.open.is_empty())
    }

    /// Inputs near `inputs` for which `query` holds, `None` if there are none, or else the bound.
    pub(super) fn solve(
        &mut self,
        query: Query,
        inputs: &[i64],
        may_ask: bool,
    ) -> Result<Option<Vec<i64>>, String> {
        const GAVE_UP: &str = "the solver gave up on a question about the integer inputs";
        if self.impossible.contains(&query) {
            return Ok(None);
        } else if let Some(guess) = steering::guess(&query, inputs) {
            return Ok(Some(guess));
        } else if !may_ask || !self.open.insert(query.clone()) {
            return Err(self.failure.clone().unwrap_or_else(|| GAVE_UP.into()));
        }
        let logics = [Logic::Integers, Logic::BitVectors];
        for &logic in &logics[usize::from(!smt::divides(&query))..] {
            match self.ask(&query, logic, inputs)? {
                Reply::Model(model) => {
                    self.open.remove(&query);
                    return Ok(Some(model));
                }
                Reply::Impossible => {
                    self.impossible.extend(self.open.take(&query));
                    return Ok(None);
                }
                Reply::Unknown => {}
            }
        }
        Err(GAVE_UP.into())
    }

    fn ask(&mut self, query: &Query, logic: Logic, inputs: &[i64]) -> Result<Reply, String> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone());
        } else if self.work_left < MIN_WORK_PER_QUERY {
            return Err("the solver's share of the effort was spent".into());
        }
        // What integers can settle, they settle at once.
        let limit =
            self.effort * MAX_WORK_PER_QUERY / if logic == Logic::Integers { 16 } else { 1 };
        let (reply, used) = self
            .solver
            .solve(query, logic, inputs, limit.min(self.work_left))
            .map_err(|failure| {
                let name = self.solver.command.iter().flatten().next().map_or("", String::as_str);
                self.failure.insert(format!("the solver `{name}` {failure}")).clone()
            })?;
        self.work_left = self.work_left.saturating_sub(used.max(MIN_WORK_PER_QUERY));
        Ok(reply)
    }
}

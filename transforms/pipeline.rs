//! Running passes in order, and holding each to what it declares.

use std::fmt;

use super::{Pass, Preserves, faulty_passes, find, passes};
use crate::kernel::{Problem, Program, verify};

/// A sequence of passes, each after its prerequisites.
#[derive(Clone)]
pub struct Pipeline<'p> {
    passes: Vec<&'p dyn Pass>,
}

/// The program as one pass left it.
#[non_exhaustive]
pub struct Stage<'p> {
    pub pass: &'p dyn Pass,
    pub program: Program,
    pub fault: Option<Fault>,
}

/// A pass made a well-formed program ill-formed, or left a construct that it claims to remove.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    pub pass: String,
    pub problem: Problem,
}

/// No built-in pass or seeded bug has this name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownPass {
    pub name: String,
}

impl<'p> Pipeline<'p> {
    pub fn new(passes: &[&'p dyn Pass]) -> Self {
        let mut pipeline = Pipeline { passes: Vec::new() };
        for &pass in passes {
            pipeline.schedule(pass, &mut Vec::new());
        }
        pipeline
    }

    /// The built-in passes or seeded bugs of a list such as `for-in,loops`.
    pub fn parse(names: &str) -> Result<Self, UnknownPass> {
        let passes: Result<Vec<_>, _> = names.split(',').map(|name| find(name.trim())).collect();
        Ok(Pipeline::new(&passes?))
    }

    /// The passes in the order in which they run, prerequisites included.
    pub fn passes(&self) -> &[&'p dyn Pass] {
        &self.passes
    }

    /// What all of the passes preserve.
    pub fn preserves(&self) -> Preserves {
        let only_main = self.passes.iter().any(|pass| pass.preserves() == Preserves::Main);
        if only_main { Preserves::Main } else { Preserves::EveryEntry }
    }

    /// The transformed program.
    pub fn run(&self, program: &Program, platform: &Program) -> Result<Program, Fault> {
        let mut result = without_claims(program);
        for &pass in &self.passes {
            apply(pass, &mut result, program, platform)?;
        }
        Ok(result)
    }

    /// The program after each pass, up to and including the first that has a fault.
    pub fn stages(&self, program: &Program, platform: &Program) -> Vec<Stage<'p>> {
        let mut stages: Vec<Stage> = Vec::new();
        for &pass in &self.passes {
            let mut result = match stages.last() {
                Some(Stage { fault: Some(_), .. }) => break,
                Some(previous) => previous.program.clone(),
                None => without_claims(program),
            };
            let fault = apply(pass, &mut result, program, platform).err();
            stages.push(Stage { pass, program: result, fault });
        }
        stages
    }

    /// A prerequisite runs again unless it has only just run, because any pass in between may have
    /// brought back what it removes. `waiting` cuts cycles.
    fn schedule(&mut self, pass: &'p dyn Pass, waiting: &mut Vec<&'p str>) {
        waiting.push(pass.name());
        for &required in pass.requires() {
            let just_ran = self.passes.last().is_some_and(|last| last.name() == required.name());
            if !just_ran && !waiting.contains(&required.name()) {
                self.schedule(required, waiting);
            }
        }
        waiting.pop();
        self.passes.push(pass);
    }
}

/// They are about the program as it was analysed, and a pass need not keep them true.
fn without_claims(program: &Program) -> Program {
    let mut copy = program.clone();
    copy.drop_claims();
    copy
}

fn apply(
    pass: &dyn Pass,
    program: &mut Program,
    original: &Program,
    platform: &Program,
) -> Result<(), Fault> {
    pass.run(program, platform);
    let problem = verify(program, platform).into_iter().next().or_else(|| {
        pass.removes().iter().find_map(|construct| {
            let position = construct.first_in(program, platform)?;
            Some(Problem::new(position, format!("{construct} is left, which it should remove")))
        })
    });
    match problem {
        Some(problem) if verify(original, platform).is_empty() => {
            Err(Fault { pass: pass.name().to_owned(), problem })
        }
        _ => Ok(()),
    }
}

impl fmt::Debug for Pipeline<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.passes.iter().map(|pass| pass.name())).finish()
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "after the pass `{}`: {}", self.pass, self.problem)
    }
}

impl std::error::Error for Fault {}

impl fmt::Display for UnknownPass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let family = self.name.split_inclusive('/').next().filter(|it| it.ends_with('/'));
        let bugs = faulty_passes().map(Pass::name);
        let bugs: Vec<_> =
            bugs.filter(|bug| family.is_some_and(|it| bug.starts_with(it))).collect();
        let (kind, known) = if bugs.is_empty() {
            ("the passes", passes().map(Pass::name).collect())
        } else {
            ("the seeded bugs of that pass", bugs)
        };
        write!(f, "no pass is called `{}`; {kind} are {}", self.name, known.join(", "))
    }
}

impl std::error::Error for UnknownPass {}

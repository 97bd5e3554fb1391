//! The CESK machine: a step function over immutable states. It does no I/O.
//!
//! ```
//! use lockstep::machine::{End, Machine, Settings};
//!
//! let program = lockstep::text::read("method main() { print(6 * 7); }")?;
//! let machine = Machine::new(&program, Settings::default());
//! let mut state = machine.start(program.main().unwrap());
//! let events: Vec<_> = machine.events(&mut state, None).collect();
//! assert_eq!(events[0].text.to_string(), "42");
//! assert_eq!(state.end(), Some(&End::Finished));
//! # Ok::<(), lockstep::text::Error>(())
//! ```

mod cell;
mod choice;
mod claims;
mod code;
mod constant_pool;
mod continuation;
mod elements;
mod environment;
mod event_loop;
mod image;
mod load;
mod outcome;
mod output;
mod pages;
mod platform;
mod primitives;
mod probes;
mod recorder;
mod rule;
mod rules;
mod runtime;
mod runtime_type;
mod sketch;
mod state;
mod store;
pub(crate) mod symbolic;
mod text;
mod value;
mod view;

use std::borrow::BorrowMut;
use std::panic::RefUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};

pub(crate) use choice::{Answer, Question};
pub(crate) use claims::Tested;
pub use claims::{ClaimKind, Refutation};
pub use outcome::{Cause, End, Event, EventKind};
pub use platform::Platform;
pub(crate) use primitives::Operator;
pub(crate) use recorder::Recorder;
pub use recorder::{RuleSet, Transition};
pub use rule::Rule;
pub(crate) use runtime_type::text as type_text;
pub use state::State;
pub(crate) use view::View;

use crate::kernel::{Hierarchy, Library, Member, MemberRef, Name, Node, Program, Usage};
use code::FunctionCode;
use image::{Image, MemberId};
use rules::Stepper;

/// How a machine runs programs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub enable_asserts: bool,
    /// How deep calls may nest before a run is inconclusive.
    pub max_call_depth: u32,
    /// How much live data a run may hold before it is inconclusive.
    pub max_heap_bytes: usize,
    pub platform: Platform,
    /// Whether a run tests each claim that it passes, and is [refuted](End::Refuted) at a false one.
    pub tests_claims: bool,
    /// The annotations of the claims that may be false all the same.
    pub(crate) excused_claims: Vec<String>,
    /// Once this is set, every run ends as inconclusive.
    pub(crate) interrupt: Option<&'static AtomicBool>,
}

impl Settings {
    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            enable_asserts: false,
            max_call_depth: 100_000,
            max_heap_bytes: 256 << 20,
            platform: Platform::embedded(),
            tests_claims: false,
            excused_claims: Vec::new(),
            interrupt: None,
        }
    }
}

/// A loaded program. It never changes; all that a run changes is in its [`State`].
pub struct Machine {
    image: Image,
    settings: Settings,
}

/// A function that is loaded after its program, and dropped before it.
pub(crate) struct Routine(FunctionCode);

/// The routines that a harness can look up, which may be loaded as late as that.
pub(crate) trait Tables: RefUnwindSafe {
    fn number(&self, kind: &str, name: Name) -> Option<usize>;
    fn routine(&self, number: usize) -> Option<&Routine>;
}

impl Machine {
    /// Loads any program. What is ill-formed or unsupported ends only the runs that reach it.
    pub fn new(program: &Program, settings: Settings) -> Machine {
        let libraries = Vec::from_iter(&program.libraries);
        let image = load::load(
            &libraries,
            &|_, _| None,
            settings.platform.image(None),
            settings.tests_claims,
        );
        Machine { image, settings }
    }

    /// Loads a program that a check's `harness` drives.
    pub(crate) fn with_harness(
        harness: &'static Library,
        libraries: &[&Library],
        replacements: load::Replacements,
        settings: Settings,
    ) -> Machine {
        let platform = settings.platform.image(Some(harness));
        Machine {
            image: load::load(libraries, replacements, platform, settings.tests_claims),
            settings,
        }
    }

    /// The state that is about to run the static method `entry` as `main`: with an empty list and
    /// null for as many parameters as it has.
    pub fn start(&self, entry: MemberRef) -> State<'_> {
        match self.image.member_id(entry, Usage::Get) {
            Some(MemberId::Method(main)) if !self.image.function(main).has_receiver => {
                self.start_function(self.image.function(main))
            }
            _ => {
                let mut state = State::new();
                state.give_up(Cause::unsupported(format_args!("{entry} as an entry point")));
                state
            }
        }
    }

    /// Loads a static method that nothing calls and that has no positions. `hierarchy` is that of
    /// the program.
    pub(crate) fn load_routine(
        &self,
        hierarchy: &Hierarchy,
        reference: MemberRef,
        method: &Member,
    ) -> Routine {
        Routine(self.image.load_apart(hierarchy, reference, method))
    }

    pub(crate) fn start_routine<'m>(
        &'m self,
        routine: &'m Routine,
        tables: &'m dyn Tables,
    ) -> State<'m> {
        State { tables: value::Incidental(Some(tables)), ..self.start_function(&routine.0) }
    }

    fn start_function<'m>(&'m self, main: &'m FunctionCode) -> State<'m> {
        let mut state = State::new();
        Stepper::new(self, &mut state, &mut Recorder::default(), false).start(main);
        state
    }

    /// Takes one step, and returns the rules that it used. A state that has ended stays as it is.
    pub fn step<'m>(&'m self, state: &mut State<'m>) -> Vec<Transition> {
        self.recorded_step(state, &mut Recorder::default())
    }

    pub(crate) fn recorded_step<'m>(
        &'m self,
        state: &mut State<'m>,
        recorder: &mut Recorder,
    ) -> Vec<Transition> {
        recorder.transitions = Some(Vec::new());
        Stepper::new(self, state, recorder, false).run(&mut 1);
        recorder.transitions.take().unwrap_or_default()
    }

    /// Runs `state` on as its events are taken. When there are no more, it has
    /// [ended](State::end); if that takes more than `fuel` steps, as inconclusive.
    ///
    /// This fuses steps, so it takes fewer of them than [`Machine::step`] for the same events.
    pub fn events<'m>(
        &'m self,
        state: &mut State<'m>,
        fuel: Option<u64>,
    ) -> impl Iterator<Item = Event> {
        self.recorded_events(state, fuel, Recorder::default())
    }

    pub(crate) fn recorded_events<'m>(
        &'m self,
        state: &mut State<'m>,
        fuel: Option<u64>,
        mut recorder: impl BorrowMut<Recorder>,
    ) -> impl Iterator<Item = Event> {
        let fuel = fuel.unwrap_or(u64::MAX);
        let mut left = fuel;
        std::iter::from_fn(move || {
            self.advance(state, &mut left, recorder.borrow_mut());
            state.take_event().or_else(|| {
                if state.end().is_none() {
                    let cause = match state.question() {
                        Some(_) => Cause::unsupported("a choice point outside a check"),
                        None => Cause::Fuel(fuel),
                    };
                    state.give_up(cause);
                }
                None
            })
        })
    }

    /// Runs until there is an event to take, a choice to make or an end, or `fuel` is used up.
    pub(crate) fn advance<'m>(
        &'m self,
        state: &mut State<'m>,
        fuel: &mut u64,
        recorder: &mut Recorder,
    ) {
        if self.settings.is_interrupted() {
            return state.give_up(Cause::unsupported("a run after an interrupt"));
        }
        Stepper::new(self, state, recorder, true).run(fuel);
    }

    /// The program's static fields that the run has read or assigned.
    pub(crate) fn used_statics(&self, state: &State) -> impl Iterator<Item = MemberRef> {
        let own = state.roots.statics.keys().filter(|&&field| self.image.fields.is_own(field));
        own.map(|&field| self.image.reference_of(MemberId::Field(field)))
    }

    /// How many claims of the program a run could pass.
    pub(crate) fn claim_count(&self) -> usize {
        self.image.claim_count.load(Ordering::Relaxed) as usize
    }

    /// The statements and expressions that `recorder` saw running.
    pub(crate) fn reached(&self, recorder: &Recorder) -> impl Iterator<Item = Node> {
        recorder.reached().filter_map(|probe| self.image.probes.node(probe as u32))
    }

    pub(crate) fn member_of(&self, probe: usize) -> Option<MemberRef> {
        self.image.probes.member(probe as u32)
    }

    /// The index by which a recorder counts how often `node` runs.
    pub(crate) fn probe_of(&self, node: Node) -> Option<usize> {
        self.image.probes.find(node).map(|probe| probe as usize)
    }
}

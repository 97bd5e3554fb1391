//! Random programs that are well-formed, well-typed and terminating.
//!
//! [`table`] lists every construct with its guard, builder and weight; the builders are in one file
//! per family. Generation starts at `main` and is directed by types, and a function, static or class
//! is declared at the moment when some code wants one, so little of a program is dead.
//!
//! Programs terminate because code only uses declarations that are already complete, a class's
//! members only use those of lower rank, every loop and recursion has a counter that only grows,
//! and no closure sees a variable that could hold it.

mod arguments;
mod classes;
mod collections;
mod constants;
mod constructors;
mod control;
mod exceptions;
mod extensions;
mod functions;
mod futures;
mod iterables;
mod libraries;
mod loops;
mod members;
mod objects;
mod operators;
mod patterns;
mod platform;
mod profile;
mod reentry;
mod scope;
mod streams;
mod table;
mod ty;
mod types;
mod variables;
mod vectors;

use std::mem;

pub use profile::Profile;

use super::random::Random;
use crate::kernel::{BodyKind, Expr, Label, Library, Program, Stmt, Symbol};
use classes::ClassInfo;
use functions::Callable;
use profile::Mix;
use scope::Scope;
use table::{Construct, Rule};
use ty::{Container, Signature, Ty};
use variables::Place;

struct Generator {
    random: Random,
    mix: Mix,
    libraries: Vec<Library>,
    current_library: usize,
    functions: Vec<Callable>,
    statics: Vec<Place>,
    classes: Vec<ClassInfo>,
    extension_types: Vec<Ty>,
    /// How many families of classes have been started.
    families: usize,
    /// How many operators classes have declared.
    operators: usize,
    scope: Scope,
    /// The statements of the innermost open block.
    output: Vec<Stmt>,
    used_labels: Vec<Label>,
    /// How many names and markers have been handed out.
    names: i64,
    /// How many more statements the code at hand may have.
    room: isize,
    /// How much deeper the expression at hand may nest.
    depth: usize,
    /// How often the enclosing loops may run the code at hand.
    repeats: usize,
    /// An estimate of how many statements the code so far runs.
    work: usize,
    /// How many things that may throw have been built and not put in a handler.
    risks: usize,
    /// Whether any such thing has been put in a handler.
    has_seen_risk: bool,
}

/// The most statements that one call may add to [`Generator::work`].
const CALL_BUDGET: usize = 80;

impl Generator {
    fn new(mut random: Random, profile: &Profile) -> Self {
        Generator {
            mix: profile.mix(&mut random),
            random,
            libraries: libraries::empty_libraries(),
            current_library: 0,
            functions: Vec::new(),
            statics: Vec::new(),
            classes: Vec::new(),
            extension_types: Vec::new(),
            families: 0,
            operators: 0,
            scope: Scope::default(),
            output: Vec::new(),
            used_labels: Vec::new(),
            names: 0,
            room: 0,
            depth: 0,
            repeats: 1,
            work: 0,
            risks: 0,
            has_seen_risk: false,
        }
    }

    /// `main` is a few scenes, and an exception ends only its own.
    fn program(mut self) -> Program {
        let kind =
            if self.chooses(Construct::AsyncMain) { BodyKind::Async } else { BodyKind::Sync };
        let main = self.function_with(&Signature::default(), kind, |g| {
            g.scope.exits.returns = None;
            g.several(1, 2, |g| {
                let ty = g.scalar_type();
                let value = g.literal(&ty);
                g.define(&ty, scope::Access::Mutable, value);
            });
            g.several(1, 3, |g| {
                g.room = g.random.between(5, 14) as isize;
                g.contained(Self::scene);
            });
            g.run_postponed();
            g.observe_locals(0);
            if g.chooses(Construct::UncaughtThrow) {
                let throw = g.throw_statement();
                g.emit(throw);
            }
        });
        let main = self.add_static(functions::method("main".into(), main));
        self.libraries.retain(|library| {
            library.all_members().next().is_some() || !library.classes.is_empty()
        });
        let mut program = Program::new(self.libraries);
        program.declared_main = Some(main);
        program
    }

    /// Half of the scenes are one large function, where `return`, `yield` and `await` meet all else.
    fn scene(&mut self) {
        use Construct::{AsyncCall, UseAsyncStar, UseFunction, UseSyncStar};
        if self.random.percent(50) {
            self.statement_among(&[UseFunction, UseSyncStar, AsyncCall, UseAsyncStar]);
        } else {
            self.statements(2, 4);
        }
    }

    /// Picks one of `candidates` by weight, among those of which `accept` makes something.
    fn choose<T>(
        &mut self,
        candidates: &[Construct],
        accept: impl Fn(&Self, &Rule) -> Option<T>,
    ) -> Option<T> {
        let mut weights: Vec<_> = candidates.iter().map(|&it| self.mix.weight(it)).collect();
        loop {
            let index = self.random.weighted(&weights)?;
            match accept(self, &candidates[index].row().rule) {
                Some(accepted) => return Some(accepted),
                None => weights[index] = 0,
            }
        }
    }

    /// Whether to take an option that is not a construct of its own, such as a named parameter.
    fn chooses(&mut self, option: Construct) -> bool {
        self.random.percent(self.mix.weight(option))
    }

    fn allows(&self, construct: Construct) -> bool {
        self.mix.weight(construct) > 0
    }

    fn any_type(&mut self) -> Ty {
        let build = self.choose(&table::TYPES, |g, rule| match rule {
            Rule::Type(guard, build) => guard(g).then_some(*build),
            _ => None,
        });
        build.map_or(Ty::Int, |build| build(self))
    }

    /// An expression whose value fits `wanted`.
    fn expr(&mut self, wanted: &Ty) -> Expr {
        match wanted {
            Ty::Object | Ty::Dynamic if self.random.percent(70) => {
                let narrower = self.plain_type();
                return self.expr(&narrower);
            }
            Ty::Of(Container::Nullable, item) if self.random.percent(40) => return self.expr(item),
            _ if self.depth == 0 => return self.leaf(wanted),
            _ => {}
        }
        let build = self.choose(&table::EXPRESSIONS, |g, rule| match rule {
            Rule::Expression(guard, build) => guard(g, wanted).then_some(*build),
            _ => None,
        });
        self.depth -= 1;
        let expr = build.unwrap_or(Self::leaf)(self, wanted);
        self.depth += 1;
        expr
    }

    fn int(&mut self) -> Expr {
        self.expr(&Ty::Int)
    }

    fn condition(&mut self) -> Expr {
        self.expr(&Ty::Bool)
    }

    /// Emits a statement, and any that it needs around it.
    fn statement(&mut self) {
        self.statement_among(&table::STATEMENTS);
    }

    fn statement_among(&mut self, candidates: &[Construct]) {
        let build = self.choose(candidates, |g, rule| match rule {
            Rule::Statement(guard, build) => guard(g).then_some(*build),
            _ => None,
        });
        // Some room is kept back, or the first part of a construct would starve the later ones.
        let kept = self.room.max(0) / 4;
        self.room -= kept + 1;
        self.work += self.repeats;
        let depth = if self.has_room() { self.random.pick(&[1, 1, 2, 2, 3]) } else { 1 };
        self.at_depth(depth, |g| g.often_contained(build.unwrap_or(Self::print_marker)));
        self.room += kept;
    }

    /// Emits between `least` and `most` statements, as far as there is room.
    fn statements(&mut self, least: usize, most: usize) {
        for index in 0..self.random.between(least, most) {
            if index < least || self.has_room() {
                self.statement();
            }
        }
    }

    /// A jump, if the scope allows one.
    fn exit(&mut self) -> Option<Stmt> {
        let build = self.choose(&table::EXITS, |g, rule| match rule {
            Rule::Exit(guard, build) => guard(g).then_some(*build),
            _ => None,
        });
        build.map(|build| build(self))
    }

    /// Emits the inside of a branch, a loop or a clause. It may end in a jump.
    fn fill(&mut self, exit_percent: usize) {
        let known = self.scope.locals.len();
        self.statements(1, 3);
        self.observe_locals(known);
        if self.random.percent(exit_percent) {
            let exit = self.exit();
            self.output.extend(exit);
        }
    }

    fn body(&mut self, exit_percent: usize) -> Stmt {
        self.block(|g| g.fill(exit_percent))
    }

    fn at_depth<T>(&mut self, depth: usize, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.depth, depth);
        let result = build(self);
        self.depth = outer;
        result
    }

    fn several<T>(
        &mut self,
        least: usize,
        most: usize,
        mut build: impl FnMut(&mut Self) -> T,
    ) -> Vec<T> {
        (0..self.random.between(least, most)).map(|_| build(self)).collect()
    }

    fn has_room(&self) -> bool {
        self.room > 0
    }

    fn affords(&self, cost: usize) -> bool {
        self.repeats * cost <= CALL_BUDGET
    }

    /// A name that nothing else in the program has.
    fn name(&mut self, prefix: &str) -> Symbol {
        self.names += 1;
        Symbol::new(&format!("{prefix}{}", self.names))
    }

    /// A number that no other marker in the program has.
    fn marker(&mut self) -> Expr {
        self.names += 1;
        Expr::int(self.names)
    }

    fn print_marker(&mut self) {
        let marker = self.marker();
        self.emit(platform::print(marker));
    }
}

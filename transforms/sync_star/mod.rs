//! `sync*` functions become state machines inside iterator classes.
//!
//! ```text
//! method f(int n) sync* {       method f(int n0) {
//!   yield n;                      return new _SyncStarIterable((#iterator) {
//!   yield* g();                     int? n;
//! }                                 return (int #state) {
//!                                     switch (#state) {
//!                                       case 0: n = n0; #iterator._yield(n, 1); return;
//!                                       case 1: …for (var x in g()) yield x;…
//!                                     }
//!                                   };
//!                                 });
//!                               }
//! ```
//!
//! The call runs none of the body. Each iterator makes its own machine, with its own variables and
//! its own copy of the parameters, and each `moveNext` takes one step. `yield*` is a loop inside
//! the body, so what its iterator throws meets the handlers around it. [`super::state_machine`]
//! says why the steps do what the body did.

mod classes;

use rustc_hash::{FxHashMap, FxHashSet};

use super::for_in::iterate;
use super::names::Names;
use super::own_code::rewrite_own_stmts;
use super::state_machine::{Context, PREREQUISITES, lower_bodies};
use super::variables::rebind;
use super::{Construct, Pass};
use crate::kernel::{BodyKind, Function, Library, Program, Stmt, StmtKind, Variable};
use classes::Classes;

pub(super) struct SyncStar;

impl Pass for SyncStar {
    fn name(&self) -> &str {
        "sync-star"
    }

    fn summary(&self) -> &str {
        "sync* functions to iterator classes"
    }

    fn removes(&self) -> &[Construct] {
        &[Construct::SyncStar]
    }

    fn requires(&self) -> &[&dyn Pass] {
        PREREQUISITES
    }

    fn run(&self, program: &mut Program, platform: &Program) {
        let named = |it: &Library| (it.reference, Classes::named(it.reference, &mut Names::of(it)));
        let classes = FxHashMap::from_iter(program.libraries.iter().map(named));
        let mut users = FxHashSet::default();
        lower_bodies(program, platform, BodyKind::SyncStar, |function, body, context| {
            users.insert(context.library);
            lower(function, body, classes[&context.library], context)
        });
        for library in program.libraries.iter_mut().filter(|it| users.contains(&it.reference)) {
            library.classes.extend(classes[&library.reference].declarations());
        }
    }
}

fn lower(function: &mut Function, mut body: Stmt, classes: Classes, context: &mut Context) -> Stmt {
    let element = function.emitted_type();
    rewrite_own_stmts(&mut body, |stmt| match stmt.kind {
        StmtKind::Yield { value, is_star: true } => {
            let variable = Variable::fresh("#element");
            let pass_on = StmtKind::Yield { value: variable.into(), is_star: false };
            iterate(variable.declare(element.clone()), value, pass_on.into())
        }
        _ => stmt,
    });
    let copies = function.parameters_mut().map(|parameter| rebind(parameter).into());
    let body = Stmt::block(copies.chain([body]));

    let iterator = Variable::fresh("#iterator");
    let machine = context.state_machine(body, &|point| {
        classes.yield_to(iterator.into(), point.operand, point.next).into()
    });
    let start = machine.hoisted.into_iter().map(Stmt::from);
    let start = Stmt::block(start.chain([Stmt::returning(machine.step.into())]));
    Stmt::returning(classes.new_iterable(element, iterator, start))
}

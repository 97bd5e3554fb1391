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

use super::for_in::iterate;
use super::names::Names;
use super::own_code::rewrite_own_stmts;
use super::state_machine::{Lower, PREREQUISITES, StateMachine};
use super::variables::rebind;
use super::{Construct, Pass};
use crate::kernel::{BodyKind, Function, Program, Stmt, StmtKind, Type, Variable};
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

    fn run(&self, program: &mut Program, _platform: &Program) {
        for library in &mut program.libraries {
            let classes = Classes::named(library.reference, &mut Names::of(library));
            let mut are_used = false;
            library.walk_mut(&mut Lower(BodyKind::SyncStar, |function: &mut Function, body| {
                are_used = true;
                lower(function, body, classes)
            }));
            if are_used {
                library.classes.extend(classes.declarations());
            }
        }
    }
}

fn lower(function: &mut Function, mut body: Stmt, classes: Classes) -> Stmt {
    rewrite_own_stmts(&mut body, |stmt| match stmt.kind {
        StmtKind::Yield { value, is_star: true } => {
            let element = Variable::fresh("#element");
            let pass_on = StmtKind::Yield { value: element.into(), is_star: false };
            iterate(element.declare(Type::Dynamic), value, pass_on.into())
        }
        _ => stmt,
    });
    let copies = function.parameters_mut().map(|parameter| rebind(parameter).into());
    let body = Stmt::block(copies.chain([body]));

    let iterator = Variable::fresh("#iterator");
    let machine = StateMachine::new(body, &|point| {
        classes.yield_to(iterator.into(), point.operand, point.next).into()
    });
    let start = machine.hoisted.into_iter().map(Stmt::from);
    let start = Stmt::block(start.chain([Stmt::returning(machine.step.into())]));
    let start = Function::new(vec![iterator.declare(Type::Dynamic)], Type::Dynamic, start);
    Stmt::returning(classes.new_iterable(function.emitted_type(), start.into()))
}

//! What a piece of code calls, and which values and types it names.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::reach::Code;
use crate::kernel::{
    BodyKind, ClassRef, Composite, Constant, DartString, Dispatch, Double, Expr, ExprKind,
    Function, Initializer, LibraryRef, Member, MemberRef, Name, Node, Stmt, StmtKind, Type,
    Visitor,
};

/// No entry tries more numbers, or more strings.
pub(super) const MAX_LITERALS: usize = 300;
pub(super) const MAX_TESTED_TYPES: usize = 12;
const MAX_FLAT_PARTS: usize = 8;

/// Of one [`Code`], in both programs. The lists are in the order of the text.
#[derive(Default)]
pub(super) struct Summary {
    pub callees: Vec<Code>,
    pub literals: Vec<Literal>,
    pub tested_types: Vec<Type>,
    pub dynamic_names: Vec<Name>,
    /// The pieces of this code that differ between the programs.
    pub changed: [Vec<Node>; 2],
    /// All its pieces, if some do.
    pub around: [Vec<Node>; 2],
    /// How many constant objects each program names there.
    pub constant_objects: [usize; 2],
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Literal {
    Int(i64),
    Double(Double),
    String(DartString),
}

/// What summing up the members has shown of the programs as wholes.
#[derive(Default)]
pub(super) struct Totals {
    /// The libraries of either program that can schedule a task.
    pub asynchronous: FxHashSet<LibraryRef>,
    /// The constant lists and objects that hold only literals, booleans and null.
    pub flat_constants: Vec<Constant>,
}

impl Summary {
    /// Adds a member of the program at `side`, and returns the classes of its constant objects.
    pub fn add(
        &mut self,
        side: usize,
        library: LibraryRef,
        member: &Member,
        totals: &mut Totals,
    ) -> Vec<ClassRef> {
        let (classes, seen) = Default::default();
        let mut collector =
            Collector { summary: self, side, totals, classes, seen, is_asynchronous: false };
        collector.member(member);
        collector.totals.asynchronous.extend(collector.is_asynchronous.then_some(library));
        collector.classes
    }

    /// Drops repetitions and what no entry would get to, so that reading a summary takes a bounded
    /// time however many members share its name.
    pub fn trim(&mut self) {
        self.callees = distinct(self.callees.drain(..), usize::MAX);
        self.tested_types = distinct(self.tested_types.drain(..), MAX_TESTED_TYPES);
        self.dynamic_names.truncate(MAX_TESTED_TYPES);
        self.literals = distinct(self.literals.drain(..), usize::MAX);
        let mut counts = [0; 2];
        self.literals.retain(|literal| {
            let count = &mut counts[usize::from(literal.is_number())];
            *count += 1;
            *count <= MAX_LITERALS
        });
    }
}

impl Literal {
    pub fn is_number(&self) -> bool {
        !matches!(self, Literal::String(_))
    }
}

impl From<Literal> for Constant {
    fn from(literal: Literal) -> Constant {
        match literal {
            Literal::Int(value) => Constant::Int(value),
            Literal::Double(value) => Constant::Double(value),
            Literal::String(text) => Constant::String(text),
        }
    }
}

/// The first `limit` different items.
pub(super) fn distinct<T: Clone + Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    limit: usize,
) -> Vec<T> {
    /// Up to here, a search is quicker than a table.
    const FEW: usize = 16;
    let (mut items, mut found) = (items.into_iter(), Vec::new());
    while found.len() < limit.min(FEW) {
        let Some(item) = items.find(|item| !found.contains(item)) else { return found };
        found.push(item);
    }
    let mut seen = FxHashSet::from_iter(found.iter().cloned());
    let room = limit - found.len();
    found.extend(items.filter(|item| seen.insert(item.clone())).take(room));
    found
}

struct Collector<'s> {
    summary: &'s mut Summary,
    side: usize,
    totals: &'s mut Totals,
    /// Those of the constant objects.
    classes: Vec<ClassRef>,
    seen: FxHashSet<*const Composite>,
    is_asynchronous: bool,
}

impl Collector<'_> {
    fn uses(&mut self, member: MemberRef) {
        self.is_asynchronous |= member.library == LibraryRef::asynchronous();
        self.summary.callees.push(Code::Static(member));
    }

    fn calls(&mut self, names: &[&str]) {
        self.summary.callees.extend(names.iter().map(|&name| Code::Instance(name.into())));
    }

    fn tests(&mut self, ty: &Type) {
        if !ty.is_top() {
            self.summary.tested_types.push(ty.substitute(&|_| Some(Type::Dynamic)));
        }
    }

    fn constant(&mut self, constant: &Constant) {
        let literals = &mut self.summary.literals;
        let composite = match constant {
            Constant::Int(value) => return literals.push(Literal::Int(*value)),
            Constant::Double(value) => return literals.push(Literal::Double(*value)),
            Constant::String(text) => return literals.push(Literal::String(text.clone())),
            Constant::Composite(composite) if self.seen.insert(Arc::as_ptr(composite)) => composite,
            _ => return,
        };
        match &**composite {
            Composite::StaticTearOff(member) | Composite::ConstructorTearOff(member) => {
                self.uses(*member)
            }
            Composite::Instance { ty, .. } => {
                self.summary.constant_objects[self.side] += 1;
                self.classes.push(ty.class);
                self.tests(&ty.clone().into())
            }
            _ => {}
        }
        let parts = composite.parts();
        if parts.len() <= MAX_FLAT_PARTS
            && !parts.iter().any(|it| matches!(it, Constant::Composite(_)))
        {
            self.totals.flat_constants.push(constant.clone());
        }
        parts.into_iter().for_each(|part| self.constant(part));
    }
}

impl Visitor for Collector<'_> {
    fn function(&mut self, function: &Function) {
        self.is_asynchronous |= matches!(function.body_kind, BodyKind::Async | BodyKind::AsyncStar);
        function.walk(self);
    }

    fn initializer(&mut self, initializer: &Initializer) {
        match initializer {
            Initializer::Super(target, _) | Initializer::Redirect(target, _) => self.uses(*target),
            _ => {}
        }
        initializer.walk(self);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        if let StmtKind::ForIn { .. } = stmt.kind {
            self.calls(&["iterator", "moveNext", "current", "listen"]);
        }
        stmt.walk(self);
    }

    fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        match &expr.kind {
            Constant(constant) => self.constant(constant),
            LoadLibrary(_) => self.is_asynchronous = true,
            StaticGet(target)
            | StaticSet { target, .. }
            | StaticInvoke { target, .. }
            | New { constructor: target, .. }
            | ClosureCreate { function: target, .. } => self.uses(*target),
            Get { selector, .. }
            | Set { selector, .. }
            | Invoke { selector, .. }
            | Equals { selector, .. }
            | SuperGet(selector)
            | SuperSet { selector, .. }
            | SuperInvoke { selector, .. } => {
                self.summary.callees.push(Code::Instance(selector.name));
                if selector.dispatch == Dispatch::Dynamic {
                    self.summary.dynamic_names.push(selector.name);
                }
            }
            Is { ty, .. } | As { ty, .. } => self.tests(ty),
            _ => {}
        }
        expr.walk(self);
    }
}

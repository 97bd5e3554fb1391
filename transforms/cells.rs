//! Variables that closures share move into cells: vectors of length one, or objects with one field.
//!
//! ```text
//! int n = 0;                         _Cell n = new _Cell(0);
//! f(() => n = n + 1);                f(() => n.value = (n.value as{Unchecked} int) + 1);
//! ```
//!
//! A cell is made whenever its variable would have been, so two uses reach the same cell exactly
//! when they reached the same variable. Afterwards nothing that a closure captures changes while
//! the closure can see it, and so the closure may keep a copy.

use rustc_hash::FxHashMap;

use super::casts::known_as;
use super::variables::{Uses, rebind};
use crate::kernel::{
    Arguments, Class, ClassRef, Expr, ExprKind, Function, Initializer, Member, Modifier, Modifiers,
    Rewriter, Stmt, StmtKind, Type, Variable, VariableDeclaration, Visitor,
};

/// What a cell is.
#[derive(Clone, Copy)]
pub(super) enum Cell {
    Vector,
    /// An instance of a [`cell_class`].
    Object(ClassRef),
}

impl Cell {
    fn ty(self) -> Type {
        match self {
            Cell::Vector => Type::Dynamic,
            Cell::Object(class) => Type::interface(class, []),
        }
    }

    fn holding(self, value: Option<Expr>) -> Expr {
        match (self, value) {
            (Cell::Vector, Some(value)) => vector(vec![value]),
            (Cell::Vector, None) => ExprKind::VectorCreate(1).into(),
            (Cell::Object(class), value) => {
                Expr::construct(class.member(""), [value.unwrap_or(Expr::null())])
            }
        }
    }

    fn read(self, cell: Variable) -> Expr {
        match self {
            Cell::Vector => element(cell, 0),
            Cell::Object(class) => Expr::from(cell).get(class.member("value")),
        }
    }

    fn write(self, cell: Variable, value: Expr) -> Expr {
        match self {
            Cell::Vector => set_element(cell, 0, value),
            Cell::Object(class) => Expr::from(cell).set(class.member("value"), value),
        }
    }

    fn copy(self, cell: Variable) -> Expr {
        match self {
            Cell::Vector => ExprKind::VectorCopy(Box::new(cell.into())).into(),
            Cell::Object(_) => self.holding(Some(self.read(cell))),
        }
    }
}

/// `class reference { field dynamic value; constructor(value) }`
pub(super) fn cell_class(reference: ClassRef) -> Class {
    let (mut class, field, value) =
        (Class::new(reference), reference.member("value"), Variable::fresh("value"));
    let function = Function::new(
        vec![value.declare(Type::Dynamic)],
        class.this_type().into(),
        Stmt::block([]),
    );
    let initializers = vec![
        Initializer::Field(field, value.into()),
        Initializer::Super(ClassRef::object().member(""), Arguments::default()),
    ];
    class.members = vec![
        Member::field(field.name, Type::Dynamic, None),
        Member::constructor("".into(), function, initializers),
    ];
    class
}

/// Moves variables into cells. They may not be late, nor name local functions: see
/// [`FunctionsToVariables`].
pub(super) struct Cells<F> {
    cell: Cell,
    moves: F,
    /// The types that the variables had.
    pub(super) moved: FxHashMap<Variable, Type>,
}

impl<F: Fn(Variable) -> bool> Cells<F> {
    pub(super) fn new(cell: Cell, moves: F) -> Self {
        Cells { cell, moves, moved: FxHashMap::default() }
    }

    /// Parameters and the like are bound to plain values, so `body` starts by declaring the cell.
    fn declare_in<'d>(
        &self,
        body: &mut Stmt,
        bound: impl IntoIterator<Item = &'d mut VariableDeclaration>,
    ) {
        let shared = bound.into_iter().filter(|it| (self.moves)(it.variable));
        let cells: Vec<Stmt> = shared.map(|it| rebind(it).into()).collect();
        if !cells.is_empty() {
            *body = Stmt::block(cells.into_iter().chain([body.take()]));
        }
    }
}

impl<F: Fn(Variable) -> bool> Rewriter for Cells<F> {
    fn function(&mut self, function: &mut Function) {
        if let Some(body) = &mut function.body {
            self.declare_in(body, function.positional.iter_mut().chain(&mut function.named));
        }
        function.walk_mut(self);
    }

    fn declaration(&mut self, declaration: &mut VariableDeclaration) {
        declaration.walk_mut(self);
        if (self.moves)(declaration.variable) {
            let value = declaration.initializer.take().map(|it| *it);
            declaration.initializer = Some(self.cell.holding(value).into());
            declaration.modifiers = Modifiers::NONE;
            let ty = std::mem::replace(&mut declaration.ty, self.cell.ty());
            self.moved.insert(declaration.variable, ty);
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        match &mut stmt.kind {
            StmtKind::ForIn { variable, body, .. } => self.declare_in(body, [variable]),
            StmtKind::TryCatch { catches, .. } => {
                for catch in catches {
                    let bound = catch.exception.iter_mut().chain(&mut catch.stack_trace);
                    self.declare_in(&mut catch.body, bound);
                }
            }
            _ => {}
        }
        stmt.walk_mut(self);
        // Each iteration gets cells of its own before the updates run.
        if let StmtKind::For { variables, updates, .. } = &mut stmt.kind {
            let cells = variables.iter().map(|it| it.variable).filter(|&it| (self.moves)(it));
            updates.splice(0..0, cells.map(|cell| cell.assign(self.cell.copy(cell))));
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        match &mut expr.kind {
            ExprKind::VariableGet { variable, promoted } if (self.moves)(*variable) => {
                let ty =
                    promoted.as_ref().or(self.moved.get(variable)).cloned().unwrap_or_default();
                *expr = known_as(self.cell.read(*variable).or_at(expr.position), &ty);
            }
            ExprKind::VariableSet { variable, value } if (self.moves)(*variable) => {
                expr.kind = self.cell.write(*variable, value.take()).kind;
            }
            _ => {}
        }
    }
}

/// Turns each local function into a variable that holds a function expression. One that calls
/// itself is assigned after it is declared, and so counts as shared.
pub(super) struct FunctionsToVariables;

impl FunctionsToVariables {
    fn expand(statements: &mut Vec<Stmt>) {
        for stmt in std::mem::take(statements) {
            let StmtKind::Function { variable, function } = stmt.kind else {
                statements.push(stmt);
                continue;
            };
            let is_recursive = Uses::of(|uses| uses.function(&function)).free.contains(&variable);
            let mut declaration = variable.declare(function.signature().into());
            declaration.position = stmt.position;
            let closure = Expr::from(*function).or_at(stmt.position);
            if is_recursive {
                statements.extend([declaration.into(), variable.assign(closure).into()]);
            } else {
                declaration.initializer = Some(closure.into());
                declaration.modifiers = Modifier::Final.into();
                statements.push(declaration.into());
            }
        }
    }
}

impl Rewriter for FunctionsToVariables {
    fn stmt(&mut self, stmt: &mut Stmt) {
        if let StmtKind::Function { .. } = stmt.kind {
            *stmt = Stmt::block([stmt.take()]);
        }
        if let StmtKind::Block(statements) | StmtKind::AssertBlock(statements) = &mut stmt.kind {
            Self::expand(statements);
        }
        stmt.walk_mut(self);
    }

    fn expr(&mut self, expr: &mut Expr) {
        if let ExprKind::Block { statements, .. } = &mut expr.kind {
            Self::expand(statements);
        }
        expr.walk_mut(self);
    }
}

/// Makes each outermost function expression capture copies of these variables:
/// `let x = x in () => x`.
pub(super) struct CaptureCopies<'d>(pub(super) &'d [VariableDeclaration]);

impl Rewriter for CaptureCopies<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let ExprKind::Function(function) = &expr.kind else { return expr.walk_mut(self) };
        for variable in Uses::of(|uses| uses.function(function)).free {
            if let Some(original) = self.0.iter().find(|it| it.variable == variable) {
                *expr = Expr::let_in(
                    variable.define(original.ty.clone(), variable.into()),
                    expr.take(),
                );
            }
        }
    }
}

/// A new vector that holds `elements`.
pub(super) fn vector(elements: Vec<Expr>) -> Expr {
    let empty = ExprKind::VectorCreate(elements.len()).into();
    if elements.is_empty() {
        return empty;
    }
    let vector = Variable::fresh("#vector");
    let mut statements = vec![vector.define(Type::Dynamic, empty).into()];
    for (index, value) in elements.into_iter().enumerate() {
        statements.push(set_element(vector, index, value).into());
    }
    ExprKind::Block { statements, value: Box::new(vector.into()) }.into()
}

pub(super) fn element(vector: Variable, index: usize) -> Expr {
    ExprKind::VectorGet { vector: Box::new(vector.into()), index }.into()
}

fn set_element(vector: Variable, index: usize, value: Expr) -> Expr {
    ExprKind::VectorSet { vector: Box::new(vector.into()), index, value: value.into() }.into()
}

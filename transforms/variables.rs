//! What the passes that move code need to know about its variables.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::{
    Expr, ExprKind, Function, Initializer, Modifier, Rewriter, Stmt, StmtKind, Variable,
    VariableDeclaration, Visitor,
};

/// How some code declares and uses variables. It must declare each at most once: see [`Distinct`].
#[derive(Default)]
pub(super) struct Uses {
    /// The variables that it uses but does not declare, in order of first use.
    pub(super) free: Vec<Variable>,
    /// For each declared variable, how many functions lie around the declaration.
    depths: FxHashMap<Variable, usize>,
    /// Assigned after their declaration, as a late variable is by its first read.
    assigned: FxHashSet<Variable>,
    captured: FxHashSet<Variable>,
    depth: usize,
}

impl Uses {
    /// The uses in what `walk` visits.
    pub(super) fn of(walk: impl FnOnce(&mut Uses)) -> Uses {
        let mut uses = Uses::default();
        walk(&mut uses);
        uses
    }

    /// Whether the code declares `variable`, and every read of it gives its first value.
    pub(super) fn is_fixed(&self, variable: Variable) -> bool {
        self.depths.contains_key(&variable) && !self.assigned.contains(&variable)
    }

    /// Whether a closure captures `variable` and could tell it from a copy.
    pub(super) fn is_shared(&self, variable: Variable) -> bool {
        self.captured.contains(&variable) && self.assigned.contains(&variable)
    }

    /// Whether the code declares `variable` outside all of its functions.
    pub(super) fn is_outermost(&self, variable: Variable) -> bool {
        self.depths.get(&variable) == Some(&0)
    }
}

/// Those that `expr` uses but does not declare.
pub(crate) fn free_variables(expr: &Expr) -> Vec<Variable> {
    Uses::of(|uses| uses.expr(expr)).free
}

impl Visitor for Uses {
    fn function(&mut self, function: &Function) {
        self.depth += 1;
        function.walk(self);
        self.depth -= 1;
    }

    fn declaration(&mut self, declaration: &VariableDeclaration) {
        declaration.walk(self);
        self.depths.insert(declaration.variable, self.depth);
        if declaration.modifiers.has(Modifier::Late) {
            self.assigned.insert(declaration.variable);
        }
    }

    /// The initializers of a constructor belong to its function, though they lie outside it.
    fn initializer(&mut self, initializer: &Initializer) {
        self.depth += 1;
        initializer.walk(self);
        self.depth -= 1;
    }

    fn stmt(&mut self, stmt: &Stmt) {
        if let StmtKind::Function { variable, .. } = stmt.kind {
            self.depths.insert(variable, self.depth);
        }
        stmt.walk(self);
    }

    fn expr(&mut self, expr: &Expr) {
        if let ExprKind::VariableSet { variable, .. } = expr.kind {
            self.assigned.insert(variable);
        }
        if let ExprKind::VariableGet { variable, .. } | ExprKind::VariableSet { variable, .. } =
            expr.kind
        {
            match self.depths.get(&variable) {
                Some(&depth) if depth < self.depth => _ = self.captured.insert(variable),
                None if !self.free.contains(&variable) => self.free.push(variable),
                _ => {}
            }
        }
        expr.walk(self);
    }
}

/// Gives a fresh identity to each variable that is declared again, as happens where a pass has
/// copied code. Declarations can then move to a wider scope without meeting their twins.
#[derive(Default)]
pub(super) struct Distinct {
    seen: FxHashSet<Variable>,
    /// The renamings in scope, innermost last.
    renamed: Vec<(Variable, Variable)>,
}

impl Distinct {
    fn declare(&mut self, variable: &mut Variable) {
        if !self.seen.insert(*variable) {
            let fresh = Variable::fresh(variable.name());
            self.renamed.push((std::mem::replace(variable, fresh), fresh));
        }
    }

    fn scope(&mut self, walk: impl FnOnce(&mut Self)) {
        let outer = self.renamed.len();
        walk(self);
        self.renamed.truncate(outer);
    }
}

impl Rewriter for Distinct {
    fn declaration(&mut self, declaration: &mut VariableDeclaration) {
        if declaration.modifiers.has(Modifier::Late) {
            // Its initializer runs in its scope.
            self.declare(&mut declaration.variable);
            declaration.walk_mut(self);
        } else {
            declaration.walk_mut(self);
            self.declare(&mut declaration.variable);
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        match &mut stmt.kind {
            StmtKind::Variable(declaration) => return self.declaration(declaration),
            StmtKind::Function { variable, .. } => self.declare(variable),
            _ => {}
        }
        self.scope(|distinct| stmt.walk_mut(distinct));
    }

    fn expr(&mut self, expr: &mut Expr) {
        if let ExprKind::VariableGet { variable, .. } | ExprKind::VariableSet { variable, .. } =
            &mut expr.kind
        {
            // A variable from outside the code keeps its identity, so no declaration may share it.
            self.seen.insert(*variable);
            if let Some((_, fresh)) = self.renamed.iter().rfind(|(old, _)| old == variable) {
                *variable = *fresh;
            }
        }
        self.scope(|distinct| expr.walk_mut(distinct));
    }
}

/// Makes `declaration` declare a new variable of the same name, and returns a declaration of the
/// old variable that starts with the new one's value.
pub(super) fn rebind(declaration: &mut VariableDeclaration) -> VariableDeclaration {
    let incoming = Variable::fresh(declaration.variable.name());
    let old = std::mem::replace(&mut declaration.variable, incoming);
    old.define(declaration.ty.clone(), incoming.into())
}

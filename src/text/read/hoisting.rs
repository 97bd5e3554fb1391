//! Which variable a name means where a pattern's variable has the name of an outer one.
//!
//! The front end hoists a pattern's variables over code that cannot see them: the matched value, an
//! `else`, other cases, later elements of a collection. A name there means the outer variable. The
//! pattern's own is in reach from its match, an assignment from one of the `#0#1` variables that
//! hold the matched value's parts, to the end of the branch or loop that it guards.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Error, Result};
use crate::kernel::{
    Expr, ExprKind, Position, Program, Rewriter, Stmt, StmtKind, Variable, Visitor,
};

/// The `hoisted` variables that shadow another, each with that other.
#[derive(Default)]
pub(super) struct Shadows(FxHashMap<Variable, Variable>);

impl Shadows {
    pub fn note(&mut self, hoisted: Variable, outer: Variable) {
        self.0.insert(hoisted, outer);
    }

    /// Corrects the uses, which were all read as the innermost variable of their name.
    pub fn settle(&self, program: &mut Program) -> Result<()> {
        if self.0.is_empty() {
            return Ok(());
        }
        let mut reach = Reach {
            outer: &self.0,
            in_reach: FxHashSet::default(),
            matches: Vec::new(),
            ever_matched: FxHashSet::default(),
            passed_over: Vec::new(),
        };
        program.walk_mut(&mut reach);
        // With no match in sight, a pass has rewritten or removed it, and this might be either.
        let doubt = reach.passed_over.iter().find(|(it, _)| !reach.ever_matched.contains(it));
        doubt.map_or(Ok(()), |(variable, position)| {
            let found = format!("`{}`, which may be a pattern's or an outer one", variable.name());
            Err(Error::ambiguous(*position, "an assignment to one variable", found))
        })
    }
}

struct Reach<'s> {
    outer: &'s FxHashMap<Variable, Variable>,
    in_reach: FxHashSet<Variable>,
    /// The same, in the order of their matches.
    matches: Vec<Variable>,
    ever_matched: FxHashSet<Variable>,
    /// Those that an assignment named while they were out of reach.
    passed_over: Vec<(Variable, Position)>,
}

impl Reach<'_> {
    /// The variable that `variable` shadows, if it is out of reach itself.
    fn behind(&self, variable: Variable) -> Option<Variable> {
        self.outer.get(&variable).copied().filter(|_| !self.in_reach.contains(&variable))
    }

    fn end_matches_since(&mut self, mark: usize) {
        for variable in self.matches.drain(mark..) {
            self.in_reach.remove(&variable);
        }
    }
}

impl Rewriter for Reach<'_> {
    fn stmt(&mut self, stmt: &mut Stmt) {
        let mark = self.matches.len();
        match &mut stmt.kind {
            // A pattern declaration's `if (!match) throw` guards all that follows it.
            StmtKind::If { condition, then, otherwise }
                if otherwise.is_some() || !matches!(condition.kind, ExprKind::Not(_)) =>
            {
                self.expr(condition);
                self.stmt(then);
                self.end_matches_since(mark);
                otherwise.iter_mut().for_each(|it| self.stmt(it));
            }
            _ => stmt.walk_mut(self),
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        match &mut expr.kind {
            ExprKind::VariableGet { variable, .. } => {
                while let Some(outer) = self.behind(*variable) {
                    *variable = outer;
                }
            }
            ExprKind::VariableSet { variable, value } => {
                self.expr(value);
                if self.behind(*variable).is_some() && is_matched_value(value) {
                    self.in_reach.insert(*variable);
                    self.matches.push(*variable);
                    self.ever_matched.insert(*variable);
                }
                while let Some(outer) = self.behind(*variable) {
                    self.passed_over.push((*variable, expr.position));
                    *variable = outer;
                }
            }
            // A collection's `for` declares its pattern's variables among the other elements.
            ExprKind::Block { statements, value } => {
                let mark = self.matches.len();
                for statement in statements {
                    self.stmt(statement);
                    if matches!(statement.kind, StmtKind::For { .. }) {
                        self.end_matches_since(mark);
                    }
                }
                self.expr(value);
            }
            _ => expr.walk_mut(self),
        }
    }
}

fn is_matched_value(value: &Expr) -> bool {
    struct Search(bool);
    impl Visitor for Search {
        fn expr(&mut self, expr: &Expr) {
            match &expr.kind {
                ExprKind::VariableGet { variable, .. } => self.0 |= holds_a_part(*variable),
                // These hold patterns of their own, and an assignment has been searched before.
                ExprKind::Block { .. } | ExprKind::Function(_) => {}
                ExprKind::VariableSet { variable, .. } => self.0 |= holds_a_part(*variable),
                _ => expr.walk(self),
            }
        }
    }
    let mut search = Search(false);
    search.expr(value);
    search.0
}

/// Whether it is called `#0#1`, or is a helper of such a variable, as `##0#1#get` is.
fn holds_a_part(variable: Variable) -> bool {
    let name = variable.name().as_str();
    let is_number = |part: &&str| part.parse::<u32>().is_ok();
    name.starts_with('#')
        && name.trim_start_matches('#').split('#').take_while(is_number).count() >= 2
}

//! The identity of a statement or an expression. A position is none: a compiler gives many nodes
//! the position of the code that it made them from.

use super::{Expr, Stmt};

/// A node of a tree that is borrowed, and so stays where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Node {
    Stmt(usize),
    Expr(usize),
}

impl Stmt {
    pub(crate) fn node(&self) -> Node {
        Node::Stmt(std::ptr::from_ref(self).addr())
    }
}

impl Expr {
    pub(crate) fn node(&self) -> Node {
        Node::Expr(std::ptr::from_ref(self).addr())
    }
}

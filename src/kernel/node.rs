//! The identity of a statement or an expression. A position is none: a compiler gives many nodes
//! the position of the code that it made them from.

use std::num::NonZeroUsize;
use std::ptr::NonNull;

use super::{Expr, Stmt};

/// A node of a tree that is borrowed, and so stays where it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Node(NonZeroUsize);

impl Stmt {
    pub(crate) fn node(&self) -> Node {
        // Its expression may start where it does.
        Node(NonNull::from(self).addr() | 1)
    }
}

impl Expr {
    pub(crate) fn node(&self) -> Node {
        Node(NonNull::from(self).addr())
    }
}

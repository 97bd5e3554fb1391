//! Which pieces of a member's code have changed, for coverage.

use similar::{Algorithm, DiffOp};

use crate::kernel::{
    Expr, ExprKind, Initializer, Member, MemberKind, Modifier, Node, Position, Rewriter, Stmt,
    StmtKind, Visitor,
};
use crate::text;

/// A piece of code that can run without its neighbours: a statement, an initializer, or an operand
/// that is evaluated only sometimes.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub node: Node,
    pub position: Position,
}

/// The pieces of a member in one program.
pub(super) struct Version {
    pub all: Vec<Node>,
    pub changed: Vec<Piece>,
}

/// The pieces that a diff of the two versions does not match up; or all of them if it matches all,
/// as when only a signature or the nesting has changed.
pub(super) fn changed_pieces(before: &[&Member], after: &[&Member]) -> [Version; 2] {
    let [before, after] = [before, after].map(|members| {
        let mut pieces = Pieces::default();
        members.iter().for_each(|member| pieces.add(member));
        pieces
    });
    let mut changed = [Vec::new(), Vec::new()];
    for operation in similar::capture_diff_slices(Algorithm::Patience, &before.texts, &after.texts)
    {
        if !matches!(operation, DiffOp::Equal { .. }) {
            changed[0].extend(&before.pieces[operation.old_range()]);
            changed[1].extend(&after.pieces[operation.new_range()]);
        }
    }
    if changed.iter().all(Vec::is_empty) {
        changed = [before.pieces.clone(), after.pieces.clone()];
    }
    let [own, other] = changed;
    [(before, own), (after, other)].map(|(all, mut changed)| {
        changed.retain(|piece| piece.position.is_known());
        Version { all: all.pieces.iter().map(|piece| piece.node).collect(), changed }
    })
}

fn is_piece(stmt: &Stmt) -> bool {
    !matches!(stmt.kind, StmtKind::Block(_) | StmtKind::Empty)
}

/// Takes copies of members apart.
#[derive(Default)]
struct Pieces {
    pieces: Vec<Piece>,
    /// Each without the pieces inside it.
    texts: Vec<String>,
    /// All the nodes of the original. In the copy, a node's line is its index here.
    originals: Originals,
}

#[derive(Default)]
struct Originals(Vec<Piece>);

impl Visitor for Originals {
    fn stmt(&mut self, stmt: &Stmt) {
        self.0.push(Piece { node: stmt.node(), position: stmt.position });
        stmt.walk(self);
    }

    fn expr(&mut self, expr: &Expr) {
        self.0.push(Piece { node: expr.node(), position: expr.position });
        expr.walk(self);
    }
}

/// Counts nodes in the order in which [`Originals`] lists them.
struct Numbering(u32);

impl Numbering {
    fn number(&mut self, position: &mut Position) {
        position.line = self.0;
        self.0 += 1;
    }
}

impl Rewriter for Numbering {
    fn stmt(&mut self, stmt: &mut Stmt) {
        self.number(&mut stmt.position);
        stmt.walk_mut(self);
    }

    fn expr(&mut self, expr: &mut Expr) {
        self.number(&mut expr.position);
        expr.walk_mut(self);
    }
}

impl Pieces {
    fn add(&mut self, member: &Member) {
        let mut copy = member.clone();
        Numbering(self.originals.0.len() as u32).member(&mut copy);
        self.originals.member(member);
        self.member(&mut copy);
    }

    fn take(&mut self, piece: Stmt) {
        self.pieces.push(self.originals.0[piece.position.line as usize]);
        self.texts.push(text::statement_fingerprint(&piece));
    }

    fn take_expr(&mut self, piece: &mut Expr) {
        self.take(piece.take().into());
    }
}

impl Rewriter for Pieces {
    fn member(&mut self, member: &mut Member) {
        member.walk_mut(self);
        // A constant's initializer never runs: its uses hold its value.
        let is_const = member.modifiers.has(Modifier::Const);
        if let MemberKind::Field { initializer: Some(value), .. } = &mut member.kind
            && !is_const
        {
            self.take_expr(value);
        }
    }

    fn initializer(&mut self, initializer: &mut Initializer) {
        initializer.walk_mut(self);
        match initializer {
            Initializer::Field(_, value) => self.take_expr(value),
            Initializer::Local(local) => {
                local.initializer.iter_mut().for_each(|it| self.take_expr(it))
            }
            Initializer::Super(_, arguments) | Initializer::Redirect(_, arguments) => {
                arguments.values_mut().for_each(|value| self.take_expr(value));
            }
            _ => {}
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt) {
        stmt.walk_mut(self);
        let piece = stmt.take();
        if is_piece(&piece) {
            self.take(piece);
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        expr.walk_mut(self);
        match &mut expr.kind {
            ExprKind::Logical { right, .. } => self.take_expr(right),
            ExprKind::Conditional { then, otherwise, .. } => {
                self.take_expr(then);
                self.take_expr(otherwise);
            }
            _ => {}
        }
    }
}

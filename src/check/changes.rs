//! Where two programs differ in their text.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;
use similar::{Algorithm, DiffOp};

use super::pair::{Pair, is_field};
use crate::kernel::{
    Class, Expr, ExprKind, Hierarchy, Initializer, Member, MemberKind, MemberRef, Modifier,
    Position, Rewriter, Stmt, StmtKind, Type, Usage,
};
use crate::text;

pub(super) struct Changes {
    /// The members whose text differs, or that one side lacks, with the changed pieces of each side.
    pub members: BTreeMap<MemberRef, [Vec<Position>; 2]>,
    /// The members that are the same text in a class whose mixins or fields differ.
    pub moved: BTreeSet<MemberRef>,
    /// Some class has other supertypes, which any type test might notice.
    pub is_reshaped: bool,
}

impl Changes {
    pub fn between(pair: &Pair) -> Changes {
        let is_reshaped = pair.programs[0].main() != pair.programs[1].main();
        let mut changes = Changes { members: BTreeMap::new(), moved: BTreeSet::new(), is_reshaped };
        let mut versions: BTreeMap<MemberRef, [Vec<&Member>; 2]> = BTreeMap::new();
        for (side, program) in pair.programs.iter().enumerate() {
            for (reference, member) in program.members() {
                versions.entry(reference).or_default()[side].push(member);
            }
        }
        for (reference, [before, after]) in versions {
            let texts = |members: &[&Member]| -> BTreeSet<_> {
                members.iter().map(|member| text::fingerprint(reference, member)).collect()
            };
            if before != after && texts(&before) != texts(&after) {
                changes.members.insert(reference, changed_pieces(&before, &after));
            }
        }
        for (side, program) in pair.programs.iter().enumerate() {
            program.classes().for_each(|class| changes.compare_class(pair, side, class));
        }
        changes
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty() && self.moved.is_empty() && !self.is_reshaped
    }

    fn compare_class(&mut self, pair: &Pair, side: usize, class: &Class) {
        let (own, other) = (&pair.hierarchies[side], &pair.hierarchies[1 - side]);
        let Some(counterpart) = other.class(class.reference) else {
            // Code that is the same on both sides can name it only if one side is ill-formed.
            self.is_reshaped |= side == 0;
            return;
        };
        self.is_reshaped |= shape(own, class) != shape(other, counterpart);
        let mixins = |hierarchy: &Hierarchy<'_>, class| -> Vec<_> {
            let class = hierarchy.class(class).into_iter();
            class.flat_map(|it| hierarchy.with_mixins(it)).map(|it| it.reference).collect()
        };
        let fields = |class: &Class| -> Vec<_> {
            let fields = class.members.iter().filter(|it| is_field(it) && !it.is_static());
            fields.map(|field| field.name).collect()
        };
        let layers = mixins(own, class.reference);
        let is_remixed = layers != mixins(other, class.reference);
        let is_reordered = fields(class) != fields(counterpart);
        for layer in layers.into_iter().filter_map(|layer| own.class(layer)) {
            let has_moved = |member: &&Member| {
                is_remixed
                    || (is_reordered && (is_field(member) || member.supports(Usage::Construct)))
            };
            let moved = layer.members.iter().filter(has_moved);
            self.moved.extend(moved.map(|member| layer.reference.member_named(member.name)));
            // An application of an empty mixin has no member to stand for the change.
            self.moved.extend(is_remixed.then(|| class.reference.member("")));
        }
    }
}

/// All that a type test or a `super` lookup can tell about a class.
fn shape(hierarchy: &Hierarchy, class: &Class) -> (Vec<String>, BTreeSet<String>) {
    let parameters = class
        .type_parameters
        .iter()
        .flat_map(|it| [it.as_type(), it.bound.clone(), it.default.clone()]);
    let superclass = class.superclass.iter().cloned().map(Type::from);
    let supertypes = hierarchy.supertypes(&class.this_type()).into_iter().map(Type::from);
    let text = |ty| text::type_fingerprint(&ty);
    (parameters.chain(superclass).map(text).collect(), supertypes.map(text).collect())
}

/// The pieces that a diff of the two versions does not match up; or all of them if it matches all,
/// as when only a signature or the nesting has changed.
fn changed_pieces(before: &[&Member], after: &[&Member]) -> [Vec<Position>; 2] {
    let [before, after] = [before, after].map(|members| {
        let mut pieces = Pieces { positions: Vec::new(), texts: Vec::new() };
        members.iter().for_each(|&member| pieces.member(&mut member.clone()));
        pieces
    });
    let mut changed = [Vec::new(), Vec::new()];
    for operation in similar::capture_diff_slices(Algorithm::Patience, &before.texts, &after.texts)
    {
        if !matches!(operation, DiffOp::Equal { .. }) {
            changed[0].extend(&before.positions[operation.old_range()]);
            changed[1].extend(&after.positions[operation.new_range()]);
        }
    }
    if changed.iter().all(Vec::is_empty) {
        changed = [before.positions, after.positions];
    }
    changed.map(|positions| {
        let mut seen = FxHashSet::default();
        positions.into_iter().filter(|it| it.is_known() && seen.insert(*it)).collect()
    })
}

/// Takes a member apart into the pieces of code that can run without one another: statements,
/// initializers, and the operands that are evaluated only sometimes.
struct Pieces {
    positions: Vec<Position>,
    /// Each without the pieces inside it.
    texts: Vec<String>,
}

impl Pieces {
    fn take(&mut self, piece: Stmt) {
        self.positions.push(piece.position);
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
        if !matches!(piece.kind, StmtKind::Block(_) | StmtKind::Empty) {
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

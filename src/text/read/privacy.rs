//! Which library a private name belongs to.
//!
//! Dart 3.1 prints every private name bare. That of a stub, or of a member that mixin elimination
//! copied, belongs to the library of the member that it stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::{
    Class, ClassRef, Composite, Constant, Dispatch, Expr, ExprKind, Initializer, LibraryRef,
    Member, MemberRef, Modifier, Position, Program, Rewriter, Selector, Symbol, Visitor,
};
use crate::text::spelling::is_stub;

/// What the text says of the private members that are declared without a prefix.
#[derive(Default)]
pub(super) struct Clues(FxHashMap<Position, Clue>);

#[derive(Clone, Copy)]
enum Clue {
    /// It stands for this member.
    Member(MemberRef),
    /// It stands for a member of a supertype, if it is a stub or a copy.
    Inherited,
}

impl Clues {
    pub fn note(&mut self, class: ClassRef, member: &Member, stands_for: Option<MemberRef>) {
        if !member.is_instance_member() {
            return;
        }
        let mut search = Search { text: member.name.text, found: stands_for, class };
        if is_stub(member) && stands_for.is_none() {
            search.member(member);
        }
        self.0.insert(member.position, search.found.map_or(Clue::Inherited, Clue::Member));
    }

    /// Corrects the declarations, and then the references to them.
    pub fn settle(&self, program: &mut Program) {
        let classes = program.classes().map(|class| (class.reference, class)).collect();
        let mut owners = Owners { clues: self, classes, known: FxHashMap::default() };
        let mut corrections = FxHashMap::default();
        for class in program.classes() {
            for member in class.members.iter().filter(|member| member.name.is_private()) {
                corrections.insert(member.position, owners.of(class, member, 0));
            }
        }
        let mut references = References::default();
        for class in program.classes_mut() {
            for member in &mut class.members {
                let Some(&library) = corrections.get(&member.position) else { continue };
                member.name.library = Some(library);
                let owners = references.owners.entry((class.reference, member.name.text));
                owners.or_default().push(library);
            }
        }
        references.owners.retain(|(class, _), owners| owners.iter().any(|it| *it != class.library));
        if !references.owners.is_empty() {
            program.walk_mut(&mut references);
        }
    }
}

/// Finds what a stub's body says of its name: a forwarding `super` call, or the symbol that it
/// passes to `noSuchMethod`.
struct Search {
    class: ClassRef,
    text: Symbol,
    found: Option<MemberRef>,
}

impl Visitor for Search {
    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::SuperGet(selector)
            | ExprKind::SuperSet { selector, .. }
            | ExprKind::SuperInvoke { selector, .. } => {
                if let Dispatch::Interface(Some(target)) = selector.dispatch
                    && target.name.text == self.text
                {
                    self.found = Some(target);
                }
            }
            ExprKind::Constant(Constant::Composite(composite)) => {
                // Dart 3.1 may put the symbol in the forwarder's library, whatever the member's is.
                if let Composite::Symbol(name) = **composite
                    && let Some(library) = name.library.filter(|&it| it != self.class.library)
                    && name.text.as_str().trim_end_matches('=') == self.text.as_str()
                {
                    self.found =
                        Some(MemberRef { library, class: None, ..self.class.member_named(name) });
                }
            }
            _ => expr.walk(self),
        }
    }
}

struct Owners<'p> {
    clues: &'p Clues,
    classes: FxHashMap<ClassRef, &'p Class>,
    known: FxHashMap<Position, LibraryRef>,
}

impl<'p> Owners<'p> {
    fn of(&mut self, class: &'p Class, member: &'p Member, depth: usize) -> LibraryRef {
        /// Chains of stubs are short, unless the hierarchy has a cycle.
        const LONGEST_CHAIN: usize = 100;
        let written = member.name.library.unwrap_or(class.reference.library);
        if let Some(&known) = self.known.get(&member.position) {
            return known;
        }
        let text = member.name.text;
        let (original, otherwise) = match self.clues.0.get(&member.position) {
            _ if depth > LONGEST_CHAIN => (None, written),
            Some(Clue::Member(target)) => {
                // A forwarder's symbol may name the library of the class, and not that of the member.
                let original = match target.class_ref() {
                    Some(class) => self.declaration(class, text),
                    None if target.library == class.reference.library => {
                        self.inherited(class, text)
                    }
                    None => None,
                };
                (original, target.name.library.unwrap_or(written))
            }
            Some(Clue::Inherited) if is_stub(member) => (self.inherited(class, text), written),
            Some(Clue::Inherited) if class.modifiers.has(Modifier::EliminatedMixin) => {
                (class.interfaces.last().and_then(|it| self.declaration(it.class, text)), written)
            }
            _ => (None, written),
        };
        let owner = original.map_or(otherwise, |(class, member)| self.of(class, member, depth + 1));
        self.known.insert(member.position, owner);
        owner
    }

    fn declaration(&self, class: ClassRef, text: Symbol) -> Option<(&'p Class, &'p Member)> {
        let class = *self.classes.get(&class)?;
        let is_named = |member: &&Member| member.name.text == text && member.is_instance_member();
        Some((class, class.members.iter().find(is_named)?))
    }

    /// The nearest declaration of `text` above `class`.
    fn inherited(&self, class: &'p Class, text: Symbol) -> Option<(&'p Class, &'p Member)> {
        let mut seen = FxHashSet::from_iter([class.reference]);
        let mut pending = std::collections::VecDeque::from([class]);
        while let Some(class) = pending.pop_front() {
            let supertypes = class.mixin.iter().chain(class.supertypes());
            for supertype in supertypes.filter(|supertype| seen.insert(supertype.class)) {
                if let Some(found) = self.declaration(supertype.class, text) {
                    return Some(found);
                }
                pending.extend(self.classes.get(&supertype.class));
            }
        }
        None
    }
}

#[derive(Default)]
struct References {
    /// For the classes that declare a private name of another library, all its libraries there.
    owners: FxHashMap<(ClassRef, Symbol), Vec<LibraryRef>>,
    user: Option<LibraryRef>,
}

impl References {
    /// Where a class declares the same text for several libraries, code means its own.
    fn correct(&self, target: &mut MemberRef) {
        if target.name.library == Some(target.library)
            && let Some(class) = target.class_ref()
            && let Some(owners) = self.owners.get(&(class, target.name.text))
        {
            let preferred = [self.user, Some(class.library)].into_iter().flatten();
            let mut candidates = preferred.chain(owners.iter().copied());
            target.name.library = candidates.find(|library| owners.contains(library));
        }
    }

    fn correct_selector(&self, selector: &mut Selector) {
        if let Dispatch::Interface(Some(target)) | Dispatch::Direct(target) = &mut selector.dispatch
        {
            self.correct(target);
            selector.name = target.name;
        }
    }
}

impl Rewriter for References {
    fn library(&mut self, library: &mut crate::kernel::Library) {
        self.user = Some(library.reference);
        library.walk_mut(self);
    }

    fn initializer(&mut self, initializer: &mut Initializer) {
        if let Initializer::Field(field, _) = initializer {
            self.correct(field);
        }
        initializer.walk_mut(self);
    }

    fn expr(&mut self, expr: &mut Expr) {
        use ExprKind::*;
        if let Get { selector, .. }
        | Set { selector, .. }
        | Invoke { selector, .. }
        | SuperGet(selector)
        | SuperSet { selector, .. }
        | SuperInvoke { selector, .. } = &mut expr.kind
        {
            self.correct_selector(selector);
        }
        expr.walk_mut(self);
    }
}

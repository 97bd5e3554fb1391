//! Which library a private name belongs to.
//!
//! Up to Dart 3.7 the SDK prints every private name bare. That of a stub, or of a member that mixin elimination
//! copied, belongs to the library of the member that it stands for.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::{
    Class, ClassRef, Composite, Constant, Dispatch, Expr, ExprKind, Initializer, LibraryRef,
    Member, MemberRef, Modifier, Position, Program, Rewriter, Selector, StmtKind, Symbol, Type,
    Usage, Visitor,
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
                // The SDK may put the symbol in the forwarder's library, whatever the member's is.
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
                let original = target.class_ref().and_then(|class| self.declaration(class, text));
                (original, target.name.library.unwrap_or(written))
            }
            // Each enum overrides this member of `dart:core`.
            Some(_) if class.modifiers.has(Modifier::Enum) && is_enum_text(member) => {
                (None, LibraryRef::core())
            }
            _ if self.is_open_forwarder(member) => {
                self.share_out(class, text, depth);
                return self.known.get(&member.position).copied().unwrap_or(written);
            }
            Some(Clue::Inherited) if is_stub(member) => {
                let nearest =
                    self.above(class).into_iter().find_map(|it| self.declaration(it, text));
                (nearest, written)
            }
            Some(Clue::Inherited) if class.modifiers.has(Modifier::EliminatedMixin) => {
                (class.interfaces.last().and_then(|it| self.declaration(it.class, text)), written)
            }
            _ => (None, written),
        };
        let owner = original.map_or(otherwise, |(class, member)| self.of(class, member, depth + 1));
        self.known.insert(member.position, owner);
        owner
    }

    /// Whether it is a `noSuchMethod` forwarder that does not say whose member it stands for.
    fn is_open_forwarder(&self, member: &Member) -> bool {
        member.modifiers.has(Modifier::NoSuchMethodForwarder)
            && matches!(self.clues.0.get(&member.position), Some(Clue::Inherited))
    }

    /// Settles the open forwarders called `text`. A class has one for each library whose member of
    /// that name it lacks, so each takes another inherited member, by its type where that tells.
    fn share_out(&mut self, class: &'p Class, text: Symbol, depth: usize) {
        let own = class.reference.library;
        let (mut open, settled): (Vec<_>, Vec<_>) =
            named(class, text).partition(|member| self.is_open_forwarder(member));
        // Entered first, so that a cycle in the hierarchy ends here.
        self.known.extend(open.iter().map(|member| (member.position, own)));
        let mut taken = FxHashSet::default();
        for member in settled {
            let owner = self.of(class, member, depth + 1);
            taken.extend(member.usages().map(|usage| (owner, usage)));
        }
        let (mut inherited, mut unseen) = (Vec::new(), Vec::new());
        for above in self.above(class) {
            match self.classes.get(&above).copied() {
                Some(above) => inherited
                    .extend(named(above, text).map(|it| (self.of(above, it, depth + 1), Some(it)))),
                None if above != ClassRef::object() => unseen.push((above.library, None)),
                None => {}
            }
        }
        inherited.extend(unseen);
        for must_agree in [true, false] {
            open.retain(|forwarder| {
                let usage = if forwarder.supports(Usage::Set) { Usage::Set } else { Usage::Get };
                let fits = |original: Option<&Member>| match original {
                    Some(it) if must_agree => {
                        it.supports(usage) && type_for(it, usage) == type_for(forwarder, usage)
                    }
                    Some(it) => it.supports(usage),
                    None => !must_agree,
                };
                let is_free = |owner| {
                    !(taken.contains(&(owner, usage)) || owner == own && only_throws(forwarder))
                };
                let found = inherited.iter().find(|it| is_free(it.0) && fits(it.1));
                let Some(&(owner, _)) = found else { return true };
                taken.insert((owner, usage));
                self.known.insert(forwarder.position, owner);
                false
            });
        }
    }

    fn declaration(&self, class: ClassRef, text: Symbol) -> Option<(&'p Class, &'p Member)> {
        let class = *self.classes.get(&class)?;
        Some((class, named(class, text).next()?))
    }

    /// The supertypes of `class`, nearest first, as far as the text shows them.
    fn above(&self, class: &'p Class) -> Vec<ClassRef> {
        let mut seen = FxHashSet::from_iter([class.reference]);
        let (mut above, mut pending) = (Vec::new(), VecDeque::from([class]));
        while let Some(class) = pending.pop_front() {
            let supertypes = class.mixin.iter().chain(class.supertypes());
            for supertype in supertypes.filter(|supertype| seen.insert(supertype.class)) {
                above.push(supertype.class);
                pending.extend(self.classes.get(&supertype.class));
            }
        }
        above
    }
}

fn is_enum_text(member: &Member) -> bool {
    member.name.text.as_str() == "_enumToString" && !is_stub(member)
}

fn named(class: &Class, text: Symbol) -> impl Iterator<Item = &Member> {
    class.members.iter().filter(move |it| it.name.text == text && it.is_instance_member())
}

/// A forwarder for another library's member throws, where one for its own calls `noSuchMethod`.
fn only_throws(forwarder: &Member) -> bool {
    let body = forwarder.function().and_then(|function| function.body.as_deref());
    matches!(body.map(|body| &body.kind), Some(StmtKind::Return(Some(value)))
        if matches!(value.kind, ExprKind::Throw(_)))
}

/// The type of what is read from `member`, or assigned to it.
fn type_for(member: &Member, usage: Usage) -> Type {
    match member.function().and_then(|function| function.positional.first()) {
        Some(value) if usage == Usage::Set => value.ty.clone(),
        _ => member.value_type(),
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

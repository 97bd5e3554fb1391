//! What code each entry may run, judged by names alone, so that it errs towards too much.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::changes::Changes;
use super::entries::Entry;
use super::pair::{Pair, is_field};
use super::visibility::is_private;
use crate::kernel::{
    BodyKind, Class, ClassRef, Composite, Constant, Dispatch, Expr, ExprKind, Function, Hierarchy,
    Initializer, LibraryRef, Member, MemberRef, Name, Node, Stmt, StmtKind, Type, Usage, Visitor,
};

/// A static member or a constructor, or all the instance members of one name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Code {
    Static(MemberRef),
    Instance(Name),
}

/// What some code mentions, in either program, in order.
#[derive(Default)]
pub(super) struct Mentions {
    pub code: Vec<Code>,
    /// The public members of the private classes that it instantiates.
    pub handed_out: Vec<Code>,
    /// Numbers and strings.
    pub literals: Vec<Constant>,
    /// The constant lists and objects that hold only such, booleans and null.
    pub flat_constants: Vec<Constant>,
    pub tested_types: Vec<Type>,
    pub dynamic_names: Vec<Name>,
    /// The pieces of this code that differ between the programs.
    pub changed: [Vec<Node>; 2],
    /// All its pieces, if some do.
    pub around: [Vec<Node>; 2],
    /// How many constant objects each program names there.
    pub constant_objects: [usize; 2],
}

pub(super) struct Reach {
    mentions: FxHashMap<Code, Mentions>,
    users: FxHashMap<Code, Vec<Code>>,
    /// The members that the platform may call, such as `toString`.
    ambient: Vec<Code>,
    /// The code that leads to changed code by itself.
    affected: FxHashSet<Code>,
    /// Whether any code may get there through the platform, or notice a change in a type test.
    pub is_all_affected: bool,
    /// Whether either program can schedule a task by itself.
    pub is_asynchronous: bool,
}

/// The code that an entry may run.
pub(super) struct Reached {
    /// Nearest first.
    pub code: Vec<Code>,
    /// How much of it the entry leads to by itself, and not through the platform.
    pub named: usize,
    pub is_complete: bool,
}

/// Past this, an entry is taken to reach everything.
const MAX_REACHED: usize = 500;
const MAX_FLAT_PARTS: usize = 8;

impl Reach {
    pub fn new(pair: &Pair, changes: &Changes) -> Reach {
        let mut reach = Reach {
            mentions: FxHashMap::default(),
            users: FxHashMap::default(),
            ambient: Vec::new(),
            affected: FxHashSet::default(),
            is_all_affected: false,
            is_asynchronous: false,
        };
        let mut changed = Vec::new();
        for (side, hierarchy) in pair.hierarchies.iter().enumerate() {
            for (reference, member) in pair.programs[side].members() {
                let code = reach.add(side, hierarchy, reference, member);
                if let Some(pieces) = changes.members.get(&reference) {
                    let mentions = reach.mentions.entry(code).or_default();
                    mentions.changed[side].extend(pieces[side].changed.iter().map(|it| it.node));
                    mentions.around[side].extend(&pieces[side].all);
                }
            }
        }
        for &member in changes.members.keys().chain(&changes.moved) {
            changed.extend([Code::Static(member)]);
            let is_instance = |hierarchy: &Hierarchy| {
                let declared =
                    [Usage::Get, Usage::Set].map(|usage| hierarchy.member(member, usage));
                declared.into_iter().flatten().any(Member::is_instance_member)
            };
            changed.extend(
                pair.hierarchies.iter().any(is_instance).then_some(Code::Instance(member.name)),
            );
        }
        reach.ambient = ambient(pair);
        reach.affected = FxHashSet::from_iter(reach.all_users(changed, usize::MAX));
        reach.is_all_affected =
            changes.is_reshaped || reach.ambient.iter().any(|it| reach.affected.contains(it));
        reach
    }

    fn add(
        &mut self,
        side: usize,
        hierarchy: &Hierarchy,
        reference: MemberRef,
        member: &Member,
    ) -> Code {
        let code = Code::of(reference, member);
        let mentions = self.mentions.entry(code).or_default();
        let (known, handed_out) = (mentions.code.len(), mentions.handed_out.len());
        let is_asynchronous = &mut self.is_asynchronous;
        let mut constant_classes = Vec::new();
        let classes = &mut constant_classes;
        Collector { mentions, side, is_asynchronous, classes, seen: FxHashSet::default() }
            .member(member);
        if member.supports(Usage::Construct) {
            let class = reference.class_ref().and_then(|class| hierarchy.class(class));
            let members = class
                .into_iter()
                .flat_map(|it| hierarchy.with_mixins(it))
                .flat_map(|it| &it.members);
            let fields = members.filter(|it| is_field(it) && !it.is_static());
            mentions.code.extend(fields.map(|field| Code::Instance(field.name)));
        }
        // Whoever gets an object of a private class may call its members, which are no entries.
        let named = mentions.code[known..].iter().filter_map(|code| match code {
            Code::Static(member) => member.class_ref(),
            Code::Instance(_) => None,
        });
        let hidden = named.chain(constant_classes).filter(|it| is_private(it.name.as_str()));
        let hidden: Vec<_> = hidden.filter(|it| hierarchy.is_own(it.library)).collect();
        for class in hidden.into_iter() {
            let layers = hierarchy.superclasses(class).flat_map(|it| hierarchy.with_mixins(it));
            let layers = layers.filter(|it| is_private(it.reference.name.as_str()));
            let callable = layers
                .flat_map(|it| &it.members)
                .filter(|it| it.is_instance_member() && !it.name.is_private());
            mentions.handed_out.extend(callable.map(|member| Code::Instance(member.name)));
        }
        for &used in mentions.code[known..].iter().chain(&mentions.handed_out[handed_out..]) {
            self.users.entry(used).or_default().push(code);
        }
        code
    }

    pub fn leads_to_changes(&self, entry: &Entry) -> bool {
        self.affected.contains(&Code::of(entry.member, entry.declaration))
    }

    pub fn reached_from(&self, entry: &Entry) -> Reached {
        let used = |code| self.mentions(code).map_or(&[][..], |it| &it.code);
        let own = closure(vec![Code::of(entry.member, entry.declaration)], used, MAX_REACHED);
        let named = own.len();
        let code = closure(
            own.into_iter().chain(self.ambient.iter().copied()).collect(),
            used,
            MAX_REACHED,
        );
        Reached { is_complete: code.len() < MAX_REACHED, code, named }
    }

    pub fn mentions(&self, code: Code) -> Option<&Mentions> {
        self.mentions.get(&code)
    }

    /// The numbers and strings of both programs.
    pub fn literals(&self) -> impl Iterator<Item = &Constant> {
        self.mentions.values().flat_map(|mentions| &mentions.literals)
    }

    pub fn flat_constants(&self) -> impl Iterator<Item = &Constant> {
        self.mentions.values().flat_map(|mentions| &mentions.flat_constants)
    }

    /// `roots`, and up to `limit` in all of what uses them, directly or not, nearest first.
    pub fn all_users(&self, roots: Vec<Code>, limit: usize) -> Vec<Code> {
        closure(roots, |code| self.users(code), limit)
    }

    pub fn users(&self, code: Code) -> &[Code] {
        self.users.get(&code).map_or(&[], Vec::as_slice)
    }
}

impl Code {
    pub fn name(self) -> Name {
        match self {
            Code::Static(member) => member.name,
            Code::Instance(name) => name,
        }
    }

    pub fn of(reference: MemberRef, member: &Member) -> Code {
        if member.is_instance_member() {
            Code::Instance(member.name)
        } else {
            Code::Static(reference)
        }
    }
}

/// `roots` and what `next` leads to from them, breadth first, until there are `limit`.
fn closure<'n>(roots: Vec<Code>, next: impl Fn(Code) -> &'n [Code], limit: usize) -> Vec<Code> {
    let mut seen = FxHashSet::default();
    let mut found: Vec<_> =
        roots.into_iter().filter(|&code| seen.insert(code)).take(limit).collect();
    let mut index = 0;
    while let Some(&code) = found.get(index).filter(|_| found.len() < limit) {
        found.extend(next(code).iter().filter(|&&code| seen.insert(code)));
        index += 1;
    }
    found.truncate(limit);
    found
}

/// The names by which the platform may call into a class of either program.
fn ambient(pair: &Pair) -> Vec<Code> {
    let mut seen = FxHashSet::default();
    let mut names = vec![Name::from("call")];
    for (program, hierarchy) in pair.programs.iter().zip(&pair.hierarchies) {
        let supertypes =
            program.classes().flat_map(|class| hierarchy.supertypes(&class.this_type()));
        let foreign =
            supertypes.filter(|it| !hierarchy.is_own(it.class.library) && seen.insert(it.class));
        let classes: Vec<&Class> = foreign.filter_map(|it| hierarchy.class(it.class)).collect();
        let members = classes.iter().flat_map(|class| &class.members);
        names.extend(members.filter(|it| it.is_instance_member()).map(|member| member.name));
    }
    names.into_iter().map(Code::Instance).collect()
}

struct Collector<'m> {
    mentions: &'m mut Mentions,
    side: usize,
    is_asynchronous: &'m mut bool,
    /// Those of the constant objects.
    classes: &'m mut Vec<ClassRef>,
    seen: FxHashSet<*const Composite>,
}

impl Collector<'_> {
    fn uses(&mut self, member: MemberRef) {
        *self.is_asynchronous |= member.library == LibraryRef::asynchronous();
        self.mentions.code.push(Code::Static(member));
    }

    fn calls(&mut self, names: &[&str]) {
        self.mentions.code.extend(names.iter().map(|&name| Code::Instance(name.into())));
    }

    fn tests(&mut self, ty: &Type) {
        if !ty.is_top() {
            self.mentions.tested_types.push(ty.substitute(&|_| Some(Type::Dynamic)));
        }
    }

    fn constant(&mut self, constant: &Constant) {
        let composite = match constant {
            Constant::Int(_) | Constant::Double(_) | Constant::String(_) => {
                return self.mentions.literals.push(constant.clone());
            }
            Constant::Composite(composite) if self.seen.insert(Arc::as_ptr(composite)) => composite,
            _ => return,
        };
        match &**composite {
            Composite::StaticTearOff(member) | Composite::ConstructorTearOff(member) => {
                self.uses(*member)
            }
            Composite::Instance { ty, .. } => {
                self.mentions.constant_objects[self.side] += 1;
                self.classes.push(ty.class);
                self.tests(&ty.clone().into())
            }
            _ => {}
        }
        let parts = composite.parts();
        if parts.len() <= MAX_FLAT_PARTS
            && !parts.iter().any(|it| matches!(it, Constant::Composite(_)))
        {
            self.mentions.flat_constants.push(constant.clone());
        }
        parts.into_iter().for_each(|part| self.constant(part));
    }
}

impl Visitor for Collector<'_> {
    fn function(&mut self, function: &Function) {
        *self.is_asynchronous |=
            matches!(function.body_kind, BodyKind::Async | BodyKind::AsyncStar);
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
            LoadLibrary(_) => *self.is_asynchronous = true,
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
                self.mentions.code.push(Code::Instance(selector.name));
                if selector.dispatch == Dispatch::Dynamic {
                    self.mentions.dynamic_names.push(selector.name);
                }
            }
            Is { ty, .. } | As { ty, .. } => self.tests(ty),
            _ => {}
        }
        expr.walk(self);
    }
}

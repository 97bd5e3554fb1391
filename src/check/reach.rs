//! The call graph of both programs. It is judged by names alone, so it errs towards too much.

use rustc_hash::{FxHashMap, FxHashSet};

use super::changes::Changes;
use super::entries::Entry;
use super::pair::{Pair, is_field};
use super::summary::{Summary, Totals, distinct};
use super::visibility::is_private;
use crate::explore::Distances;
use crate::kernel::{Class, ClassRef, Hierarchy, Member, MemberRef, Name, Usage};

/// A static member or a constructor, or all the instance members of one name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Code {
    Static(MemberRef),
    Instance(Name),
}

pub(super) struct Reach {
    summaries: FxHashMap<Code, Summary>,
    /// What calls each piece of code, or lets a client call it.
    users: FxHashMap<Code, Vec<Code>>,
    /// The members that the platform may call, such as `toString`.
    callbacks: Vec<Code>,
    /// The code that leads to changed code by itself, and through how few calls.
    distances: FxHashMap<Code, u32>,
    /// Whether any code may get there through the platform, or notice a change in a type test.
    pub is_all_affected: bool,
    pub totals: Totals,
}

/// The code that an entry may run.
pub(super) struct Reached<'r> {
    /// Nearest first.
    pub code: Vec<Code>,
    /// Of those of them that the programs have.
    pub summaries: Vec<&'r Summary>,
    /// How many of the summaries the entry leads to by itself, and not through the platform.
    direct: usize,
    pub is_complete: bool,
}

/// Past this, an entry is taken to reach everything.
pub(super) const MAX_REACHED: usize = 500;

impl Reach {
    pub fn new(pair: &Pair, changes: &Changes) -> Reach {
        let mut reach = Reach {
            summaries: FxHashMap::default(),
            users: FxHashMap::default(),
            callbacks: callbacks(pair),
            distances: FxHashMap::default(),
            is_all_affected: false,
            totals: Totals::default(),
        };
        for (side, hierarchy) in pair.hierarchies.iter().enumerate() {
            for (reference, member) in pair.programs[side].members() {
                let summary = reach.add(side, hierarchy, reference, member);
                if let Some(pieces) = changes.members.get(&reference) {
                    summary.changed[side].extend(pieces[side].changed.iter().map(|it| it.node));
                    summary.around[side].extend(&pieces[side].all);
                }
            }
        }
        reach.summaries.values_mut().for_each(Summary::trim);
        reach.users.values_mut().for_each(|users| *users = distinct(users.drain(..), usize::MAX));

        let changed = changes.members.keys().chain(&changes.moved).flat_map(|&member| {
            let is_instance = |hierarchy: &Hierarchy| {
                let declared =
                    [Usage::Get, Usage::Set].map(|usage| hierarchy.member(member, usage));
                declared.into_iter().flatten().any(Member::is_instance_member)
            };
            let by_name =
                pair.hierarchies.iter().any(is_instance).then_some(Code::Instance(member.name));
            [Code::Static(member)].into_iter().chain(by_name)
        });
        reach.distances = reach.distances_from(changed.collect());
        reach.is_all_affected =
            changes.is_reshaped || reach.callbacks.iter().any(|&it| reach.leads_to_changes(it));
        reach
    }

    fn add(
        &mut self,
        side: usize,
        hierarchy: &Hierarchy,
        reference: MemberRef,
        member: &Member,
    ) -> &mut Summary {
        let code = Code::of(reference, member);
        let summary = self.summaries.entry(code).or_default();
        let known = summary.callees.len();
        let constant_classes = summary.add(side, reference.library, member, &mut self.totals);
        if member.supports(Usage::Construct) {
            let class = reference.class_ref().and_then(|class| hierarchy.class(class));
            let layers = class.into_iter().flat_map(|it| hierarchy.with_mixins(it));
            let members = layers.flat_map(|it| &it.members);
            let fields = members.filter(|it| is_field(it) && !it.is_static());
            summary.callees.extend(fields.map(|field| Code::Instance(field.name)));
        }
        let callees = &summary.callees[known..];
        let named = callees.iter().filter_map(|code| code.as_static()?.class_ref());
        let escaping = escaping_members(hierarchy, named.chain(constant_classes));
        for used in callees.iter().copied().chain(escaping) {
            let users = self.users.entry(used).or_default();
            if users.last() != Some(&code) {
                users.push(code);
            }
        }
        summary
    }

    pub fn leads_to_changes(&self, code: Code) -> bool {
        self.distances.contains_key(&code)
    }

    fn distances_from(&self, mut level: Vec<Code>) -> FxHashMap<Code, u32> {
        let mut distances = FxHashMap::default();
        for distance in 0.. {
            level.retain(|&code| {
                !distances.contains_key(&code) && distances.insert(code, distance).is_none()
            });
            if level.is_empty() {
                break;
            }
            level = level.iter().flat_map(|&code| self.users(code)).copied().collect();
        }
        distances
    }

    pub fn reached_from(&self, entry: &Entry) -> Reached<'_> {
        let callees = |code| self.summary(code).map_or(&[][..], |it| &it.callees);
        let mut closure = Closure::up_to(MAX_REACHED);
        closure.add([entry.code()], callees);
        let own = closure.found.len();
        closure.add(self.callbacks.iter().copied(), callees);

        let code = closure.found;
        let mut summaries = Vec::from_iter(code[..own].iter().filter_map(|&it| self.summary(it)));
        let direct = summaries.len();
        summaries.extend(code[own..].iter().filter_map(|&it| self.summary(it)));
        Reached { is_complete: code.len() < MAX_REACHED, code, summaries, direct }
    }

    pub fn summary(&self, code: Code) -> Option<&Summary> {
        self.summaries.get(&code)
    }

    /// `roots`, and up to `limit` in all of what uses them, directly or not, nearest first.
    pub fn all_users(&self, roots: impl IntoIterator<Item = Code>, limit: usize) -> Vec<Code> {
        let mut closure = Closure::up_to(limit);
        closure.add(roots, |code| self.users(code));
        closure.found
    }

    pub fn users(&self, code: Code) -> &[Code] {
        self.users.get(&code).map_or(&[], Vec::as_slice)
    }
}

impl Distances for Reach {
    fn distance(&self, member: MemberRef) -> Option<u32> {
        let codes = [Code::Static(member), Code::Instance(member.name)];
        codes.iter().find_map(|code| self.distances.get(code)).copied()
    }
}

impl<'r> Reached<'r> {
    /// The summaries of what the entry leads to by itself, and not through the platform.
    pub fn direct(&self) -> &[&'r Summary] {
        &self.summaries[..self.direct]
    }

    /// The static fields among the code that can hold state.
    pub fn static_variables(&self, pair: &Pair) -> impl Iterator<Item = MemberRef> {
        let statics = self.code.iter().filter_map(|code| code.as_static());
        statics.filter(|&field| pair.is_static_variable(field))
    }
}

impl Code {
    pub fn of(reference: MemberRef, member: &Member) -> Code {
        if member.is_instance_member() {
            Code::Instance(member.name)
        } else {
            Code::Static(reference)
        }
    }

    pub fn name(self) -> Name {
        match self {
            Code::Static(member) => member.name,
            Code::Instance(name) => name,
        }
    }

    pub fn as_static(self) -> Option<MemberRef> {
        match self {
            Code::Static(member) => Some(member),
            Code::Instance(_) => None,
        }
    }
}

/// A breadth-first search, whose time depends on its limit and not on the graph.
struct Closure {
    found: Vec<Code>,
    seen: FxHashSet<Code>,
    limit: usize,
}

impl Closure {
    fn up_to(limit: usize) -> Closure {
        Closure { found: Vec::new(), seen: FxHashSet::default(), limit }
    }

    /// Adds `roots`, and what `next` leads to from them.
    fn add<'n>(
        &mut self,
        roots: impl IntoIterator<Item = Code>,
        next: impl Fn(Code) -> &'n [Code],
    ) {
        let mut index = self.found.len();
        self.visit(roots);
        while let Some(&code) = self.found.get(index).filter(|_| self.found.len() < self.limit) {
            self.visit(next(code).iter().copied());
            index += 1;
        }
    }

    fn visit(&mut self, code: impl IntoIterator<Item = Code>) {
        let room = self.limit - self.found.len();
        self.found.extend(code.into_iter().filter(|&it| self.seen.insert(it)).take(room));
    }
}

/// Whoever gets an object of a private class may call its public members, which are no entries.
fn escaping_members(
    hierarchy: &Hierarchy,
    classes: impl Iterator<Item = ClassRef>,
) -> impl Iterator<Item = Code> {
    let private = classes.filter(|it| is_private(it.name.as_str()) && hierarchy.is_own(it.library));
    let layers = distinct(private, usize::MAX)
        .into_iter()
        .flat_map(|class| hierarchy.superclasses(class))
        .flat_map(|class| hierarchy.with_mixins(class));
    let members =
        layers.filter(|it| is_private(it.reference.name.as_str())).flat_map(|it| &it.members);
    let callable = members.filter(|it| it.is_instance_member() && !it.name.is_private());
    callable.map(|member| Code::Instance(member.name))
}

/// What the platform calls on an object of any class: a function's stand-in, what `jsonEncode` is
/// given, and what an `IndexError` is about.
const CALLED_DYNAMICALLY: [&str; 3] = ["call", "toJson", "length"];

/// The names by which the platform may call into a class of either program.
fn callbacks(pair: &Pair) -> Vec<Code> {
    let mut seen = FxHashSet::default();
    let mut names = CALLED_DYNAMICALLY.map(Name::from).to_vec();
    for (program, hierarchy) in pair.programs.iter().zip(&pair.hierarchies) {
        let supertypes =
            program.classes().flat_map(|class| hierarchy.supertypes(&class.this_type()));
        let foreign =
            supertypes.filter(|it| !hierarchy.is_own(it.class.library) && seen.insert(it.class));
        let classes: Vec<&Class> = foreign.filter_map(|it| hierarchy.class(it.class)).collect();
        let members = classes.iter().flat_map(|class| &class.members);
        names.extend(members.filter(|it| it.is_instance_member()).map(|member| member.name));
    }
    distinct(names.into_iter().map(Code::Instance), usize::MAX)
}

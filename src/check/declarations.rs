//! What a client can tell from the declarations alone: a type that has changed, and what it can no
//! longer write.

use rustc_hash::FxHashMap;

use super::changes::Changes;
use super::entries::{name_in, name_of};
use super::exports::Exports;
use super::mode::Mode;
use super::pair::{Pair, interface_member, is_readable};
use super::private_names::PrivateNames;
use super::visibility::is_private;
use super::witness::{Mismatch, Moment, Witness};
use crate::kernel::subtyping::Supertypes;
use crate::kernel::{
    Class, FunctionType, Hierarchy, Library, Member, MemberKind, MemberRef, Modifier, Position,
    Substitution, Type, TypeParameter, Usage,
};
use crate::machine::type_text;

#[derive(Default)]
pub(super) struct Declarations {
    /// One for each public member, typedef or class whose type differs.
    pub retyped: Vec<Witness>,
    /// What a client of the original can use, and one of the transformed program cannot.
    pub lost: Vec<String>,
    /// The instance members that only a dynamic call on the transformed program finds.
    pub gained: Vec<String>,
    /// See [`Exports::moved`].
    pub moved: Vec<String>,
}

/// What one program says of a declaration, where, and how that is compared.
struct Statement {
    words: String,
    key: String,
    position: Position,
}

impl Declarations {
    pub fn compare(pair: &Pair, changes: &Changes, private_names: &PrivateNames) -> Declarations {
        let mut comparer = Comparer { pair, private_names, found: Declarations::default() };
        for &member in changes.members.keys() {
            [Usage::Get, Usage::Set, Usage::Construct]
                .into_iter()
                .for_each(|usage| comparer.member(member, usage));
        }
        pair.libraries().for_each(|both| comparer.library(both));
        let (mut found, Exports { lost, moved }) = (comparer.found, Exports::compare(pair));
        found.lost.extend(lost);
        Declarations { moved, ..found }
    }

    pub fn is_empty(&self) -> bool {
        self.retyped.is_empty()
            && [&self.lost, &self.gained, &self.moved].iter().all(|it| it.is_empty())
    }
}

struct Comparer<'c, 'p> {
    pair: &'c Pair<'p>,
    private_names: &'c PrivateNames<'c>,
    found: Declarations,
}

impl<'p> Comparer<'_, 'p> {
    fn member(&mut self, reference: MemberRef, usage: Usage) {
        let pair = self.pair;
        let [before, after] =
            pair.hierarchies.each_ref().map(|it| seen_member(it, reference, usage));
        let Some((member, _)) = before.as_ref().or(after.as_ref()) else { return };
        let class = reference.class_ref();
        if !pair.visibility.can_use(reference, member)
            || class.is_some_and(|it| !pair.both_have(it))
        {
            return;
        }
        let name = name_of(pair, reference, usage);
        let is_visible = class.is_none_or(|it| pair.visibility.can_see(it));
        match (&before, &after) {
            (Some((before, own)), Some((after, other))) => {
                let losses = lost_aspects(before, after).filter(|_| is_visible);
                self.found.lost.extend(losses.map(|aspect| format!("the {aspect} of {name}")));
                let statement = |side: usize, member: &Member, ty: &Type| {
                    let class = class.and_then(|class| pair.hierarchies[side].class(class));
                    let key = closed_text(class.map_or(&[], |it| &it.type_parameters), ty);
                    Statement {
                        words: format!("has the type {}", type_text(ty)),
                        key,
                        position: member.position,
                    }
                };
                self.compare(name, [statement(0, before, own), statement(1, after, other)]);
            }
            (Some(_), None) if is_visible => self.found.lost.push(name),
            (None, Some((member, _))) if is_visible && member.is_instance_member() => {
                self.found.gained.push(name)
            }
            _ => {}
        }
    }

    fn library(&mut self, [before, after]: [&'p Library; 2]) {
        let pair = self.pair;
        let typedefs = FxHashMap::from_iter(after.typedefs.iter().rev().map(|it| (it.name, it)));
        for typedef in before.typedefs.iter().filter(|it| !is_private(it.name.as_str())) {
            let name = name_in(pair, before.reference, typedef.name.as_str());
            let Some(&other) = typedefs.get(&typedef.name) else {
                self.found.lost.push(name);
                continue;
            };
            self.compare(
                name,
                [typedef, other].map(|it| Statement {
                    words: format!("stands for {}", type_text(&it.ty)),
                    key: closed_text(&it.type_parameters, &it.ty),
                    position: Position::NONE,
                }),
            );
        }
        for class in before.classes.iter().filter(|it| pair.visibility.can_name(it.reference)) {
            let name = name_in(pair, before.reference, class.reference.name.as_str());
            match pair.hierarchies[1].class(class.reference) {
                Some(other) => self.class(name, [class, other]),
                None => self.found.lost.push(name),
            }
        }
    }

    fn class(&mut self, name: String, both: [&'p Class; 2]) {
        use Modifier::{Abstract, Base, Final, Interface, Mixin, Sealed};
        let [before, after] = both.map(|class| class.modifiers);
        let closing = [Abstract, Base, Final, Interface, Sealed]
            .into_iter()
            .filter(|&it| after.has(it) && !before.has(it));
        let changed =
            closing.chain([Mixin].into_iter().filter(|&it| before.has(it) && !after.has(it)));
        self.found.lost.extend(
            changed.map(|it| format!("the uses of {name} that depend on `{}`", it.spelling())),
        );

        let pair = self.pair;
        let statement = |side: usize| {
            let (class, this) = (both[side], both[side].this_type());
            let mut supertypes = pair.hierarchies[side].supertypes(&this);
            supertypes.retain(|it| pair.visibility.can_name(it.class) && pair.both_have(it.class));
            supertypes.sort_by_key(|it| (it.class != this.class, it.class));
            let supertypes = Vec::from_iter(supertypes.into_iter().map(Type::from));
            let bounds = class.type_parameters.iter().filter(|it| !it.bound.is_top());
            let bounds = bounds.map(|it| {
                format!(", where {} extends {}", it.variable.name(), type_text(&it.bound))
            });
            Statement {
                words: format!(
                    "is a {}{}",
                    Vec::from_iter(supertypes.iter().map(type_text)).join(", a "),
                    String::from_iter(bounds)
                ),
                key: closed_text(&class.type_parameters, &Type::function(supertypes, Type::Void)),
                position: class.position,
            }
        };
        self.compare(name, [0, 1].map(statement));
    }

    fn compare(&mut self, name: String, statements: [Statement; 2]) {
        if self.private_names.are_alike(&statements[0].key, &statements[1].key) {
            return;
        }
        let [before, after] =
            statements.map(|it| Moment { event: it.words, position: it.position });
        self.found.retyped.push(Witness {
            calls: vec![format!("// tests or prints the type of {name}")],
            entry: name,
            mismatch: Mismatch::Type,
            choices: Mode::Declarations.choices(&[]),
            inputs: Vec::new(),
            agreed: Vec::new(),
            claim: None,
            before,
            after,
        });
    }
}

/// What no run of an entry compares, though a client may depend on it.
fn lost_aspects(before: &Member, after: &Member) -> impl Iterator<Item = &'static str> {
    let is_generative = |member: &Member| matches!(member.kind, MemberKind::Constructor { .. });
    let defaults = [before, after].map(|member| {
        let parameters = member.function().into_iter().flat_map(|it| it.parameters());
        Vec::from_iter(parameters.map(|it| it.initializer.as_ref().map(|it| &it.kind)))
    });
    let aspects = [
        (
            before.modifiers.has(Modifier::Const) && !after.modifiers.has(Modifier::Const),
            "constancy",
        ),
        (is_generative(before) && !is_generative(after), "generative form"),
        (!before.is_abstract() && after.is_abstract(), "body"),
        (
            before.is_abstract() && after.is_abstract() && defaults[0] != defaults[1],
            "default values",
        ),
    ];
    aspects.into_iter().filter_map(|(is_lost, aspect)| is_lost.then_some(aspect))
}

/// What `reference` means to a client, with its type there. An instance member may be inherited.
fn seen_member<'p>(
    hierarchy: &Hierarchy<'p>,
    reference: MemberRef,
    usage: Usage,
) -> Option<(&'p Member, Type)> {
    let type_of = |member: &Member| match (usage, &member.kind) {
        (Usage::Set, MemberKind::Procedure { function, .. }) => {
            function.positional.first().map(|it| it.ty.clone())
        }
        (Usage::Construct, _) => construction_type(hierarchy, reference, member),
        _ => Some(
            member
                .signature_type
                .clone()
                .filter(|_| !is_readable(member))
                .unwrap_or_else(|| member.value_type()),
        ),
    };
    if let Some(declared) = hierarchy.member(reference, usage) {
        return Some((declared, type_of(declared)?));
    }
    let class = hierarchy.class(reference.class_ref().filter(|_| usage != Usage::Construct)?)?;
    let (owner, inherited) = interface_member(hierarchy, class.reference, reference.name, usage)?;
    let types = hierarchy.arguments_as(&class.this_type(), owner.reference)?;
    Some((inherited, Substitution::new(&owner.type_parameters, &types).apply(&type_of(inherited)?)))
}

/// A factory and a generative constructor that take the same have the same.
fn construction_type(hierarchy: &Hierarchy, reference: MemberRef, member: &Member) -> Option<Type> {
    let own = hierarchy.class(reference.class_ref()?)?.this_type();
    let signature = member.function()?.signature().instantiate(&own.arguments);
    Some(FunctionType { return_type: own.into(), ..signature }.into())
}

/// The text of `ty`, in which the names of `parameters` do not matter.
fn closed_text(parameters: &[TypeParameter], ty: &Type) -> String {
    let generic = FunctionType {
        type_parameters: parameters.to_vec(),
        return_type: ty.clone(),
        ..FunctionType::default()
    };
    type_text(&generic.into())
}

//! The static fields that are assigned before an entry's call, and compared after it.

use rustc_hash::FxHashMap;

use super::calls::assigned_type;
use super::descriptions::{getter, probe};
use super::entry::{MAX_PRELUDES, assigned};
use super::{Driver, call_harness, label, list, need_private_access, one_sided, procedure, thunk};
use crate::check::entries::Entry;
use crate::check::pair::{Pair, is_field};
use crate::check::reach::{Code, Reached};
use crate::check::summary::distinct;
use crate::kernel::{
    Expr, ExprKind, Function, Member, MemberKind, MemberRef, Modifier, Type, Usage,
};

/// An entry that may change more statics than this is compared on those that a path uses.
const MAX_LISTED: usize = 32;

pub(super) struct Statics {
    /// Those of either program that can hold state.
    variables: Vec<MemberRef>,
    /// The public late ones that have no initializer, and the place of each among them.
    unset: Vec<MemberRef>,
    places: FxHashMap<MemberRef, usize>,
}

impl Statics {
    pub fn of(pair: &Pair) -> Statics {
        let members = pair.programs.iter().flat_map(|program| program.members());
        let fields = members.filter(|(_, it)| is_field(it)).map(|(field, _)| field);
        let variables = fields.filter(|&it| pair.is_static_variable(it));
        let is_unset = |&(field, member): &(MemberRef, &Member)| {
            member.modifiers.has(Modifier::Late)
                && matches!(member.kind, MemberKind::Field { initializer: None, .. })
                && !field.name.is_private()
                && pair.declared(field, Usage::Set).is_some()
        };
        let unset = Vec::from_iter(pair.programs[0].members().filter(is_unset).map(|it| it.0));
        let places = unset.iter().copied().zip(0..).collect();
        Statics { variables: distinct(variables, usize::MAX), unset, places }
    }
}

impl Driver<'_, '_> {
    /// The list of the `Property`s for the statics that an entry may change, if it has any.
    pub(super) fn watched_statics(&self, reached: &Reached) -> Option<Expr> {
        let others = if reached.is_complete { &[][..] } else { &self.statics.variables };
        let fields = reached.static_variables(self.pair).chain(others.iter().copied());
        let fields = distinct(fields, MAX_LISTED + 1);
        if fields.len() <= MAX_LISTED {
            let properties = self.properties_for(&fields);
            return (!properties.is_empty()).then(|| list(Type::Dynamic, properties));
        }
        // The first values of these may differ, whether or not the entry uses them.
        let is_affected = |&field: &MemberRef| self.reach.leads_to_changes(Code::Static(field));
        let affected = Vec::from_iter(reached.static_variables(self.pair).filter(is_affected));
        Some(call_harness("withUsedStatics", [list(Type::Dynamic, self.properties_for(&affected))]))
    }

    /// For each static, a function that gives its properties.
    pub(super) fn add_static_tables(&mut self) {
        for field in self.statics.variables.clone() {
            self.add_named_table("Statics", field.to_string().as_str().into(), move |it| {
                thunk(list(Type::Dynamic, it.properties_for(&[field])))
            });
        }
    }

    /// What reads `fields`, and for those that one program lacks, the members that use them.
    fn properties_for(&self, fields: &[MemberRef]) -> Vec<Expr> {
        let renamed =
            fields.iter().map(|&it| Code::Static(it)).filter(|it| self.one_sided.contains(it));
        let users = one_sided::users(self.reach, renamed).into_iter().filter_map(Code::as_static);
        let watched =
            fields.iter().copied().chain(users).filter(|&it| Some(it) != self.pair.mains[0]);
        let property = |member: MemberRef| {
            let (name, both) = (label(member, false), self.pair.declared(member, Usage::Get)?);
            getter(&name, both, ExprKind::StaticGet(member).into())
                .or_else(|| probe(&name, both, Expr::static_invoke(member, [])))
        };
        distinct(watched, usize::MAX).into_iter().filter_map(property).collect()
    }

    /// Assignments to the late statics that the entry, or its receiver's constructor, may read.
    pub(super) fn set_up(&self, entry: &Entry, reached: &Reached) -> Vec<Function> {
        let Statics { unset, places, .. } = &self.statics;
        if entry.declaration.is_instance_member() {
            return self.assignments(unset.iter().copied());
        }
        let mut needed =
            Vec::from_iter(reached.code.iter().filter_map(|it| places.get(&it.as_static()?)));
        needed.sort();
        self.assignments(needed.into_iter().map(|&place| unset[place]))
    }

    /// Assignments to the first few of `targets` that are public and can be assigned.
    pub(super) fn assignments(&self, targets: impl Iterator<Item = MemberRef>) -> Vec<Function> {
        let assignment = |target: MemberRef| {
            let [setter, _] = self.pair.declared(target, Usage::Set)?;
            let value =
                assigned(assigned_type(setter), target.name.text.as_str(), &label(target, false));
            let assignment = Expr::from(ExprKind::StaticSet { target, value: value.into() });
            let guard = need_private_access(!self.pair.visibility.can_use(target, setter));
            Some(procedure(guard.into_iter().chain([assignment.into()])))
        };
        let public = targets.filter(|target| !target.name.is_private());
        public.filter_map(assignment).take(MAX_PRELUDES).collect()
    }
}

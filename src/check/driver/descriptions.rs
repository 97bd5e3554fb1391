//! What objects are compared through: the members that both programs have.

use rustc_hash::FxHashSet;

use super::{
    Driver, call_harness, harness_field, list, new_harness, one_sided, thunk, type_literal,
};
use crate::check::pair::{is_external, is_field, is_readable};
use crate::check::reach::Code;
use crate::check::visibility::is_private;
use crate::kernel::{
    Class, ClassRef, Expr, Function, Member, MemberRef, Stmt, Type, Usage, Variable,
};

/// What a `Property` adds to an object's distance from the result.
const FIELD: i64 = 0;
const COMPUTED: i64 = 2;

impl<'p> Driver<'_, 'p> {
    pub(super) fn add_descriptions(&mut self) {
        for class in self.pair.classes() {
            self.add_table_for("Descriptions", class.reference, |it| it.description(class));
        }
    }

    /// A function from an object of the class to its `Description`.
    fn description(&self, class: &'p Class) -> Function {
        let (pair, object) = (self.pair, Variable::fresh("object"));
        let probes = self.probes.get_or_init(|| {
            FxHashSet::from_iter(one_sided::users(self.reach, self.one_sided.iter().copied()))
        });
        let members = pair.instance_members(class, Usage::Get);
        let members = || members.iter().map(|both| both.map(|(_, member)| member));
        let getters = members().filter_map(|both| {
            getter(&both[0].name.to_string(), both, Expr::from(object).get(both[0].name))
        });
        let used = members().filter(|both| probes.contains(&Code::Instance(both[0].name)));
        let calls = used.filter_map(|both| {
            probe(&both[0].name.to_string(), both, Expr::from(object).invoke(both[0].name, []))
        });
        let properties =
            self.changed_supertypes(class, object).into_iter().chain(getters).chain(calls);
        let fields = [
            type_literal(self.raw_type(class.reference)),
            list(Type::Dynamic, properties),
            list(Type::Dynamic, self.abstract_getters(class, object)),
        ];
        let mut body = Stmt::returning(new_harness("Description", fields));
        if !pair.visibility.can_see(class.reference) {
            body = Stmt::if_then(harness_field("isInside"), body);
        }
        Function::new(vec![object.declare(Type::object())], Type::Dynamic, body)
    }

    pub(super) fn raw_type(&self, class: ClassRef) -> Type {
        let parameters =
            self.pair.original().class(class).into_iter().flat_map(|it| &it.type_parameters);
        Type::interface(class, parameters.map(|_| Type::Dynamic))
    }

    /// Tests for the public supertypes that `class` may not have alike in both programs.
    fn changed_supertypes(&self, class: &Class, object: Variable) -> Vec<Expr> {
        let hierarchies = &self.pair.hierarchies;
        let [before, after] = hierarchies.each_ref().map(|it| it.supertypes(&class.this_type()));
        let lost = before.iter().filter(|it| !after.contains(it));
        let changed = lost.chain(after.iter().filter(|it| !before.contains(it))).map(|it| it.class);
        let mut seen = FxHashSet::default();
        let is_testable = |supertype: &ClassRef| {
            !is_private(supertype.name.as_str())
                && hierarchies.iter().all(|side| side.class(*supertype).is_some())
                && seen.insert(*supertype)
        };
        let test = |supertype: ClassRef| {
            let ty = type_literal(self.raw_type(supertype));
            let name = format!("(its type as a {})", supertype.name);
            property(&name, FIELD, call_harness("typeAs", [object.into(), ty]))
        };
        changed.filter(is_testable).map(test).collect()
    }

    /// The public getters that `class` promises in both programs, and leaves to its subclasses.
    fn abstract_getters(&self, class: &Class, object: Variable) -> Vec<Expr> {
        let (pair, mut seen) = (self.pair, FxHashSet::default());
        let supertypes = pair.original().supertypes(&class.this_type());
        let own = supertypes.iter().filter(|it| pair.original().is_own(it.class.library));
        let promised = own.filter_map(|it| pair.original().class(it.class)).flat_map(|owner| {
            let members = owner.members.iter().filter(|it| it.is_instance_member());
            members.map(|member| owner.reference.member_named(member.name))
        });
        let is_left = |member: &MemberRef| {
            !member.name.is_private()
                && pair.dispatched(class.reference, member.name, Usage::Get).is_none()
                && pair
                    .hierarchies
                    .iter()
                    .all(|it| it.member(*member, Usage::Get).is_some_and(is_readable))
                && seen.insert(member.name)
        };
        let read = |member: MemberRef| {
            property(member.name.text.as_str(), COMPUTED, Expr::from(object).get(member.name))
        };
        promised.filter(is_left).map(read).collect()
    }
}

pub(super) fn getter(name: &str, both: [&Member; 2], read: Expr) -> Option<Expr> {
    let distance = if both.into_iter().any(is_field) { FIELD } else { COMPUTED };
    let is_getter = both.iter().all(|member| is_readable(member) && !is_external(member));
    is_getter.then(|| property(name, distance, read))
}

pub(super) fn probe(name: &str, both: [&Member; 2], call: Expr) -> Option<Expr> {
    both.into_iter()
        .all(one_sided::is_probe)
        .then(|| property(&format!("{name}()"), COMPUTED, call))
}

fn property(name: &str, distance: i64, read: Expr) -> Expr {
    let class = if name.split('.').any(is_private) { "PrivateProperty" } else { "Property" };
    new_harness(class, [Expr::string(name), Expr::int(distance), thunk(read).into()])
}

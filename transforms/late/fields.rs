//! Late fields: the accessors are a getter and a setter with the field's name.

use rustc_hash::FxHashMap;

use super::cell::{Accessors, Cell, Place};
use crate::kernel::{
    Expr, Initializer, LibraryRef, Member, MemberKind, MemberRef, Modifier, ProcedureKind, Program,
    Symbol, Type,
};
use crate::transforms::names::Names;

pub(super) fn lower(program: &mut Program, accessors: fn(Cell) -> Accessors) {
    for library in &mut program.libraries {
        let names = Names::of(library);
        let mut fields = Fields { accessors, names, storage: FxHashMap::default() };
        for class in &mut library.classes {
            fields.lower(&mut class.members, library.reference, Some(class.reference.name));
        }
        fields.lower(&mut library.members, library.reference, None);
    }
}

struct Fields {
    accessors: fn(Cell) -> Accessors,
    names: Names,
    /// The value and the flag of each late field.
    storage: FxHashMap<MemberRef, [MemberRef; 2]>,
}

impl Fields {
    fn lower(&mut self, members: &mut Vec<Member>, library: LibraryRef, class: Option<Symbol>) {
        for member in std::mem::take(members) {
            let reference = MemberRef { library, class, name: member.name };
            members.extend(self.expand(member, reference));
        }
        for member in members {
            if let MemberKind::Constructor { initializers, .. } = &mut member.kind {
                let old = std::mem::take(initializers);
                initializers.extend(old.into_iter().flat_map(|it| self.initialize(it)));
            }
        }
    }

    fn expand(&mut self, member: Member, field: MemberRef) -> Vec<Member> {
        let (is_static, modifiers) = (member.is_static(), member.modifiers);
        let (ty, initializer) = match member.kind {
            MemberKind::Field { ty, initializer } if modifiers.has(Modifier::Late) => {
                (ty, initializer)
            }
            _ => return vec![member],
        };
        let [value, is_set] = ["", "#isSet"].map(|suffix| {
            let stem = format!("_#{}{suffix}", field.name);
            MemberRef { name: field.library.name(&self.names.fresh(&stem)), ..field }
        });
        self.storage.insert(field, [value, is_set]);
        let place = if is_static { Place::Static } else { Place::Instance };
        let Accessors { getter, setter } = (self.accessors)(Cell {
            name: field.name.text,
            modifiers,
            ty: ty.clone(),
            initializer,
            value: place(value),
            is_set: place(is_set),
        });
        let mut members = vec![
            Member::field(value.name, ty.nullable(), Some(Expr::null())),
            Member::field(is_set.name, Type::bool(), Some(Expr::bool(false))),
            Member::procedure(field.name, ProcedureKind::Getter, getter),
        ];
        members.extend(setter.map(|it| Member::procedure(field.name, ProcedureKind::Setter, it)));
        for new in &mut members {
            new.position = member.position;
            if is_static {
                new.modifiers = Modifier::Static.into();
            }
        }
        members
    }

    /// A constructor that initializes a late field sets its flag too.
    fn initialize(&self, initializer: Initializer) -> Vec<Initializer> {
        match initializer {
            Initializer::Field(field, operand) if self.storage.contains_key(&field) => {
                let [value, is_set] = self.storage[&field];
                vec![
                    Initializer::Field(value, operand),
                    Initializer::Field(is_set, Expr::bool(true)),
                ]
            }
            _ => vec![initializer],
        }
    }
}

//! The tables of a loaded program: classes, functions, fields and constants.
//!
//! The platform is loaded once. A program's image continues the platform's tables, so loading a
//! small program costs little.

use std::marker::PhantomData;
use std::ops::Index;

use rustc_hash::FxHashMap;

use super::code::{FunctionCode, Immediate, Slot, TypeCode};
use super::outcome::Cause;
use super::runtime::Runtime;
use crate::kernel::{
    ClassRef, MemberRef, Name, Position, Symbol, Type, TypeParameter, Types, Usage,
};

pub(super) struct Image {
    pub platform: Option<&'static Image>,
    pub classes: Table<ClassCode>,
    pub functions: Table<FunctionCode>,
    pub fields: Table<FieldCode>,
    pub constants: Table<ConstantCode>,
    pub class_ids: FxHashMap<ClassRef, ClassId>,
    pub member_ids: FxHashMap<(MemberRef, Usage), MemberId>,
    pub constant_ids: FxHashMap<ConstantCode, ConstantId>,
    pub probes: Vec<Probe>,
    pub runtime: Runtime,
}

impl Image {
    pub fn class_id(&self, class: ClassRef) -> Option<ClassId> {
        self.class_ids.get(&class).copied().or_else(|| self.platform?.class_id(class))
    }

    pub fn member_id(&self, member: MemberRef, usage: Usage) -> Option<MemberId> {
        let own = self.member_ids.get(&(member, usage)).copied();
        own.or_else(|| self.platform?.member_id(member, usage))
    }

    pub fn constant_id(&self, constant: &ConstantCode) -> Option<ConstantId> {
        self.constant_ids.get(constant).copied().or_else(|| self.platform?.constant_id(constant))
    }
}

/// What reports need to know about one statement or expression of the program.
#[derive(Default)]
pub(super) struct Probe {
    pub position: Position,
    /// The function's variables that are in scope there, newest first.
    pub variables: rpds::ListSync<(Symbol, Slot)>,
}

#[derive(Clone, Copy)]
pub(super) enum MemberId {
    Field(FieldId),
    /// A getter or a setter.
    Accessor(FunctionId),
    /// A method, an operator or a factory.
    Method(FunctionId),
    Constructor(FunctionId),
}

/// A class with all that it inherits. A mixin application is two of these: an unnamed one that
/// adds the mixin's members to the superclass, and on top of it the application's own members.
#[derive(Clone)]
pub(super) struct ClassCode {
    pub reference: ClassRef,
    pub type_parameters: Vec<TypeParameter>,
    /// The type arguments of each supertype, in terms of the class's own parameters.
    pub supertypes: FxHashMap<ClassRef, Types>,
    /// For each superclass and mixin, the class in which its members were added.
    pub layers: FxHashMap<ClassRef, ClassId>,
    /// Inherited fields come first.
    pub fields: Vec<FieldLayout>,
    pub getters: FxHashMap<Name, Target>,
    pub setters: FxHashMap<Name, Target>,
    /// A superclass or mixin that we do not have.
    pub lacking_superclass: Option<ClassRef>,
    /// Any supertype that we do not have.
    pub lacking_supertype: Option<ClassRef>,
}

#[derive(Clone, Copy)]
pub(super) struct FieldLayout {
    pub name: Name,
    pub is_late: bool,
}

impl ClassCode {
    pub fn offset_of(&self, name: Name) -> Option<usize> {
        self.fields.iter().rposition(|field| field.name == name)
    }
}

/// What a name means on the instances of a class.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub member: MemberId,
    /// For a field, its place in the instance.
    pub offset: u32,
    /// Where `super` lookups in the member's code start.
    pub above: ClassId,
}

pub(super) struct FieldCode {
    pub name: Symbol,
    pub ty: TypeCode,
    pub is_late: bool,
    pub is_final: bool,
    pub is_covariant: bool,
    /// The initializer of a static or late field, which runs at the first read.
    pub lazy_initializer: Option<FunctionCode>,
}

/// A constant. Its parts are loaded before it, and equal constants are loaded once.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum ConstantCode {
    Instance {
        class: ClassId,
        type_arguments: Types,
        fields: Box<[Immediate]>,
    },
    List {
        element_type: Type,
        elements: Box<[Immediate]>,
    },
    Record {
        names: Box<[Symbol]>,
        fields: Box<[Immediate]>,
    },
    Type(Type),
    StaticTearOff(FunctionId),
    ConstructorTearOff {
        class: ClassId,
        constructor: FunctionId,
        ty: Type,
    },
    /// `<parameters>(…) => function<type_arguments>(…)`.
    Instantiation {
        function: Immediate,
        parameters: Vec<TypeParameter>,
        type_arguments: Types,
    },
    Inconclusive(Cause),
}

impl ConstantCode {
    pub fn parts(&self) -> &[Immediate] {
        match self {
            ConstantCode::Instance { fields: parts, .. }
            | ConstantCode::List { elements: parts, .. }
            | ConstantCode::Record { fields: parts, .. } => parts,
            ConstantCode::Instantiation { function, .. } => std::slice::from_ref(function),
            _ => &[],
        }
    }
}

/// The platform's entries, and then a program's.
pub(super) struct Table<T: 'static> {
    platform: &'static [T],
    own: Vec<T>,
}

impl<T> Table<T> {
    pub fn after(platform: Option<&'static Table<T>>) -> Self {
        Table { platform: platform.map_or(&[], |table| &table.own), own: Vec::new() }
    }

    /// The identity that the entry `ahead` pushes from now will get.
    pub fn future_id(&self, ahead: usize) -> Id<T> {
        Id((self.platform.len() + self.own.len() + ahead) as u32, PhantomData)
    }

    pub fn is_own(&self, id: Id<T>) -> bool {
        id.0 as usize >= self.platform.len()
    }

    pub fn push(&mut self, entry: T) -> Id<T> {
        let id = self.future_id(0);
        self.own.push(entry);
        id
    }
}

impl<T> Index<Id<T>> for Table<T> {
    type Output = T;

    fn index(&self, Id(index, _): Id<T>) -> &T {
        let index = index as usize;
        self.platform.get(index).unwrap_or_else(|| &self.own[index - self.platform.len()])
    }
}

pub(super) type ClassId = Id<ClassCode>;
pub(super) type FunctionId = Id<FunctionCode>;
pub(super) type FieldId = Id<FieldCode>;
pub(super) type ConstantId = Id<ConstantCode>;

/// An index into a [`Table`]. Its traits are written out because deriving them would demand them
/// of `T`.
pub(super) struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Default for Id<T> {
    fn default() -> Self {
        Id(0, PhantomData)
    }
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> Ord for Id<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T> PartialOrd for Id<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> std::hash::Hash for Id<T> {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        self.0.hash(hasher);
    }
}

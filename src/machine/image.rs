//! The tables of a loaded program: classes, functions, fields and constants.
//!
//! A platform is loaded once. A program's image continues the platform's tables, so loading a
//! small program costs little.

use std::marker::PhantomData;
use std::ops::Index;
use std::sync::atomic::AtomicU32;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::claims::Claims;
use super::code::{FunctionCode, Immediate, TypeCode};
use super::constant_pool::{ConstantCode, ConstantId, ConstantPool};
use super::load::PlatformSource;
use super::probes::Probes;
use super::runtime::Runtime;
use super::value::Value;
use crate::kernel::{ClassRef, MemberRef, Name, Symbol, TypeParameter, Types, Usage};

pub(super) struct Image {
    /// A program's image has a platform, and a platform's has a source.
    pub platform: Option<Arc<Image>>,
    pub source: Option<PlatformSource>,
    pub classes: Table<ClassCode>,
    pub functions: Table<Lazy<FunctionCode>>,
    pub fields: Table<Lazy<FieldCode>>,
    pub constants: ConstantPool,
    pub class_ids: FxHashMap<ClassRef, ClassId>,
    pub member_ids: FxHashMap<(MemberRef, Usage), MemberId>,
    pub probes: Probes,
    /// How many claims have been loaded.
    pub claim_count: AtomicU32,
    pub runtime: Runtime,
}

impl Image {
    pub fn new(platform: Option<Arc<Image>>, runtime: Runtime) -> Image {
        let below = platform.as_deref();
        Image {
            source: None,
            classes: Table::after(below.map(|image| &image.classes)),
            functions: Table::after(below.map(|image| &image.functions)),
            fields: Table::after(below.map(|image| &image.fields)),
            constants: ConstantPool::new(below.is_some()),
            class_ids: FxHashMap::default(),
            member_ids: FxHashMap::default(),
            probes: Probes::default(),
            claim_count: AtomicU32::new(0),
            runtime,
            platform,
        }
    }

    pub fn into_platform(self, source: PlatformSource) -> Image {
        let (classes, functions, fields) =
            (self.classes.shared(), self.functions.shared(), self.fields.shared());
        Image { source: Some(source), classes, functions, fields, ..self }
    }

    pub fn class_id(&self, class: ClassRef) -> Option<ClassId> {
        self.class_ids.get(&class).copied().or_else(|| self.platform.as_ref()?.class_id(class))
    }

    pub fn member_id(&self, member: MemberRef, usage: Usage) -> Option<MemberId> {
        let own = self.member_ids.get(&(member, usage)).copied();
        own.or_else(|| self.platform.as_ref()?.member_id(member, usage))
    }

    pub fn reference_of(&self, member: MemberId) -> MemberRef {
        match member {
            MemberId::Field(id) => self.fields[id].member.0,
            MemberId::Accessor(id) | MemberId::Method(id) | MemberId::Constructor(id) => {
                self.functions[id].member.0
            }
        }
    }

    #[inline]
    pub fn function(&self, id: FunctionId) -> &FunctionCode {
        self.functions[id].get_or_load(|member| self.load_platform_function(member))
    }

    #[inline]
    pub fn field(&self, id: FieldId) -> &FieldCode {
        self.fields[id].get_or_load(|member| self.load_platform_field(member))
    }

    pub fn constant(&self, id: ConstantId) -> &ConstantCode {
        self.platform.as_deref().filter(|_| !id.is_of_program).unwrap_or(self).constants.get(id)
    }

    /// The program's constant that is equal to the platform's constant `id`, if there is one.
    pub fn twin_of(&self, id: ConstantId) -> Option<ConstantId> {
        self.constants.twin_of(
            id,
            &self.platform.as_ref().filter(|_| !id.is_of_program)?.constants,
            self,
        )
    }

    /// What a constant of the platform is that names something of this program.
    pub fn constant_of_program(&self, code: &ConstantCode) -> Option<ConstantCode> {
        match code {
            ConstantCode::InstanceOfProgram { class, type_arguments, names, fields } => {
                let class = self.class_id(*class)?;
                let fields = self.classes[class]
                    .arranged(names.iter().copied().zip(fields.iter().cloned()))
                    .ok()?;
                Some(ConstantCode::Instance {
                    class,
                    type_arguments: type_arguments.clone(),
                    fields,
                })
            }
            ConstantCode::TearOffOfProgram(member) => [Usage::Get, Usage::Construct]
                .into_iter()
                .find_map(|usage| match self.member_id(*member, usage)? {
                    MemberId::Method(function) => Some(ConstantCode::StaticTearOff(function)),
                    _ => None,
                }),
            _ => None,
        }
    }
}

/// A member's code, once it has been loaded.
pub(super) struct Lazy<T> {
    member: (MemberRef, Usage),
    code: OnceLock<Box<T>>,
}

impl<T> Lazy<T> {
    pub fn new(member: (MemberRef, Usage)) -> Self {
        Lazy { member, code: OnceLock::new() }
    }

    #[inline]
    pub fn get_or_load(&self, load: impl FnOnce((MemberRef, Usage)) -> T) -> &T {
        self.code.get_or_init(|| Box::new(load(self.member)))
    }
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
    /// The fields of a constant in their places, or else the name of one that has none.
    pub fn arranged(
        &self,
        given: impl IntoIterator<Item = (Symbol, Immediate)>,
    ) -> Result<Box<[Immediate]>, Symbol> {
        let mut fields = vec![None; self.fields.len()];
        for (name, value) in given {
            let mut places = self.fields.iter().zip(&mut fields).rev();
            *places
                .find(|(field, place)| field.name.text == name && place.is_none())
                .ok_or(name)?
                .1 = Some(value);
        }
        Ok(fields.into_iter().map(|field| field.unwrap_or(Immediate::Value(Value::Null))).collect())
    }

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
    pub has_claims: bool,
}

pub(super) struct FieldCode {
    pub name: Symbol,
    pub ty: TypeCode,
    pub is_late: bool,
    pub is_final: bool,
    pub is_covariant: bool,
    pub is_check_skippable: bool,
    pub claims: Option<Claims>,
    /// The initializer of a static or late field, which runs at the first read.
    pub lazy_initializer: Option<FunctionCode>,
}

/// The platform's entries, and then a program's.
pub(super) struct Table<T> {
    platform: Arc<[T]>,
    own: Vec<T>,
}

impl<T> Table<T> {
    fn after(platform: Option<&Table<T>>) -> Self {
        Table {
            platform: platform.map_or_else(Arc::default, |it| it.platform.clone()),
            own: Vec::new(),
        }
    }

    fn shared(self) -> Self {
        Table { platform: self.own.into(), own: Vec::new() }
    }

    /// The identity that the next entry will get.
    pub fn next_id(&self) -> Id<T> {
        Id((self.platform.len() + self.own.len()) as u32, PhantomData)
    }

    pub fn is_own(&self, id: Id<T>) -> bool {
        id.0 as usize >= self.platform.len()
    }

    pub fn push(&mut self, entry: T) -> Id<T> {
        let id = self.next_id();
        self.own.push(entry);
        id
    }
}

impl<T> Index<Id<T>> for Table<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, Id(index, _): Id<T>) -> &T {
        let index = index as usize;
        self.platform.get(index).unwrap_or_else(|| &self.own[index - self.platform.len()])
    }
}

pub(super) type ClassId = Id<ClassCode>;
pub(super) type FunctionId = Id<Lazy<FunctionCode>>;
pub(super) type FieldId = Id<Lazy<FieldCode>>;

/// An index into a [`Table`]. Its traits are written out because deriving them would demand them
/// of `T`.
pub(super) struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    pub fn number(self) -> u32 {
        self.0
    }
}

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
    #[inline]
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

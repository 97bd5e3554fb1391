//! The loaded constants of a program or a platform, each once.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::code::Immediate;
use super::image::{ClassId, FunctionId, Image};
use super::outcome::Cause;
use crate::kernel::{ClassRef, MemberRef, Symbol, Type, TypeParameter, Types};

/// A constant. Its parts are loaded before it, and are in the same pool.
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
    /// Signature shaking moves a constant argument into its callee, so the platform of a release
    /// build may hold one of the program's. It goes by name until a run needs it.
    InstanceOfProgram {
        class: ClassRef,
        type_arguments: Types,
        names: Box<[Symbol]>,
        fields: Box<[Immediate]>,
    },
    TearOffOfProgram(MemberRef),
    Inconclusive(Cause),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct ConstantId {
    pub is_of_program: bool,
    index: u32,
}

/// A platform's pool grows while machines use it, as its members are loaded.
pub(super) struct ConstantPool {
    is_of_program: bool,
    codes: boxcar::Vec<ConstantCode>,
    ids: Mutex<FxHashMap<ConstantCode, ConstantId>>,
}

impl ConstantCode {
    pub fn parts(&self) -> &[Immediate] {
        match self {
            ConstantCode::Instance { fields: parts, .. }
            | ConstantCode::InstanceOfProgram { fields: parts, .. }
            | ConstantCode::List { elements: parts, .. }
            | ConstantCode::Record { fields: parts, .. } => parts,
            ConstantCode::Instantiation { function, .. } => std::slice::from_ref(function),
            _ => &[],
        }
    }

    fn parts_mut(&mut self) -> &mut [Immediate] {
        match self {
            ConstantCode::Instance { fields: parts, .. }
            | ConstantCode::InstanceOfProgram { fields: parts, .. }
            | ConstantCode::List { elements: parts, .. }
            | ConstantCode::Record { fields: parts, .. } => parts,
            ConstantCode::Instantiation { function, .. } => std::slice::from_mut(function),
            _ => &mut [],
        }
    }
}

impl ConstantPool {
    pub fn new(is_of_program: bool) -> Self {
        ConstantPool { is_of_program, codes: boxcar::Vec::new(), ids: Mutex::default() }
    }

    pub fn intern(&self, code: ConstantCode) -> ConstantId {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry(code).or_insert_with_key(|code| ConstantId {
            is_of_program: self.is_of_program,
            index: self.codes.push(code.clone()) as u32,
        })
    }

    pub fn get(&self, id: ConstantId) -> &ConstantCode {
        &self.codes[id.index as usize]
    }

    /// The constant of this pool that is equal to `id` of `other`, and so must be the same object.
    pub fn twin_of(
        &self,
        id: ConstantId,
        other: &ConstantPool,
        image: &Image,
    ) -> Option<ConstantId> {
        let mut code = other.get(id).clone();
        for part in code.parts_mut() {
            if let Immediate::Constant(part) = part {
                *part = self.twin_of(*part, other, image)?;
            }
        }
        let code = image.constant_of_program(&code).unwrap_or(code);
        self.ids.lock().unwrap_or_else(PoisonError::into_inner).get(&code).copied()
    }
}

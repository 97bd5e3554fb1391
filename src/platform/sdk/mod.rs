//! The platform of a Dart SDK: its own libraries, from binary Kernel, and our natives for them.

mod patch;

use super::boundary::MACHINE_LIBRARY;
use super::{BuiltInClasses, ConstantMap, Natives, Provider, Representation};
use crate::binary::{self, Bodies, Dill, Version};
use crate::kernel::{
    Class, ClassRef, Expr, InterfaceType, LibraryRef, Member, MemberRef, Modifier, Program, Stmt,
};

const PATCHES: &[&str] = &[
    MACHINE_LIBRARY,
    include_str!("../support/common.kernel"),
    include_str!("../support/sdk.kernel"),
    include_str!("async.kernel"),
    include_str!("collections.kernel"),
    include_str!("core.kernel"),
    include_str!("io.kernel"),
    include_str!("numbers.kernel"),
    include_str!("simd.kernel"),
    include_str!("strings.kernel"),
    include_str!("typed_data.kernel"),
];

/// Each kind of typed list, how its elements are stored, and in how many bytes.
const TYPED_LISTS: &[(&str, &str, u8)] = &[
    ("Int8", "Int8", 1),
    ("Uint8", "Uint8", 1),
    ("Uint8Clamped", "Uint8", 1),
    ("Int16", "Int16", 2),
    ("Uint16", "Uint16", 2),
    ("Int32", "Int32", 4),
    ("Uint32", "Uint32", 4),
    ("Int64", "Int64", 8),
    ("Uint64", "Uint64", 8),
    ("Float32", "Float32", 4),
    ("Float64", "Float64", 8),
    ("Float32x4", "Float32x4", 16),
    ("Int32x4", "Int32x4", 16),
    ("Float64x2", "Float64x2", 16),
];

/// From these formats on, the VM's error for reading a code unit or an element out of range calls
/// the index `length`.
const INDEX_IS_CALLED_LENGTH: [(&str, u32); 2] = [("UNIT_NAME", 116), ("INDEX_NAME", 119)];

pub(crate) struct Sdk {
    name: String,
    declarations: Program,
    bodies: Bodies,
    representation: Representation,
}

impl Sdk {
    /// `None` if the file does not hold `dart:core`. `program` is what was read from the same file.
    pub fn new(name: String, dill: &Dill, program: &Program) -> Result<Option<Sdk>, binary::Error> {
        let (mut declarations, bodies) = dill.platform(program)?;
        if !declarations.classes().any(|class| class.reference == ClassRef::object()) {
            return Ok(None);
        }
        let compact_hash = LibraryRef::new("dart:_compact_hash");
        let has_moved = declarations.libraries.iter().any(|it| it.reference == compact_hash);
        let collections = if has_moved { compact_hash } else { LibraryRef::collection() };
        let is_own = |library: &crate::kernel::Library| {
            matches!(library.reference.as_str(), "dart:_machine" | "dart:_support")
        };
        declarations.libraries.retain(|library| !is_own(library));
        patch::apply(patches(collections, dill.version()), &mut declarations, is_own);
        let classes = BuiltInClasses::of_the_vm(collections);
        let _ = classes.map(|class| declare_if_removed(class, &mut declarations));
        let representation = Representation {
            classes,
            constant_map: ConstantMap::Alternating("_data"),
            constant_set: "_data",
            symbol_library: None,
        };
        let mut sdk = Sdk { name, declarations, bodies, representation };
        sdk.define_mixins();
        Ok(Some(sdk))
    }

    /// A pass sees only the declarations, and may copy the code of a class that a program mixes in.
    fn define_mixins(&mut self) {
        let is_mixin = |class: &Class| {
            !class.reference.name.as_str().starts_with('_')
                && [Modifier::Mixin, Modifier::MixinDeclaration]
                    .iter()
                    .any(|&it| class.modifiers.has(it))
        };
        let defined = |class: &Class| {
            let definition =
                |it: &Member| self.definition(class.reference.member_named(it.name), it);
            Vec::from_iter(class.members.iter().map(definition))
        };
        let all =
            Vec::from_iter(self.declarations.classes().filter(|it| is_mixin(it)).map(defined));
        let classes = self.declarations.libraries.iter_mut().flat_map(|it| &mut it.classes);
        for (class, definitions) in classes.filter(|it| is_mixin(it)).zip(all) {
            for (member, definition) in class.members.iter_mut().zip(definitions) {
                definition.into_iter().for_each(|it| *member = it);
            }
        }
    }

    fn class(&self, class: ClassRef) -> Option<&Class> {
        let library =
            self.declarations.libraries.iter().find(|it| it.reference == class.library)?;
        library.classes.iter().find(|it| it.reference == class)
    }
}

fn patches(collections: LibraryRef, version: Version) -> Program {
    let typed_lists = TYPED_LISTS.iter().map(|(kind, stored, size)| {
        let template = include_str!("typed_list.kernel");
        template.replace("KIND", kind).replace("STORED", stored).replace("SIZE", &size.to_string())
    });
    let text = PATCHES.concat() + &String::from_iter(typed_lists);
    let mut text = text.replace("COMPACT_HASH", collections.as_str());
    for (blank, since) in INDEX_IS_CALLED_LENGTH {
        text = text.replace(blank, if version.0 >= since { "length" } else { "index" });
    }
    super::read_own_text(&[text])
}

/// Tree shaking removes a built-in class that it finds no use for. With a superclass that we lack
/// in its place, a run that uses it all the same is inconclusive.
fn declare_if_removed(class: ClassRef, declarations: &mut Program) {
    if declarations.classes().all(|it| it.reference != class) {
        let removed = ClassRef { library: LibraryRef::new("removed"), ..class };
        let stand_in =
            Class { superclass: Some(InterfaceType::new(removed, [])), ..Class::new(class) };
        declarations.libraries[0].classes.push(stand_in);
    }
}

/// A body that ends the run as inconclusive.
fn unsupported(what: &str) -> Stmt {
    let unsupported = LibraryRef::new("dart:_machine").member("unsupported");
    Stmt::returning(Expr::static_invoke(unsupported, [Expr::string(what)]))
}

impl Provider for Sdk {
    fn name(&self) -> &str {
        &self.name
    }

    fn declarations(&self) -> &Program {
        &self.declarations
    }

    fn definition(&self, reference: MemberRef, declared: &Member) -> Option<Member> {
        if declared.function()?.body.is_some() {
            return None;
        }
        let class = reference.class_ref().and_then(|class| self.class(class));
        let decoded = self.bodies.procedure(reference, declared.usages().next()?, class)?;
        Some(decoded.unwrap_or_else(|error| {
            let body = unsupported(&format!("{reference} of {} ({error})", self.name));
            let mut member = declared.clone();
            member.function_mut().into_iter().for_each(|it| it.body = Some(body.clone().into()));
            member
        }))
    }

    fn representation(&self) -> Representation {
        self.representation
    }

    fn natives(&self) -> Natives {
        Natives::Vm
    }
}

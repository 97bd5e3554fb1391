//! Programs, libraries, classes, members and functions.

use super::{
    Arguments, Claim, ClassRef, Composite, Constant, Expr, ExprKind, FunctionType, InterfaceType,
    LibraryRef, MemberRef, Modifier, Modifiers, Name, NamedType, Position, Sources, Stmt, Symbol,
    Type, TypeParameter, Variable,
};

/// The libraries of one dump.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Program {
    pub libraries: Vec<Library>,
    /// The entry point, if the dump names one. See [`Program::main`].
    pub declared_main: Option<MemberRef>,
    /// Whether the dump lists compile-time errors, and so may be ill-formed by no fault of a pass.
    pub has_compile_errors: bool,
    /// Empty unless the program is from binary Kernel.
    pub sources: Sources,
    /// Whether the VM's whole-program passes have made it, as its metadata shows.
    pub is_release_build: bool,
    /// All that has not been read as a [`Claim`].
    pub metadata: Vec<Metadata>,
}

/// What a compiler has attached to a node, as the file has it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Metadata {
    /// Its kind, such as `vm.call-site-attributes.metadata`, which says how the payload is encoded.
    pub tag: Symbol,
    pub library: LibraryRef,
    /// Where the node starts in the file.
    pub node_offset: usize,
    pub payload: Vec<u8>,
}

impl Program {
    /// The entry point: the one that the dump names, or else the first top-level `main`.
    pub fn main(&self) -> Option<MemberRef> {
        self.declared_main.or_else(|| Program::first_main(&self.libraries))
    }

    pub(crate) fn first_main(libraries: &[Library]) -> Option<MemberRef> {
        libraries.iter().find_map(|library| {
            let main = library.reference.member("main");
            library.members.iter().any(|member| member.name == main.name).then_some(main)
        })
    }

    pub fn classes(&self) -> impl Iterator<Item = &Class> {
        self.libraries.iter().flat_map(|library| &library.classes)
    }

    pub fn classes_mut(&mut self) -> impl Iterator<Item = &mut Class> {
        self.libraries.iter_mut().flat_map(|library| &mut library.classes)
    }

    /// Every member, top-level or in a class, with its reference.
    pub fn members(&self) -> impl Iterator<Item = (MemberRef, &Member)> {
        self.libraries.iter().flat_map(Library::all_members)
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Library {
    pub reference: LibraryRef,
    /// The name after `library`.
    pub name: Option<Symbol>,
    pub uri: Option<Symbol>,
    /// Major and minor. Only binary Kernel gives it.
    pub language_version: Option<(u32, u32)>,
    pub annotations: Vec<Expr>,
    /// The `import`, `export` and `part` directives, as text: they have no effect at run time.
    pub directives: Vec<String>,
    pub typedefs: Vec<Typedef>,
    pub classes: Vec<Class>,
    pub extensions: Vec<Extension>,
    pub members: Vec<Member>,
}

impl Library {
    /// The members of the library's classes and then its own, each with its reference.
    pub fn all_members(&self) -> impl Iterator<Item = (MemberRef, &Member)> {
        let in_classes = self.classes.iter().flat_map(|class| {
            class.members.iter().map(|member| (class.reference.member_named(member.name), member))
        });
        in_classes.chain(self.members.iter().map(|member| {
            (MemberRef { library: self.reference, class: None, name: member.name }, member)
        }))
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Typedef {
    pub name: Symbol,
    pub annotations: Vec<Expr>,
    pub type_parameters: Vec<TypeParameter>,
    pub ty: Type,
}

/// An extension or an extension type. Its code is in top-level members, which it only lists.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extension {
    pub name: Symbol,
    pub annotations: Vec<Expr>,
    pub type_parameters: Vec<TypeParameter>,
    /// The type that is extended, or an extension type's representation.
    pub on: Type,
    /// The name of an extension type's representation; `None` for an extension.
    pub representation: Option<Symbol>,
    pub interfaces: Vec<Type>,
    /// What each line declares (`static method foo`), and the member that implements it.
    pub members: Vec<(String, MemberRef)>,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Class {
    pub reference: ClassRef,
    pub modifiers: Modifiers,
    pub annotations: Vec<Expr>,
    pub type_parameters: Vec<TypeParameter>,
    /// `None` for `Object` alone.
    pub superclass: Option<InterfaceType>,
    /// The `M` of a mixin application, `class C = S with M`.
    pub mixin: Option<InterfaceType>,
    pub interfaces: Vec<InterfaceType>,
    pub members: Vec<Member>,
    pub position: Position,
}

impl Class {
    /// The superclass, the mixin and the interfaces.
    pub fn supertypes(&self) -> impl Iterator<Item = &InterfaceType> {
        self.superclass.iter().chain(&self.mixin).chain(&self.interfaces)
    }

    /// The type of `this` in the class.
    pub fn this_type(&self) -> InterfaceType {
        InterfaceType::new(self.reference, self.type_parameters.iter().map(TypeParameter::as_type))
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Member {
    pub name: Name,
    /// Top-level members and factories have [`Modifier::Static`].
    pub modifiers: Modifiers,
    pub annotations: Vec<Expr>,
    pub kind: MemberKind,
    pub position: Position,
    /// The member that a stub stands for, if binary Kernel gives it.
    pub stub_target: Option<MemberRef>,
    /// The signature that callers see, if binary Kernel gives another than the function's.
    pub signature_type: Option<Type>,
    pub claims: Vec<Claim>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum MemberKind {
    Field { ty: Type, initializer: Option<Expr> },
    Procedure { kind: ProcedureKind, function: Function },
    Constructor { function: Function, initializers: Vec<Initializer> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProcedureKind {
    Method,
    Getter,
    Setter,
    Operator,
    Factory,
}

/// The ways to use a member's name. Each has a namespace of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    /// Reading, tearing off or calling: fields, getters, methods and operators.
    Get,
    /// Assigning: setters and assignable fields.
    Set,
    /// Creating an instance: constructors and factories.
    Construct,
}

impl Member {
    pub fn is_static(&self) -> bool {
        self.modifiers.has(Modifier::Static)
    }

    pub fn is_abstract(&self) -> bool {
        self.modifiers.has(Modifier::Abstract)
    }

    /// Whether this is a field or procedure that is reached through a receiver.
    pub fn is_instance_member(&self) -> bool {
        !self.is_static() && !self.supports(Usage::Construct)
    }

    /// Whether a class that applies this member's class as a mixin gets the member. Forwarding stubs
    /// and `noSuchMethod` forwarders serve only the class for which the front end made them.
    pub fn is_mixed_in(&self) -> bool {
        let stays = [Modifier::Abstract, Modifier::ForwardingStub, Modifier::NoSuchMethodForwarder];
        self.is_instance_member() && !stays.into_iter().any(|it| self.modifiers.has(it))
    }

    pub fn supports(&self, usage: Usage) -> bool {
        match &self.kind {
            MemberKind::Field { initializer, .. } if usage == Usage::Set => {
                let assigned_once = self.modifiers.has(Modifier::Late) && initializer.is_none();
                assigned_once
                    || !(self.modifiers.has(Modifier::Final) || self.modifiers.has(Modifier::Const))
            }
            MemberKind::Procedure { kind: ProcedureKind::Setter, .. } => usage == Usage::Set,
            MemberKind::Procedure { kind: ProcedureKind::Factory, .. }
            | MemberKind::Constructor { .. } => usage == Usage::Construct,
            MemberKind::Field { .. } | MemberKind::Procedure { .. } => usage == Usage::Get,
        }
    }

    /// The usages that it [supports](Member::supports).
    pub(crate) fn usages(&self) -> impl Iterator<Item = Usage> {
        [Usage::Get, Usage::Set, Usage::Construct].into_iter().filter(|&usage| self.supports(usage))
    }

    /// The options of its `@pragma('vm:entry-point', options)`, unless it has none or they are false.
    pub(crate) fn entry_point_options(&self) -> Option<&Constant> {
        self.annotations.iter().find_map(|annotation| {
            let ExprKind::Constant(Constant::Composite(constant)) = &annotation.kind else {
                return None;
            };
            let Composite::Instance { ty, fields } = &**constant else { return None };
            let field = |name| fields.iter().find(|it| it.0.as_str() == name).map(|it| &it.1);
            let is_it = ty.class == LibraryRef::core().class("pragma")
                && field("name") == Some(&Constant::String("vm:entry-point".into()));
            field("options").filter(|options| is_it && **options != Constant::Bool(false))
        })
    }

    /// The type of what reading it gives: for a method, its signature.
    pub(crate) fn value_type(&self) -> Type {
        match &self.kind {
            MemberKind::Field { ty, .. } => ty.clone(),
            MemberKind::Procedure { kind: ProcedureKind::Getter, function } => {
                function.return_type.clone()
            }
            MemberKind::Procedure { function, .. } | MemberKind::Constructor { function, .. } => {
                function.signature().into()
            }
        }
    }

    /// The type of what reading it gives, or of what assigning it takes, as its users see it.
    pub(crate) fn static_type(&self, usage: Usage) -> Type {
        let MemberKind::Procedure { kind, function } = &self.kind else { return self.value_type() };
        let signature = match &self.signature_type {
            Some(Type::Function(signature, _)) => FunctionType::clone(signature),
            _ => function.signature(),
        };
        match (kind, usage) {
            (_, Usage::Set) => signature.positional.into_iter().next().unwrap_or_default(),
            (ProcedureKind::Getter, _) => signature.return_type,
            _ => signature.into(),
        }
    }

    pub fn function(&self) -> Option<&Function> {
        match &self.kind {
            MemberKind::Field { .. } => None,
            MemberKind::Procedure { function, .. } | MemberKind::Constructor { function, .. } => {
                Some(function)
            }
        }
    }

    pub fn function_mut(&mut self) -> Option<&mut Function> {
        match &mut self.kind {
            MemberKind::Field { .. } => None,
            MemberKind::Procedure { function, .. } | MemberKind::Constructor { function, .. } => {
                Some(function)
            }
        }
    }
}

/// One entry of a constructor's initializer list.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Initializer {
    Field(MemberRef, Expr),
    /// A variable that the later initializers can use.
    Local(VariableDeclaration),
    Super(MemberRef, Arguments),
    Redirect(MemberRef, Arguments),
    /// Holds a [`StmtKind::Assert`](super::StmtKind::Assert).
    Assert(Stmt),
    /// A compile-time error, with its message.
    Invalid(String),
}

#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Function {
    pub type_parameters: Vec<TypeParameter>,
    pub positional: Vec<VariableDeclaration>,
    /// How many of the positional parameters must be passed.
    pub required_count: usize,
    /// An argument finds its parameter by the name of the variable.
    pub named: Vec<VariableDeclaration>,
    pub return_type: Type,
    pub body_kind: BodyKind,
    /// The `T` of the `Future<T>`, `Iterable<T>` or `Stream<T>` that the body makes, if the dump
    /// gives it. See [`Function::emitted_type`].
    pub declared_emitted_type: Option<Type>,
    /// What the body of a redirecting factory calls, if binary Kernel says so.
    pub redirects_to: Option<(MemberRef, Vec<Type>)>,
    /// The number by which claims refer to a local function.
    pub closure_id: Option<u32>,
    /// `None` if the function is abstract or external.
    pub body: Option<Box<Stmt>>,
}

/// The marker before a function's body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BodyKind {
    #[default]
    Sync,
    SyncStar,
    Async,
    AsyncStar,
}

impl Function {
    pub fn parameters(&self) -> impl Iterator<Item = &VariableDeclaration> {
        self.positional.iter().chain(&self.named)
    }

    pub fn parameters_mut(&mut self) -> impl Iterator<Item = &mut VariableDeclaration> {
        self.positional.iter_mut().chain(&mut self.named)
    }

    /// The static type of the function.
    pub fn signature(&self) -> FunctionType {
        let mut named: Vec<_> = self.named.iter().map(VariableDeclaration::as_named_type).collect();
        named.sort_by_key(|parameter| parameter.name);
        FunctionType {
            type_parameters: self.type_parameters.clone(),
            positional: self.positional.iter().map(|parameter| parameter.ty.clone()).collect(),
            required_count: self.required_count,
            named,
            return_type: self.return_type.clone(),
        }
    }

    /// The type of the values that an `async`, `sync*` or `async*` body returns or yields.
    pub fn emitted_type(&self) -> Type {
        self.declared_emitted_type.clone().unwrap_or_else(|| self.implied_emitted_type())
    }

    /// The emitted type as the return type gives it.
    pub(crate) fn implied_emitted_type(&self) -> Type {
        let mut returned = &self.return_type;
        while let (Type::FutureOr(inner, _), false) = (returned, self.body_kind == BodyKind::Async)
        {
            returned = inner;
        }
        match returned {
            Type::Interface(interface, _) if interface.arguments.len() == 1 => {
                interface.arguments[0].clone()
            }
            Type::FutureOr(inner, _) => (**inner).clone(),
            Type::Void if self.body_kind == BodyKind::Async => Type::Void,
            _ => Type::Dynamic,
        }
    }
}

/// Declares a local variable or a parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct VariableDeclaration {
    pub variable: Variable,
    pub modifiers: Modifiers,
    pub annotations: Vec<Expr>,
    pub ty: Type,
    /// For a parameter, its default value.
    pub initializer: Option<Box<Expr>>,
    pub position: Position,
    pub claims: Vec<Claim>,
}

impl VariableDeclaration {
    fn as_named_type(&self) -> NamedType {
        NamedType {
            name: self.variable.name(),
            ty: self.ty.clone(),
            is_required: self.modifiers.has(Modifier::Required),
        }
    }
}

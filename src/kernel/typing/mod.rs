//! Static types: of expressions, and of members as their receivers see them.

mod inference;
mod lookup;
mod operations;
mod recorded;

use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::{
    Class, Expr, Function, FunctionType, Hierarchy, InterfaceType, Member, MemberRef, Program,
    Stmt, StmtKind, Type, TypeParameter, TypeVariable, Variable, VariableDeclaration, Visitor,
};
use inference::Inference;
pub use lookup::Resolution;
pub(crate) use lookup::Unresolved;

/// The static types in one member's code.
///
/// A type that a node records is taken at its word, and any other is derived from declarations.
/// An answer is `None` if it needs a declaration that is not at hand, or if the code is so
/// ill-typed that there is none. An extension type has the members and supertypes of its erasure.
///
/// ```
/// use lockstep::kernel::{Hierarchy, StmtKind, Type, Typing};
///
/// let program = lockstep::text::read("method f(List<int> xs) return xs.first + 1;")?;
/// let hierarchy = Hierarchy::new(&program, lockstep::platform::program());
/// let f = &program.libraries[0].members[0];
/// let body = f.function().and_then(|it| it.body.as_ref()).expect("it has one");
/// let StmtKind::Return(Some(sum)) = &body.kind else { unreachable!() };
///
/// let mut typing = Typing::new(&hierarchy);
/// typing.enter_member(f);
/// assert_eq!(typing.type_of(sum), Some(Type::int()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// A pass gets one for each member from [`Program::rewrite_members`].
pub struct Typing<'h> {
    hierarchy: &'h Hierarchy<'h>,
    this: Option<InterfaceType>,
    pub(in crate::kernel) variables: Scope<Variable, Type>,
    bounds: FxHashMap<TypeVariable, Type>,
    /// Whether what may be an `X & B` has no known type, or is a mere `X`.
    pub(in crate::kernel) minds_lost_bounds: bool,
}

impl<'h> Typing<'h> {
    /// Starts outside any class, with nothing in scope.
    pub fn new(hierarchy: &'h Hierarchy<'h>) -> Self {
        let (variables, bounds) = Default::default();
        Typing { hierarchy, this: None, variables, bounds, minds_lost_bounds: false }
    }

    pub fn hierarchy(&self) -> &'h Hierarchy<'h> {
        self.hierarchy
    }

    /// Makes `class` the one that `this` and `super` refer to.
    pub fn enter_class(&mut self, class: &Class) {
        self.this = Some(class.this_type());
        self.declare_types(&class.type_parameters);
    }

    /// Replaces the variables in scope by all that `member` declares, at any depth. Of two
    /// declarations of one variable, as a pass that copies code may leave, the later counts.
    pub fn enter_member(&mut self, member: &Member) {
        self.variables.leave(0);
        member.walk(&mut Declarations(self));
    }

    /// Brings a variable into scope, such as a temporary that a pass has just made.
    pub fn declare(&mut self, variable: Variable, ty: Type) {
        self.variables.bind(variable, ty);
    }

    /// Brings into scope all that `code` declares, at any depth, as after a pass has rewritten it.
    pub fn declare_all_in(&mut self, code: &Stmt) {
        Declarations(self).stmt(code);
    }

    pub(crate) fn declare_types(&mut self, parameters: &[TypeParameter]) {
        self.bounds.extend(parameters.iter().map(|it| (it.variable, it.bound.clone())));
    }

    /// The type that `variable` is declared with.
    pub fn type_of_variable(&self, variable: Variable) -> Option<&Type> {
        self.variables.get(variable)
    }

    pub fn type_of(&self, expr: &Expr) -> Option<Type> {
        Inference::new(self).type_of(expr)
    }

    /// The signature that any kind of call has once its type arguments are passed, as the callee's
    /// declaration gives it. A dynamic call has none.
    pub fn signature_of(&self, call: &Expr) -> Option<FunctionType> {
        Inference::new(self).signature_of(call)
    }

    /// The member that `access` reads, assigns, calls or compares with, on a receiver or on `super`.
    /// A dynamic access has none.
    pub fn resolve(&self, access: &Expr) -> Option<Resolution> {
        self.try_resolve(access).ok()
    }

    pub(crate) fn try_resolve(&self, access: &Expr) -> Result<Resolution, Unresolved> {
        Inference::new(self).resolve(access)
    }

    /// The signature of `call` before its type arguments are passed.
    pub(crate) fn callee_of(&self, call: &Expr) -> Option<FunctionType> {
        Inference::new(self).callee_of(call)
    }

    /// The type of `this`.
    pub fn this(&self) -> Option<&InterfaceType> {
        self.this.as_ref()
    }
}

impl Program {
    /// Hands each member to `rewrite`, with the types in its code. They follow from the
    /// declarations as they were before the first change.
    pub fn rewrite_members(
        &mut self,
        platform: &Program,
        mut rewrite: impl FnMut(MemberRef, &mut Member, &mut Typing),
    ) {
        let outline = self.outline();
        let hierarchy = Hierarchy::new(&outline, platform);
        let mut typing = Typing::new(&hierarchy);
        let mut rewrite = |library, class, member: &mut Member, typing: &mut Typing| {
            typing.enter_member(member);
            rewrite(MemberRef { library, class, name: member.name }, member, typing);
        };
        for library in &mut self.libraries {
            for class in &mut library.classes {
                typing.enter_class(class);
                for member in &mut class.members {
                    rewrite(library.reference, Some(class.reference.name), member, &mut typing);
                }
            }
            for member in &mut library.members {
                rewrite(library.reference, None, member, &mut typing);
            }
        }
    }
}

struct Declarations<'t, 'h>(&'t mut Typing<'h>);

impl Visitor for Declarations<'_, '_> {
    fn function(&mut self, function: &Function) {
        self.0.declare_types(&function.type_parameters);
        function.walk(self);
    }

    fn declaration(&mut self, declaration: &VariableDeclaration) {
        declaration.walk(self);
        self.0.declare(declaration.variable, declaration.ty.clone());
    }

    fn stmt(&mut self, stmt: &Stmt) {
        if let StmtKind::Function { variable, function } = &stmt.kind {
            self.0.declare(*variable, function.signature().into());
        }
        stmt.walk(self);
    }
}

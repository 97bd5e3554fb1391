//! One use of a member, as a value that the harness can give arguments.

use crate::check::driver::calls::{as_function, assigned_type};
use crate::check::driver::{Driver, list, new_harness, spelling, thunk, type_literal};
use crate::check::entries::name_of;
use crate::check::pair::is_readable;
use crate::kernel::subtyping::Supertypes;
use crate::kernel::{
    ClassRef, Composite, Constant, Dispatch, Expr, ExprKind, Function, FunctionType, Member,
    MemberKind, MemberRef, ProcedureKind, Selector, Stmt, Substitution, Type, Usage, Variable,
};

/// The fields of the harness's `Operation`.
#[derive(Clone)]
pub(super) struct Operation {
    pub name: String,
    pub template: String,
    pub owner: Option<ClassRef>,
    pub signature: FunctionType,
    pub parameters: Vec<&'static str>,
    pub function: Expr,
    /// The variable by which that may use the receiver.
    pub receiver: Option<Variable>,
    pub is_tear_off: bool,
}

impl Driver<'_, '_> {
    /// The number of a use that both programs allow. An instance member may be inherited.
    pub(super) fn operation(&mut self, member: MemberRef, usage: Usage) -> Option<usize> {
        if let Some(&known) = self.interface.numbers.get(&(member, usage)) {
            return known;
        }
        let number = self.use_of(member, usage).is_some().then(|| {
            self.add_table(move |it| it.table_of(it.use_of(member, usage).expect("it was allowed")))
        });
        self.interface.numbers.insert((member, usage), number);
        number
    }

    fn use_of(&self, member: MemberRef, usage: Usage) -> Option<Operation> {
        match self.pair.declared(member, usage) {
            Some(both) => self.static_operation(member, both, usage),
            None => self.instance_operation(member, usage),
        }
    }

    /// The function that makes `operation`.
    pub(super) fn table_of(&self, operation: Operation) -> Function {
        let receiver = operation.receiver.unwrap_or_else(|| Variable::fresh("receiver"));
        let result = match &operation.signature.return_type {
            Type::Interface(ty, _) if ty.class != ClassRef::object() => {
                spelling::variable_for(ty.class)
            }
            _ => "result".into(),
        };
        let mut signature = Type::from(operation.signature);
        let owner = operation.owner.and_then(|owner| self.pair.original().class(owner));
        if let Some(owner) = owner {
            signature = Type::from(FunctionType {
                type_parameters: owner.type_parameters.clone(),
                positional: vec![owner.this_type().into()],
                required_count: 1,
                named: Vec::new(),
                return_type: signature,
            });
        }
        let bind = Stmt::returning(operation.function);
        let fields = [
            Expr::string(&operation.name),
            Expr::string(&operation.template),
            owner.map_or_else(Expr::null, |it| type_literal(self.raw_type(it.reference))),
            type_literal(self.pair.shared_type(&signature)),
            list(Type::string(), operation.parameters.into_iter().map(Expr::string)),
            Expr::string(&result),
            Function::new(vec![receiver.declare(Type::Dynamic)], Type::Dynamic, bind).into(),
            Expr::bool(operation.is_tear_off),
        ];
        thunk(new_harness("Operation", fields))
    }

    fn static_operation(
        &self,
        target: MemberRef,
        both: [&Member; 2],
        usage: Usage,
    ) -> Option<Operation> {
        let [member, _] = both;
        let mut signature = signature_of(member, usage);
        if let MemberKind::Constructor { .. } = member.kind {
            let class = self.pair.original().class(target.class_ref()?)?;
            self.pair.is_constructible(class).then_some(())?;
            signature.type_parameters.clone_from(&class.type_parameters);
            signature.return_type = class.this_type().into();
        }
        let read = || Expr::from(ExprKind::StaticGet(target));
        let function = match usage {
            Usage::Construct => Constant::from(Composite::ConstructorTearOff(target)).into(),
            Usage::Set => {
                let ty = self.pair.shared_type(&assigned_type(member));
                assigning(ty, |value| ExprKind::StaticSet { target, value: value.into() }.into())
            }
            Usage::Get if is_readable(member) => thunk(read()).into(),
            Usage::Get => read(),
        };
        let is_method =
            matches!(member.kind, MemberKind::Procedure { kind: ProcedureKind::Method, .. });
        Some(Operation {
            name: name_of(self.pair, target, usage),
            template: spelling::template(target, member, usage, "", "‹›"),
            owner: None,
            receiver: None,
            signature,
            parameters: parameter_names(member, usage),
            function,
            is_tear_off: is_method && !target.name.text.as_str().contains('|'),
        })
    }

    fn instance_operation(&self, used: MemberRef, usage: Usage) -> Option<Operation> {
        let receiver = Variable::fresh("receiver");
        let (original, class) = (self.pair.original(), used.class_ref()?);
        let [(owner, member), _] = self.pair.interface_member(class, used.name, usage)?;
        let types = original.arguments_as(&original.class(class)?.this_type(), owner.reference)?;
        let declared = signature_of(member, usage).into();
        let Type::Function(signature, _) =
            Substitution::new(&owner.type_parameters, &types).apply(&declared)
        else {
            return None;
        };
        let selector = || Selector::new(used.name, Dispatch::Dynamic);
        let read = || Expr::from(receiver).get(selector());
        let function = match usage {
            Usage::Set => {
                assigning(Type::Dynamic, |value| Expr::from(receiver).set(selector(), value))
            }
            _ if is_readable(member) => thunk(read()).into(),
            _ => read(),
        };
        Some(Operation {
            name: format!(".{}{}", used.name, if usage == Usage::Set { "=" } else { "" }),
            template: spelling::template(used, member, usage, "§", "‹›"),
            owner: Some(class),
            receiver: Some(receiver),
            signature: FunctionType::clone(&signature),
            parameters: parameter_names(member, usage),
            function,
            is_tear_off: original.is_own(class.library)
                && matches!(member.kind, MemberKind::Procedure { kind: ProcedureKind::Method, .. }),
        })
    }
}

/// What a use of the member takes and gives.
pub(super) fn signature_of(member: &Member, usage: Usage) -> FunctionType {
    let return_type = match member.function() {
        _ if usage == Usage::Set => Type::Void,
        Some(function) => function.return_type.clone(),
        None => member.value_type(),
    };
    FunctionType { return_type, ..as_function(member, usage).signature() }
}

fn parameter_names(member: &Member, usage: Usage) -> Vec<&'static str> {
    let parameters = as_function(member, usage).positional;
    parameters.iter().map(|it| spelling::parameter(it.variable.name().as_str())).collect()
}

/// `(ty value) { assignment; }`.
fn assigning(ty: Type, assignment: impl FnOnce(Expr) -> Expr) -> Expr {
    let value = Variable::fresh("value");
    Function::new(vec![value.declare(ty)], Type::Void, assignment(value.into()).into()).into()
}

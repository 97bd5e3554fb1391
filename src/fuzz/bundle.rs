//! Several programs as one, for a transformation that costs much for each and little for its size.

use crate::binary::{self, Target};
use crate::kernel::{
    Expr, Function, Library, LibraryRef, Member, Modifier, ProcedureKind, Program, Stmt, Symbol,
    Type, Variable,
};

/// A program with the libraries of all of `programs`, whose `main` calls each of theirs in turn.
/// One that binary Kernel cannot hold is left out.
pub(super) fn bundle(programs: impl Iterator<Item = Program>, platform: &Program) -> Program {
    // Their libraries have the same names. In a file they go by their URIs, and are named anew.
    let (mut file, mut main_uris) = (Vec::new(), Vec::new());
    for (number, mut program) in programs.enumerate() {
        let uri = |library| Symbol::new(&format!("file:///{library}{number}.dart"));
        program.libraries.iter_mut().for_each(|it| it.uri = Some(uri(it.reference)));
        file.extend(binary::write(&program, platform, Target::for_ourselves()).unwrap_or_default());
        main_uris.extend(program.main().map(|main| uri(main.library)));
    }
    let mut joined = binary::read(&file).unwrap_or_default();

    let call = |uri| {
        let library = joined.libraries.iter().find(|it| it.uri == Some(uri))?;
        let call = Expr::static_invoke(library.reference.member("main"), []);
        let [exception, trace] = ["exception", "trace"].map(Variable::fresh);
        Some(Stmt::catch_all(Stmt::block([call.into()]), exception, trace, Stmt::block([])))
    };
    let body = Stmt::block(main_uris.into_iter().filter_map(call));
    let main = Function::new(Vec::new(), Type::Void, body);
    let mut first = Library::new(LibraryRef::new("bundle"));
    first
        .members
        .push(Member::procedure("main".into(), ProcedureKind::Method, main).with(Modifier::Static));
    joined.declared_main = Some(first.reference.member("main"));
    joined.libraries.insert(0, first);
    joined
}

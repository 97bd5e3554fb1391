//! The reader: recursive descent with no backtracking, which resolves names as it goes.

mod awaiting;
mod claims;
mod constant;
mod cursor;
mod diagnosis;
mod expression;
mod function;
mod grouping;
mod hoisting;
mod inheritance;
mod library;
mod literal;
mod lookahead;
mod member;
mod outline;
mod postfix;
mod primary;
mod privacy;
mod reference;
mod statement;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Error;
use super::lexer::tokenize;
use super::spelling::{DeclaredTypes, Precedence};
use super::token::Tokens;
use crate::kernel::scope::Scope;
use crate::kernel::{
    BodyKind, ClassRef, Label, LibraryRef, Program, Symbol, Type, TypeTable, TypeVariable, Variable,
};
use outline::Outline;

/// How deeply statements, expressions, types and constants may nest. Reading or walking a tree of
/// this depth needs a larger stack than a thread has by default.
pub const MAX_DEPTH: usize = crate::kernel::MAX_DEPTH as usize;

type Result<T> = std::result::Result<T, Error>;

/// Reads Kernel text, in the SDK's format or the short form.
///
/// A variable or label that is not in scope reads as a fresh one, for the verifier to report.
pub fn read(source: &str) -> Result<Program> {
    read_beside(source, &Program::default())
}

/// Reads another version of `original`, to be compared with it.
///
/// The SDK numbers the prefixes of libraries in the order of first use, which a pass may change. So
/// a library that has the URI of one of the original's is that library, whatever its prefix. So
/// is the library of `main`, and one that has the same path from there.
pub fn read_beside(source: &str, original: &Program) -> Result<Program> {
    if u32::try_from(source.len()).is_err() {
        return Err(Error::not_kernel("more than 4 GiB", "dump fewer libraries"));
    }
    let source = source.trim_start_matches('\u{FEFF}');
    let program = tokenize(source).and_then(|tokens| {
        let outline = Outline::new(&tokens, original);
        let program = Reader::new(&tokens, &outline).program()?;
        inheritance::check(&program, tokens.list.len()).map(|()| program)
    });
    program.map_err(|error| diagnosis::explain(source).unwrap_or(error))
}

struct Reader<'s> {
    tokens: &'s Tokens<'s>,
    outline: &'s Outline<'s>,
    /// The index of the next token.
    at: usize,
    symbols: FxHashMap<&'s str, Symbol>,
    types: TypeTable,

    library: LibraryRef,
    /// The library that owns the private names here.
    name_library: LibraryRef,
    class: Option<ClassRef>,
    superclass: Option<ClassRef>,
    body_kind: BodyKind,
    in_initializers: bool,
    /// The `if`, `try` and `let` tokens whose next keyword is still to come.
    unfinished: Vec<usize>,
    /// The token at which an operand last began, and how tightly that one must bind.
    latest_operand: (usize, Precedence),

    variables: Scope<&'s str, (Variable, Option<Type>)>,
    shadows: hoisting::Shadows,
    type_variables: Scope<&'s str, types::Binding<'s>>,
    labels: Scope<&'s str, Label>,
    cases: Scope<&'s str, Label>,
    unbound_variables: FxHashMap<&'s str, Variable>,
    unbound_type_variables: FxHashMap<&'s str, TypeVariable>,
    constants: constant::Table<'s>,
    /// Typedefs and extension types by the index of their name; `None` while one is being read.
    aliases: FxHashMap<usize, Option<types::Alias>>,
    privacy: privacy::Clues,
    limits: cursor::Limits,
    /// The token at which the annotations of the latest declaration begin.
    declaration_start: usize,
    /// The indices of the metadata that has become claims.
    understood_metadata: FxHashSet<usize>,
}

impl<'s> Reader<'s> {
    fn new(tokens: &'s Tokens<'s>, outline: &'s Outline<'s>) -> Self {
        let library = outline.sections[0].library;
        Reader {
            tokens,
            outline,
            at: 0,
            symbols: FxHashMap::default(),
            types: TypeTable::default(),
            library,
            name_library: library,
            class: None,
            superclass: None,
            body_kind: BodyKind::Sync,
            in_initializers: false,
            unfinished: Vec::new(),
            latest_operand: (0, Precedence::Any),
            variables: Scope::default(),
            shadows: hoisting::Shadows::default(),
            type_variables: Scope::default(),
            labels: Scope::default(),
            cases: Scope::default(),
            unbound_variables: FxHashMap::default(),
            unbound_type_variables: FxHashMap::default(),
            constants: constant::Table::default(),
            aliases: FxHashMap::default(),
            privacy: privacy::Clues::default(),
            limits: cursor::Limits::default(),
            declaration_start: 0,
            understood_metadata: FxHashSet::default(),
        }
    }

    fn symbol(&mut self, text: &'s str) -> Symbol {
        *self.symbols.entry(text).or_insert_with(|| Symbol::new(text))
    }

    /// Runs `read` in a scope of its own for variables and type variables.
    fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let marks = (self.variables.enter(), self.type_variables.enter());
        let result = read(self);
        self.variables.leave(marks.0);
        self.type_variables.leave(marks.1);
        result
    }

    /// Runs `read` while the construct that starts at token `start` waits for its next keyword.
    fn unfinished<T>(
        &mut self,
        start: usize,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.unfinished.push(start);
        let result = read(self);
        self.unfinished.pop();
        result
    }

    /// The unfinished constructs called `keyword` that no bracket separates from the next token.
    fn dangling(&self, keyword: &str) -> impl Iterator<Item = &super::token::Token<'s>> {
        let bracket = self.token().link;
        let around = self.unfinished.iter().rev().map(|&index| self.tokens.get(index));
        around.take_while(move |it| it.link == bracket).filter(move |it| it.text == keyword)
    }
}

impl DeclaredTypes for Reader<'_> {
    fn type_of_variable(&self, variable: Variable) -> Option<&Type> {
        self.variables.all(variable.name().as_str()).find(|it| it.0 == variable)?.1.as_ref()
    }
}

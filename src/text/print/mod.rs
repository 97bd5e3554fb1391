//! The printer. Whatever it writes, in either form, reads back to a program that means the same.

mod claim;
mod constant;
mod declaration;
mod expression;
mod library;
mod names;
mod statement;
mod types;

use std::fmt::{Display, Write};

use crate::kernel::{Claim, ClassRef, LibraryRef, Member, MemberRef, Program, Stmt, Type};
use constant::Table;
use library::Libraries;
use names::Locals;

/// How much the printer writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The SDK's format.
    Full,
    /// Without what has no effect at run time.
    Short,
}

/// The Kernel text of `program`.
pub fn print(program: &Program, form: Form) -> String {
    // The short form has no way to name an entry point.
    let first_main = Program::first_main(&program.libraries);
    let form = if program.main() == first_main { form } else { Form::Full };
    Printer::new(form, Libraries::of(program)).program(program)
}

/// A text that is the same for two members if they differ only in what has no effect at run time.
pub(crate) fn fingerprint(reference: MemberRef, member: &Member) -> String {
    Printer::fragment(|printer| {
        printer.class = reference.class_ref();
        printer.member(member);
    })
}

/// As [`fingerprint`]. What the statement does not declare goes by its name.
pub(crate) fn statement_fingerprint(stmt: &Stmt) -> String {
    Printer::fragment(|printer| printer.statement(stmt))
}

pub(crate) fn type_fingerprint(ty: &Type) -> String {
    Printer::fragment(|printer| printer.ty(ty))
}

/// A claim as a dump has it, for a message.
pub(crate) fn claim_text(claim: &Claim) -> String {
    let mut printer = Printer::new(Form::Short, Libraries::by_identity());
    printer.claim(claim);
    printer.out
}

struct Printer {
    out: String,
    form: Form,
    indentation: usize,
    libraries: Libraries,
    locals: Locals,
    table: Table,
    /// The library and the class that are being printed, and the class's superclass.
    library: Option<LibraryRef>,
    class: Option<ClassRef>,
    superclass: Option<ClassRef>,
    /// The library to which a reader gives a bare private name here.
    name_library: Option<LibraryRef>,
}

impl Printer {
    fn new(form: Form, libraries: Libraries) -> Self {
        Printer {
            out: String::new(),
            form,
            indentation: 0,
            libraries,
            locals: Locals::default(),
            table: Table::default(),
            library: None,
            class: None,
            superclass: None,
            name_library: None,
        }
    }

    fn fragment(write: impl Fn(&mut Printer)) -> String {
        let mut printer = Printer::new(Form::Short, Libraries::by_identity());
        printer.with_unambiguous_names(write);
        printer.constants_table();
        printer.out
    }

    fn is_short(&self) -> bool {
        self.form == Form::Short
    }

    fn write(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn show(&mut self, value: impl Display) {
        // Writing to a string cannot fail.
        let _ = write!(self.out, "{value}");
    }

    fn new_line(&mut self) {
        self.out.push('\n');
        self.out.extend(std::iter::repeat_n(' ', 2 * self.indentation));
    }

    /// A new line in the SDK's layout, and a space in the short one.
    fn break_or_space(&mut self) {
        if self.is_short() { self.write(" ") } else { self.new_line() }
    }

    fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.indentation += 1;
        write(self);
        self.indentation -= 1;
    }

    fn arrow(&mut self) {
        self.write(if self.is_short() { " ->" } else { " →" });
    }

    fn list<T>(&mut self, items: impl IntoIterator<Item = T>, mut write: impl FnMut(&mut Self, T)) {
        for (index, item) in items.into_iter().enumerate() {
            self.write(if index == 0 { "" } else { ", " });
            write(self, item);
        }
    }

    /// Goes on with a list in parentheses, which may have no item yet.
    fn comma_unless_first(&mut self) {
        if !self.out.ends_with('(') {
            self.write(", ");
        }
    }

    fn enclosed<T>(
        &mut self,
        [open, close]: [&str; 2],
        items: impl IntoIterator<Item = T>,
        write: impl FnMut(&mut Self, T),
    ) {
        self.write(open);
        self.list(items, write);
        self.write(close);
    }

    /// `[optional]` or `{named}` at the end of a list, unless there are none.
    fn group<T>(&mut self, brackets: [&str; 2], items: &[T], write: impl FnMut(&mut Self, &T)) {
        if !items.is_empty() {
            self.comma_unless_first();
            self.enclosed(brackets, items, write);
        }
    }

    /// Puts parentheses around all that was written from `start` on.
    fn parenthesize_from(&mut self, start: usize) {
        self.out.insert(start, '(');
        self.write(")");
    }
}

const PARENTHESES: [&str; 2] = ["(", ")"];
const BRACKETS: [&str; 2] = ["[", "]"];
const BRACES: [&str; 2] = ["{", "}"];
const ANGLES: [&str; 2] = ["<", ">"];

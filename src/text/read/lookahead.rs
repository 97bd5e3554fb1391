//! Telling constructs apart before reading them. Brackets are paired, so no look goes far.

use super::MAX_DEPTH;
use crate::kernel::Modifier;
use crate::text::token::{EMITTED_TYPE, ERASURE, Tokens};

impl Tokens<'_> {
    /// The index after the type that starts at `index`, if the tokens there have a type's shape.
    pub(super) fn after_type(&self, mut index: usize) -> Option<usize> {
        for _ in 0..=MAX_DEPTH {
            if self.text(index) == "<" {
                index = self.closer(index).filter(|&close| self.text(close + 1) == "(")? + 1;
            }
            if self.text(index) == "(" {
                index = self.after(index);
                if self.text(index) != "->" {
                    return Some(self.after_mark(index));
                }
                index = self.after_mark(index + 1);
                continue;
            }
            if !self.get(index).is_name() {
                return None;
            }
            index += 1;
            if self.get(index).is_attached("<") {
                index = self.closer(index)? + 1;
            }
            index = self.after_mark(index);
            match self.text(index) {
                ERASURE => return Some(self.after(index)),
                "&" => index += 1,
                _ => return Some(index),
            }
        }
        None
    }

    fn after_mark(&self, index: usize) -> usize {
        let token = self.get(index);
        index + usize::from(token.is_attached && matches!(token.text, "?" | "*" | "%"))
    }

    /// Whether the token at `index` is the name in a variable's declaration.
    pub(super) fn is_declared_name(&self, index: usize) -> bool {
        self.get(index).is_name()
            && matches!(self.text(index + 1), "=" | ";" | "," | ")" | "]" | "}" | "in")
    }

    /// Whether a type and a variable's name start at `index`.
    pub(super) fn is_typed_name(&self, index: usize) -> bool {
        self.after_type(index).is_some_and(|name| self.is_declared_name(name))
    }

    /// Whether the word at `index` is a variable's modifier, and not a variable named like one.
    pub(super) fn is_variable_modifier(&self, index: usize) -> bool {
        let is_modifier = |index| Modifier::from_spelling(self.text(index)).is_some();
        is_modifier(index)
            && (is_modifier(index + 1)
                || self.is_typed_name(index + 1)
                || self.is_declared_name(index + 1) && self.text(index) != "const")
    }

    pub(super) fn is_declaration(&self, index: usize) -> bool {
        match self.text(index) {
            "@" | "var" => true,
            "static-tearoff" | "constructor-tearoff" | "redirecting-factory-tearoff" => false,
            "await" | "throw" | "const" | "new" => self.is_variable_modifier(index),
            _ => self.is_variable_modifier(index) || self.is_typed_name(index),
        }
    }

    /// Whether the `<` at `index`, after an operand, starts type arguments and is no operator.
    pub(super) fn is_type_arguments(&self, index: usize) -> bool {
        self.get(index).is_attached("<")
            && self.closer(index).is_some_and(|close| {
                let next = self.get(close + 1);
                !next.is_attached || !next.text.starts_with(char::is_alphanumeric)
            })
    }

    /// Whether arguments, perhaps with type arguments, start at `index`.
    pub(super) fn is_arguments(&self, index: usize) -> bool {
        let open = self.get(if self.is_type_arguments(index) { self.after(index) } else { index });
        open.text == "(" && !open.starts_line
    }

    /// Whether the `(` at `open` has a named field as the SDK writes it in a type, and in no value.
    pub(super) fn is_record_type(&self, open: usize) -> bool {
        let close = self.closer(open).unwrap_or(open);
        let parts = std::iter::successors(Some(open + 1), |&index| Some(self.after(index)));
        parts.take_while(|&index| index < close).any(|index| {
            self.text(index) == "{"
                && self.text(index + 1) == "required"
                && self.get(index + 2).is_name()
                && self.text(index + 3) == ":"
        })
    }

    /// Whether the `(` at `open` starts a function, and not a type, record or plain expression.
    pub(super) fn is_function(&self, open: usize, in_initializers: bool) -> bool {
        let mut next = self.after(open);
        if self.text(next) == "->" {
            let first = open + 1 + usize::from(matches!(self.text(open + 1), "[" | "{"));
            if self.is_declaration(first) {
                return true;
            }
            next = self.after_type(open).unwrap_or(next);
            if self.get(next).starts_line && self.text(open + 1) == ")" {
                return true;
            }
        } else if self.text(next) == "{" {
            // After a constructor's last initializer, the block is the constructor's own.
            let is_operand = matches!(self.text(self.after(next)), "," | ";" | ")" | "]" | "{");
            let is_marker = self.get(next).is_attached
                && matches!(self.text(self.after(next)), "." | "(" | "[" | "<");
            return !is_marker && (is_operand || !in_initializers);
        }
        matches!(self.text(next), "{" | "=>" | "async" | "sync" | EMITTED_TYPE)
    }
}

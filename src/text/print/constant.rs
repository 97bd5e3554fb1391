//! Constants, inline and in the table at the end of the text.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{ANGLES, BRACES, BRACKETS, Form, Printer};
use crate::kernel::{Composite, Constant, Name, Nullability, Symbol, Type};
use crate::text::spelling::{is_name_byte, is_numbered, is_synthetic, looks_like_class};

/// A larger constant goes to the table in the short form too, since it may share its parts.
const MAX_INLINE_PARTS: usize = 64;

#[derive(Default)]
pub(super) struct Table {
    entries: Vec<String>,
    by_text: FxHashMap<String, usize>,
    by_address: FxHashMap<*const Composite, usize>,
}

impl Printer {
    pub(super) fn constant(&mut self, constant: &Constant) {
        match constant {
            Constant::Null => self.write("null"),
            Constant::Bool(value) => self.show(value),
            Constant::Int(value) => self.show(value),
            Constant::Double(value) => self.show(value),
            Constant::String(text) => self.quoted(text.units()),
            Constant::Composite(composite) if self.is_inline(constant) => self.inline(composite),
            Constant::Composite(_) => self.table_reference(constant),
        }
    }

    pub(super) fn is_inline(&self, constant: &Constant) -> bool {
        fn fits(constant: &Constant, budget: &mut usize) -> bool {
            *budget = budget.saturating_sub(1);
            let Constant::Composite(composite) = constant else { return *budget > 0 };
            *budget > 0 && composite.parts().into_iter().all(|part| fits(part, budget))
        }
        match constant {
            Constant::Composite(_) if self.is_short() => fits(constant, &mut { MAX_INLINE_PARTS }),
            Constant::Composite(composite) => {
                matches!(**composite, Composite::Symbol(name) if !fits_a_line(name))
            }
            _ => true,
        }
    }

    pub(super) fn table_reference(&mut self, constant: &Constant) {
        let address = match constant {
            Constant::Composite(composite) => Some(Arc::as_ptr(composite)),
            _ => None,
        };
        let known = address.and_then(|address| self.table.by_address.get(&address).copied());
        let number = known.unwrap_or_else(|| self.add_entry(constant));
        self.table.by_address.extend(address.map(|address| (address, number)));
        self.show(format_args!("#C{number}"));
    }

    /// The table belongs to no library, so it is written in full.
    fn add_entry(&mut self, constant: &Constant) -> usize {
        let around = (std::mem::take(&mut self.out), std::mem::replace(&mut self.form, Form::Full));
        let name_library = self.name_library.take();
        match constant {
            Constant::Composite(composite) => self.composite(composite),
            _ => self.constant(constant),
        }
        let text = std::mem::take(&mut self.out);
        ((self.out, self.form), self.name_library) = (around, name_library);
        let Table { entries, by_text, .. } = &mut self.table;
        *by_text.entry(text).or_insert_with_key(|text| {
            entries.push(text.clone());
            entries.len()
        })
    }

    pub(super) fn constants_table(&mut self) {
        if !self.table.entries.is_empty() {
            self.write("\nconstants  {\n");
            for (number, entry) in (1..).zip(std::mem::take(&mut self.table.entries)) {
                self.show(format_args!("  #C{number} = {entry}\n"));
            }
            self.write("}\n");
        }
    }

    fn inline(&mut self, composite: &Composite) {
        use Composite::*;
        match composite {
            Symbol(name) => self.inline_symbol(*name),
            Type(ty) if self.is_named_plainly(ty) => self.ty(ty),
            StaticTearOff(member) if self.libraries.is_own(member.library) => {
                self.member_reference(*member)
            }
            List { .. } | Set { .. } | Map { .. } | Record { .. } | Instance { .. } => {
                self.write("const ");
                self.composite(composite);
            }
            _ => self.composite(composite),
        }
    }

    /// Whether the type is one word that is read as a type where an expression is expected.
    pub(super) fn is_named_plainly(&self, ty: &Type) -> bool {
        matches!(ty, Type::Interface(it, Nullability::NonNullable)
            if it.arguments.is_empty() && looks_like_class(it.class.name.as_str()))
    }

    fn inline_symbol(&mut self, name: Name) {
        let (text, word) = (name.text.as_str(), format!("#{}", name.text));
        let is_word = !text.is_empty() && text.bytes().all(is_name_byte) && !text.starts_with('_');
        if is_word
            && !is_synthetic(&word)
            && !is_numbered(&word, "#C")
            && !self.is_taken(Symbol::new(&word))
        {
            return self.write(&word);
        }
        self.write("#");
        match name.library {
            Some(library) => self.prefix(library),
            None if text.starts_with('_') => self.write("::"),
            None => {}
        }
        self.quoted(&text.encode_utf16().collect::<Vec<_>>());
    }

    /// As the table spells it.
    fn composite(&mut self, composite: &Composite) {
        match composite {
            Composite::Symbol(name) => {
                self.write("#");
                name.library.iter().for_each(|&library| self.prefix(library));
                self.write(name.text.as_str());
            }
            Composite::Type(ty) => self.enclosed(["TypeLiteralConstant(", ")"], [ty], Self::ty),
            Composite::List { element_type, elements }
            | Composite::Set { element_type, elements } => {
                let is_list = matches!(composite, Composite::List { .. });
                self.enclosed(ANGLES, [element_type], Self::ty);
                self.enclosed(if is_list { BRACKETS } else { BRACES }, elements, Self::constant);
            }
            Composite::Map { key_type, value_type, entries } => {
                self.map([key_type, value_type], entries, Self::constant);
            }
            Composite::Record { positional, named } => {
                self.record(positional, named, Self::constant)
            }
            Composite::Instance { ty, fields } => {
                self.interface_type(ty);
                self.write(if self.is_short() { "" } else { " " });
                self.enclosed(BRACES, fields, |printer, field| {
                    printer.named(field, Self::constant)
                });
            }
            Composite::StaticTearOff(member) => {
                self.write("static-tearoff ");
                self.member_reference(*member);
            }
            Composite::ConstructorTearOff(member) => {
                self.write("constructor-tearoff ");
                self.member_reference(*member);
            }
            Composite::Instantiation { function, type_arguments } => {
                self.write("instantiation ");
                self.instantiated(function);
                self.write(" ");
                self.enclosed(ANGLES, type_arguments, Self::ty);
            }
            Composite::TypedefTearOff { parameters, function, type_arguments } => {
                self.scoped(|printer| {
                    printer.write("typedef-tearoff ");
                    printer.type_parameters(parameters, "");
                    printer.write(".(");
                    printer.instantiated(function);
                    printer.type_arguments(type_arguments);
                    printer.write(")");
                })
            }
        }
    }

    fn instantiated(&mut self, function: &Constant) {
        match function {
            Constant::Composite(composite) if self.is_short() => self.composite(composite),
            _ => self.table_reference(function),
        }
    }

    pub(super) fn named<T>(&mut self, (name, value): &(Symbol, T), write: fn(&mut Self, &T)) {
        self.show(format_args!("{name}: "));
        write(self, value);
    }

    pub(super) fn map<T>(
        &mut self,
        types: [&Type; 2],
        entries: &[(T, T)],
        write: fn(&mut Self, &T),
    ) {
        self.enclosed(ANGLES, types, Self::ty);
        self.enclosed(BRACES, entries, |printer, (key, value)| {
            write(printer, key);
            printer.write(": ");
            write(printer, value);
        });
    }

    pub(super) fn record<T>(
        &mut self,
        positional: &[T],
        named: &[(Symbol, T)],
        write: fn(&mut Self, &T),
    ) {
        self.write("(");
        self.list(positional, write);
        self.group(BRACES, named, |printer, field| printer.named(field, write));
        self.write(if positional.len() == 1 && named.is_empty() { ",)" } else { ")" });
    }

    pub(super) fn quoted(&mut self, units: &[u16]) {
        self.write("\"");
        self.escaped(units);
        self.write("\"");
    }

    /// The SDK's decimal escape would swallow a digit after it, so there braces are used.
    pub(super) fn escaped(&mut self, units: &[u16]) {
        let digits = u16::from(b'0')..=u16::from(b'9');
        for (index, &unit) in units.iter().enumerate() {
            match u8::try_from(unit) {
                Ok(b'\n') => self.write("\\n"),
                Ok(b'\t') => self.write("\\t"),
                Ok(b'\r') => self.write("\\r"),
                Ok(byte @ (b'"' | b'$' | b'\\')) => self.out.extend(['\\', byte.into()]),
                Ok(byte @ b' '..=b'~') => self.out.push(byte.into()),
                _ if self.is_short()
                    || units.get(index + 1).is_none_or(|next| digits.contains(next)) =>
                {
                    self.show(format_args!("\\u{{{unit:x}}}"));
                }
                _ => self.show(format_args!("\\u{unit:04}")),
            }
        }
    }
}

/// Whether the table can hold the symbol, which it writes without quotes.
fn fits_a_line(name: Name) -> bool {
    let text = name.text.as_str();
    text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'"') && !text.contains("::")
}

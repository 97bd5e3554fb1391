//! The table of constants. An entry is decoded when it is first used.

use super::Decoder;
use super::expressions::unevaluated;
use crate::binary::error::{Error, Result};
use crate::binary::tag::constant::*;
use crate::kernel::{
    Composite, Constant, DartString, Expr, ExprKind, InterfaceType, LibraryRef, Name, Symbol,
};

pub(super) struct Entry {
    /// A constant, unless the front end left it unevaluated.
    value: Expr,
    height: u32,
    /// The size of the encoding that a use of it stands for, if that is a copy.
    copied_bytes: usize,
}

impl<'c> Decoder<'c> {
    /// A reference to the table, as an expression.
    pub(super) fn table_entry(&mut self) -> Result<ExprKind> {
        let entry = self.entry()?;
        // Each use of an unevaluated entry is a copy, so entries that use each other could explode.
        self.copied_bytes += entry.copied_bytes;
        if self.copied_bytes > self.context.dill.bytes.len() {
            let cause = "its unevaluated constants expand to more than the whole file";
            return Err(Error::new(cause, "compile it with an environment").at(self.cursor.at));
        }
        Ok(entry.value.kind.clone())
    }

    fn entry(&mut self) -> Result<&'c Entry> {
        let index = self.number()?;
        // An entry follows its parts, so there can be no cycle.
        let is_earlier = |bytes: &&std::ops::Range<usize>| {
            self.bytes.end <= self.component.constants[0].start || bytes.end <= self.bytes.start
        };
        let Some(bytes) = self.component.constants.get(index).filter(is_earlier) else {
            return self.cursor.corrupt(format_args!("there is no constant {index} yet"));
        };
        let place = &self.context.constants[self.component_index][index];
        let entry = match place.get() {
            Some(entry) => entry,
            None => {
                let mut decoder = Decoder::new(self.context, self.component_index, bytes.clone());
                (decoder.depth, decoder.height) = (self.depth, self.depth);
                let value = decoder.nested(Self::definition)?;
                decoder.cursor.expect_at(bytes.end, "a constant")?;
                let is_shared = matches!(value.kind, ExprKind::Constant(_));
                let copied_bytes = if is_shared { 0 } else { bytes.len() + decoder.copied_bytes };
                let height = decoder.height - self.depth;
                place.get_or_init(|| Entry { value, height, copied_bytes })
            }
        };
        self.reach_depth(entry.height)?;
        Ok(entry)
    }

    pub(super) fn constant(&mut self) -> Result<Constant> {
        match &self.entry()?.value.kind {
            ExprKind::Constant(constant) => Ok(constant.clone()),
            _ => self.cursor.corrupt("a constant has a part that is not one"),
        }
    }

    fn definition(&mut self) -> Result<Expr> {
        let composite = match self.byte()? {
            NULL => return Ok(Expr::null()),
            BOOL => return Ok(Expr::bool(self.byte()? != 0)),
            INT => return self.expr(),
            DOUBLE => return Ok(self.double()?.into()),
            STRING => return Ok(Constant::String(self.string()?).into()),
            SYMBOL => {
                let library = self.optional_library_uri()?.map(|uri| self.library_called(uri));
                symbol(library, self.string()?)
            }
            MAP => Composite::Map {
                key_type: self.ty()?,
                value_type: self.ty()?,
                entries: self.list(|it| Ok((it.constant()?, it.constant()?)))?,
            },
            LIST => {
                Composite::List { element_type: self.ty()?, elements: self.list(Self::constant)? }
            }
            INSTANCE => Composite::Instance {
                ty: InterfaceType::new(self.class()?, self.types()?),
                fields: self.list(|it| Ok((it.member()?.name.text, it.constant()?)))?,
            },
            INSTANTIATION => Composite::Instantiation {
                function: self.constant()?,
                type_arguments: self.types()?,
            },
            STATIC_TEAR_OFF => Composite::StaticTearOff(self.member()?),
            TYPE => Composite::Type(self.ty()?),
            UNEVALUATED => {
                return Ok(unevaluated("constant", Vec::new(), vec![self.expr()?]).into());
            }
            SET => {
                Composite::Set { element_type: self.ty()?, elements: self.list(Self::constant)? }
            }
            TYPEDEF_TEAR_OFF => Composite::TypedefTearOff {
                parameters: self.type_parameters()?,
                function: self.constant()?,
                type_arguments: self.types()?,
            },
            CONSTRUCTOR_TEAR_OFF | REDIRECTING_FACTORY_TEAR_OFF => {
                Composite::ConstructorTearOff(self.member()?)
            }
            RECORD => {
                let positional = self.list(Self::constant)?;
                let named: Vec<(Symbol, _)> = self.list(|it| Ok((it.symbol()?, it.constant()?)))?;
                self.ty()?;
                Composite::Record { positional, named }
            }
            tag => return self.unknown(tag, "constant"),
        };
        Ok(Constant::from(composite).into())
    }

    pub(super) fn double(&mut self) -> Result<Constant> {
        Ok(Constant::Double(f64::from_le_bytes(self.cursor.array()?).into()))
    }
}

/// A name cannot hold an unpaired surrogate, which `const Symbol(…)` allows.
fn symbol(library: Option<LibraryRef>, text: DartString) -> Composite {
    match String::from_utf16(text.units()) {
        Ok(text) => Composite::Symbol(Name { library, text: Symbol::new(&text) }),
        Err(_) => Composite::Instance {
            ty: InterfaceType::new(LibraryRef::internal().class("Symbol"), Vec::new()),
            fields: vec![("_name".into(), Constant::String(text))],
        },
    }
}

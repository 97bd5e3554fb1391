//! What stands after the `=` of metadata. The SDK writes it in another notation than code.

use crate::kernel::claim::tag;
use crate::kernel::{
    Callee, Claim, ClassRef, Constant, Inferred, LibraryRef, MemberRef, Symbol, Unboxed,
};
use crate::text::read::Reader;
use crate::text::read::literal::unescape;
use crate::text::token::RawMetadata;

impl Reader<'_> {
    /// The claim, and whether that is all that the metadata says.
    pub(super) fn claim(
        &self,
        &RawMetadata { tag, text, .. }: &RawMetadata,
    ) -> Option<(Claim, bool)> {
        let inferred = |claim: fn(Inferred) -> Claim| {
            self.inferred(text).map(|(inferred, is_whole)| (claim(inferred), is_whole))
        };
        match tag {
            tag::VALUE => inferred(Claim::Value),
            tag::ARGUMENT => inferred(Claim::Argument),
            tag::RESULT => inferred(Claim::Result),
            tag::DIRECT_CALL => {
                let target = self.callee(text.trim_end_matches("??"))?;
                Some((Claim::DirectCall { target, may_be_null: text.ends_with("??") }, true))
            }
            tag::UNBOXED => unboxing(text).map(|claim| (claim, true)),
            tag::UNREACHABLE => Some((Claim::Unreachable, true)),
            _ => None,
        }
    }

    /// `lib::C.m`, `lib::f`, or `closure 1 in` one of those.
    fn callee(&self, text: &str) -> Option<Callee> {
        let (closure, member) = match text.strip_prefix("closure ") {
            Some(rest) => rest.split_once(" in ").map(|(id, member)| (Some(id), member))?,
            None => (None, text),
        };
        let (library, path) = self.qualified(member)?;
        let (class, name) = path.split_once('.').map_or((None, path), |it| (Some(it.0), it.1));
        let member = MemberRef { library, class: class.map(Symbol::new), name: library.name(name) };
        Some(Callee { member, closure: closure.map(str::parse).transpose().ok()? })
    }

    /// A library goes by its prefix, its name or its URI.
    fn qualified<'t>(&self, text: &'t str) -> Option<(LibraryRef, &'t str)> {
        let (library, rest) = text.rsplit_once("::")?;
        let (outline, library) = (self.outline, library.trim_start_matches("library "));
        let mut sections = outline
            .sections
            .iter()
            .filter(|it| [it.uri, it.imported_as, it.name.as_deref()].contains(&Some(library)));
        let only_section = sections.next().filter(|_| sections.next().is_none());
        let found = (outline.bound_prefix(library))
            .or(only_section.map(|it| it.library))
            .or_else(|| outline.implied_prefix(library))
            .or_else(|| (library == "self").then_some(self.library))
            .or_else(|| library.starts_with("dart:").then(|| LibraryRef::new(library)));
        Some((found?, rest))
    }

    /// `int`, `!` or a class; `?`; type arguments, which no back end is given; and then remarks.
    fn inferred(&self, text: &str) -> Option<(Inferred, bool)> {
        let head =
            &text[..[" (", "<"].iter().filter_map(|it| text.find(it)).min().unwrap_or(text.len())];
        let mut inferred = Inferred { is_nullable: head.ends_with('?'), ..Inferred::default() };
        match head.trim_end_matches('?') {
            "!" => {}
            "int" => inferred.is_int = true,
            class => {
                let (library, name) = self.qualified(class)?;
                inferred.class = Some(ClassRef { library, name: name.into() });
            }
        }
        let mut rest = after_type_arguments(&text[head.len()..]);
        while !rest.is_empty() {
            match self.remark(rest, &mut inferred) {
                Some(after) => rest = after,
                None => return Some((inferred, false)),
            }
        }
        Some((inferred, true))
    }

    /// Reads one remark in parentheses, and gives what follows it.
    fn remark<'t>(&self, text: &'t str, inferred: &mut Inferred) -> Option<&'t str> {
        if let Some(string) = text.strip_prefix(" (value: \"") {
            let (string, rest) = string.rsplit_once("\")")?;
            inferred.constant = Some(Constant::String(unescape(string).ok()?));
            return Some(rest);
        }
        let (remark, rest) = text.strip_prefix(" (")?.split_once(')')?;
        match (remark, remark.strip_prefix("value: ")) {
            ("skip check", _) => inferred.skips_check = true,
            ("receiver not int", _) => inferred.is_receiver_not_int = true,
            (_, Some(value)) => inferred.constant = Some(self.claimed_constant(value)?),
            _ => inferred.closure = Some(self.callee(remark).filter(|it| it.closure.is_some())?),
        }
        Some(rest)
    }

    fn claimed_constant(&self, text: &str) -> Option<Constant> {
        match text {
            "null" => Some(Constant::Null),
            "true" | "false" => Some(Constant::Bool(text == "true")),
            _ => (self.constants.get(text))
                .or_else(|| text.parse().ok().map(Constant::Int))
                .or_else(|| text.parse::<f64>().ok().map(|it| Constant::Double(it.into()))),
        }
    }
}

fn after_type_arguments(text: &str) -> &str {
    if !text.starts_with('<') {
        return text;
    }
    let remarks = [" (skip check)", " (value: ", " (receiver not int)", " (closure "];
    &text[remarks.iter().filter_map(|it| text.find(it)).min().unwrap_or(text.len())..]
}

/// `(i,d,b)->r<1,name>`, or `[!regcc]`, which claims nothing.
fn unboxing(text: &str) -> Option<Claim> {
    if text == "[!regcc]" {
        return Some(Claim::Unboxed { parameters: Vec::new(), result: Unboxed::No });
    }
    let (parameters, result) = text.strip_prefix('(')?.split_once(")->")?;
    let parameters = parameters.split_terminator(',').map(unboxed).collect::<Option<_>>()?;
    Some(Claim::Unboxed { parameters, result: unboxed(result)? })
}

fn unboxed(text: &str) -> Option<Unboxed> {
    Some(match text {
        "b" | "_|_" => Unboxed::No,
        "i" => Unboxed::Int,
        "d" => Unboxed::Double,
        _ => {
            let mut parts = text.strip_prefix("r<")?.strip_suffix('>')?.split(',');
            let positional = parts.next()?.parse().ok()?;
            Unboxed::Record { positional, named: parts.map(Symbol::new).collect() }
        }
    })
}

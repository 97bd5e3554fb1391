//! The payloads of the metadata that makes claims.

use super::Decoder;
use crate::binary::component::Metadata;
use crate::binary::error::Result;
use crate::kernel::claim::tag;
use crate::kernel::{Callee, Claim, Inferred, Unboxed};

/// From this format on, the payload about unboxing has flags.
const UNBOXING_FLAGS: u32 = 116;

impl<'c> Decoder<'c> {
    /// The claims about the node that starts at `node`.
    #[inline]
    pub(super) fn claims_at(&mut self, node: usize) -> Vec<Claim> {
        if self.component.claims.is_empty() { Vec::new() } else { self.decode_claims(node) }
    }

    /// A payload that is not laid out as we know it is no fault of the file: it stays undecoded.
    fn decode_claims(&mut self, node: usize) -> Vec<Claim> {
        let mut claims = Vec::new();
        for (tag, entry) in self.entries_at(node).filter(|it| it.0 != tag::CLOSURE_ID) {
            let mut payload = self.payload(entry);
            match payload.claim(tag) {
                Ok(claim @ Claim::Unreachable) => claims.push(claim),
                Ok(claim) if payload.cursor.at == entry.payload.end => claims.push(claim),
                _ => self.undecoded.push(entry),
            }
        }
        claims.sort_by_key(Claim::tag);
        claims
    }

    pub(super) fn closure_id_at(&self, node: usize) -> Option<u32> {
        let (_, entry) = self.entries_at(node).find(|it| it.0 == tag::CLOSURE_ID)?;
        self.payload(entry).number().ok().map(|id| id as u32)
    }

    fn entries_at(
        &self,
        node: usize,
    ) -> impl Iterator<Item = (&'static str, &'c Metadata)> + use<'c> {
        let (component, file) = (self.component, &self.context.dill.bytes);
        let following = &component.claims[component.claims.partition_point(|it| it.node < node)..];
        let own = following.iter().take_while(move |it| it.node == node);
        own.filter_map(move |it| Some((component.symbol(file, it.tag)?.as_str(), it)))
    }

    fn payload(&self, entry: &Metadata) -> Decoder<'c> {
        Decoder::new(self.context, self.component_index, entry.payload.clone())
    }

    fn claim(&mut self, tag: &str) -> Result<Claim> {
        match tag {
            tag::DIRECT_CALL => self.direct_call(),
            tag::VALUE => self.inferred().map(Claim::Value),
            tag::ARGUMENT => self.inferred().map(Claim::Argument),
            tag::RESULT => self.inferred().map(Claim::Result),
            tag::UNBOXED => self.unboxing(),
            _ => Ok(Claim::Unreachable),
        }
    }

    fn flags<const N: usize>(&mut self) -> Result<[bool; N]> {
        match self.byte()? {
            flags if flags >> N == 0 => Ok(std::array::from_fn(|bit| flags & 1 << bit != 0)),
            flags => self.unknown(flags, "flags"),
        }
    }

    fn direct_call(&mut self) -> Result<Claim> {
        let (member, [may_be_null, is_closure]) = (self.member()?, self.flags()?);
        let closure = is_closure.then(|| self.number()).transpose()?.map(|id| id as u32);
        Ok(Claim::DirectCall { target: Callee { member, closure }, may_be_null })
    }

    fn inferred(&mut self) -> Result<Inferred> {
        let class = self.optional_class()?;
        let [is_nullable, is_int, skips_check, is_constant, is_receiver_not_int, is_closure] =
            self.flags()?;
        let constant = is_constant.then(|| self.constant()).transpose()?;
        let closure = match is_closure {
            true => Some(Callee { member: self.member()?, closure: Some(self.number()? as u32) }),
            false => None,
        };
        Ok(Inferred {
            is_nullable,
            class,
            is_int,
            constant,
            closure,
            skips_check,
            is_receiver_not_int,
        })
    }

    fn unboxing(&mut self) -> Result<Claim> {
        let count = self.number()?;
        if self.component.format.version >= UNBOXING_FLAGS
            && let [_on_the_stack, false, _has_other_overrides] = self.flags()?
        {
            return Ok(Claim::Unboxed { parameters: Vec::new(), result: Unboxed::No });
        }
        Ok(Claim::Unboxed {
            parameters: self.repeat(count, Self::unboxed)?,
            result: self.unboxed()?,
        })
    }

    fn unboxed(&mut self) -> Result<Unboxed> {
        Ok(match self.byte()? {
            0 | 4 => Unboxed::No,
            1 => Unboxed::Int,
            2 => Unboxed::Double,
            3 => Unboxed::Record { positional: self.number()?, named: self.list(Self::symbol)? },
            kind => return self.unknown(kind, "representation"),
        })
    }
}

//! Metadata such as `[@vm.inferred-type.metadata=int]`, as claims about the node that follows it.

mod notation;
mod placing;

use std::ops::Range;

use super::{Reader, Result};
use crate::kernel::claim::tag;
use crate::kernel::{Claim, Expr, Function, Metadata, Program};
use crate::text::spelling::CLAIMED;

impl Reader<'_> {
    /// The indices of the metadata that stands before one of `tokens`.
    fn metadata_before(&self, tokens: Range<usize>) -> Range<usize> {
        let first_from = |token| self.tokens.metadata.partition_point(|it| it.token < token);
        first_from(tokens.start)..first_from(tokens.end)
    }

    pub(super) fn has_metadata_at(&self, token: usize) -> bool {
        !self.metadata_before(token..token + 1).is_empty()
    }

    /// Each claim with the index of its metadata, if that says nothing more.
    fn claims_before(&mut self, tokens: Range<usize>) -> Vec<(Claim, Option<usize>)> {
        let read = |index| {
            let (claim, is_whole) = self.claim(&self.tokens.metadata[index])?;
            Some((claim, is_whole.then_some(index)))
        };
        self.metadata_before(tokens).filter_map(read).collect()
    }

    fn accept(&mut self, claims: impl IntoIterator<Item = (Claim, Option<usize>)>) -> Vec<Claim> {
        let (mut claims, indices): (Vec<_>, Vec<_>) = claims.into_iter().unzip();
        self.understood_metadata.extend(indices.into_iter().flatten());
        claims.sort_by_key(Claim::tag);
        claims
    }

    /// For the declaration whose annotations were read last.
    pub(super) fn declaration_claims(&mut self) -> Vec<Claim> {
        let claims = self.claims_before(self.declaration_start..self.at + 1);
        self.accept(claims)
    }

    /// For the local function that starts at the token `start`.
    pub(super) fn closure_id(&mut self, start: usize) -> Option<u32> {
        let metadata = &self.tokens.metadata;
        let index = self
            .metadata_before(start..start + 1)
            .find(|&it| metadata[it].tag == tag::CLOSURE_ID)?;
        self.understood_metadata.insert(index);
        metadata[index].text.parse().ok()
    }

    pub(super) fn settle_parameter_claims(&self, function: &mut Function) {
        if !self.tokens.has_argument_claims {
            function.claim_only_arguments();
        }
    }

    /// `expr`, which starts at the token `start`, with the claims that stand there.
    #[inline]
    pub(super) fn with_claims(&mut self, start: usize, expr: Expr) -> Result<Expr> {
        if self.tokens.metadata.is_empty() { Ok(expr) } else { self.attach_claims(start, expr) }
    }

    #[inline(never)]
    fn attach_claims(&mut self, start: usize, mut expr: Expr) -> Result<Expr> {
        let claims = self.claims_before(start..start + 1);
        if claims.is_empty() {
            return Ok(expr);
        }
        let is_explicit = start >= 2 && self.tokens.text(start - 2) == CLAIMED;
        let depths = match is_explicit {
            true => vec![Some(0); claims.len()],
            false => {
                let claims = Vec::from_iter(claims.iter().map(|it| &it.0));
                placing::depths(&mut expr, &claims, self.outline.is_dump)
            }
        };
        let mut placed = Vec::from_iter(depths.into_iter().zip(claims).filter(|it| it.0.is_some()));
        while let Some(&(depth, _)) = placed.last() {
            let own = placed.split_off(placed.partition_point(|it| it.0 < depth));
            let claims = self.accept(own.into_iter().map(|it| it.1));
            placing::attach(&mut expr, depth.unwrap_or(0), claims);
            self.deepen()?;
        }
        Ok(expr)
    }

    pub(super) fn keep_other_metadata(&self, program: &mut Program) {
        let all = &self.tokens.metadata;
        program.is_release_build = all.iter().any(|it| tag::is_of_release_builds(it.tag));
        let others = all.iter().enumerate().filter(|(index, it)| {
            !self.understood_metadata.contains(index) && it.tag != tag::CLOSURE_ID
        });
        let sections = &self.outline.sections;
        program.metadata.extend(others.map(|(_, it)| {
            Metadata {
                tag: it.tag.into(),
                library: sections
                    .iter()
                    .rfind(|own| own.header.start <= it.token)
                    .unwrap_or(&sections[0])
                    .library,
                node_offset: it.offset,
                payload: it.text.into(),
            }
        }));
    }
}

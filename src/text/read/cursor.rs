//! Moving through the tokens, within the reader's limits.

use super::{Error, MAX_DEPTH, Reader, Result};
use crate::kernel::Position;
use crate::text::spelling::is_well_spelled;
use crate::text::token::{Kind, Token};

/// How many nodes typedefs and unevaluated constants may add, beyond ten for each token.
const MAX_EXPANSION: usize = 1_000_000;

#[derive(Default)]
pub(super) struct Limits {
    /// The depth of the node that is being read.
    depth: usize,
    /// The depth of the deepest leaf below it so far.
    deepest: usize,
    /// How many nodes have been added by expanding names.
    pub expansion: usize,
}

impl Limits {
    /// The height of the node that is being read.
    pub fn height(&self) -> usize {
        self.deepest - self.depth
    }
}

impl<'s> Reader<'s> {
    #[inline]
    pub(super) fn token(&self) -> &'s Token<'s> {
        self.tokens.get(self.at)
    }

    #[inline]
    pub(super) fn peek(&self, ahead: usize) -> &'s Token<'s> {
        self.tokens.get(self.at + ahead)
    }

    pub(super) fn position(&self) -> Position {
        self.token().position
    }

    #[inline]
    pub(super) fn is(&self, text: &str) -> bool {
        self.token().text == text
    }

    /// Whether the next tokens are `texts`.
    #[inline]
    pub(super) fn are(&self, texts: &[&str]) -> bool {
        texts.iter().enumerate().all(|(ahead, text)| self.peek(ahead).text == *text)
    }

    pub(super) fn advance(&mut self) -> &'s str {
        self.at += 1;
        self.tokens.text(self.at - 1)
    }

    /// Moves past the next token and all that it encloses.
    pub(super) fn skip_group(&mut self) {
        self.at = self.tokens.after(self.at);
    }

    #[inline]
    pub(super) fn eat(&mut self, text: &str) -> bool {
        self.eat_all(&[text])
    }

    #[inline]
    pub(super) fn eat_all(&mut self, texts: &[&str]) -> bool {
        let found = self.are(texts);
        self.at += if found { texts.len() } else { 0 };
        found
    }

    #[inline]
    pub(super) fn eat_attached(&mut self, text: &str) -> bool {
        self.token().is_attached && self.eat(text)
    }

    #[inline]
    pub(super) fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// The next token, which must be a name; `what` says of what.
    pub(super) fn name(&mut self, what: &str) -> Result<&'s str> {
        if self.token().is_name() && is_well_spelled(self.token().text) {
            Ok(self.advance())
        } else {
            Err(self.expected(what))
        }
    }

    #[cold]
    pub(super) fn expected(&self, what: &str) -> Error {
        self.expected_at(self.at, what)
    }

    #[cold]
    pub(super) fn expected_at(&self, index: usize, what: &str) -> Error {
        const SHOWN: usize = 40;
        let token = self.tokens.get(index);
        if token.kind == Kind::End {
            let last = self.tokens.get(self.tokens.list.len().saturating_sub(2));
            return Error::truncated(last.position, format!("{what} after this"));
        }
        let shown: String =
            token.text.chars().take_while(|it| !it.is_control()).take(SHOWN).collect();
        let ellipsis = if shown.len() < token.text.len() { "…" } else { "" };
        Error::new(token.position, what, format!("`{shown}{ellipsis}`"))
    }

    /// Reads items with commas between them, up to and including `close`.
    pub(super) fn each_until(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        while !self.eat(close) {
            item(self)?;
            if !self.eat(",") && !self.is(close) {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(())
    }

    pub(super) fn list_until<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        self.each_until(close, |reader| {
            push_tightly(&mut items, item(reader)?);
            Ok(())
        })?;
        Ok(items)
    }

    /// Reads `open`, what `read` reads, and `close`.
    pub(super) fn between<T>(
        &mut self,
        open: &str,
        close: &str,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.expect(open)?;
        let inside = read(self)?;
        self.expect(close)?;
        Ok(inside)
    }

    /// Runs `read` one level deeper in the tree.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let beside = self.limits.deepest;
        self.limits.depth += 1;
        self.limits.deepest = self.limits.depth;
        self.check_depth()?;
        let result = read(self);
        self.limits.depth -= 1;
        self.limits.deepest = self.limits.deepest.max(beside);
        result
    }

    /// Notes that what was read so far becomes the child of a new node, as in `a + b + c`.
    pub(super) fn deepen(&mut self) -> Result<()> {
        self.limits.deepest += 1;
        self.check_depth()
    }

    /// Notes that a name stands for a tree of this height, with `size` nodes that are not shared.
    pub(super) fn expand(&mut self, height: usize, size: usize) -> Result<()> {
        self.limits.deepest = self.limits.deepest.max(self.limits.depth + height);
        self.limits.expansion += size;
        if self.limits.expansion > MAX_EXPANSION + 10 * self.tokens.list.len() {
            let found = "typedefs or constants that expand to millions of nodes";
            return Err(Error::new(self.position(), "a program of ordinary size", found));
        }
        self.check_depth()
    }

    fn check_depth(&self) -> Result<()> {
        if self.limits.deepest <= MAX_DEPTH {
            return Ok(());
        }
        let expected = format!("at most {MAX_DEPTH} levels of nesting");
        Err(Error::new(self.position(), expected, "more")
            .with_remedy("split the expression, statement, type or constant"))
    }
}

/// Nodes are large and most lists short, so a list grows by a quarter and not by doubling.
pub(super) fn push_tightly<T>(items: &mut Vec<T>, item: T) {
    if items.len() == items.capacity() {
        items.reserve_exact(1 + items.len() / 4);
    }
    items.push(item);
}

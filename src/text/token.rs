//! The tokens of Kernel text.

use crate::kernel::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A word or a whole qualified name, such as `core::List::[]=`.
    Name,
    Number,
    /// `"text"`.
    String,
    /// `"text${`.
    StringStart,
    /// `}text${`.
    StringMiddle,
    /// `}text"`.
    StringEnd,
    /// A symbol in the constants table, which runs to the end of its line.
    Symbol,
    /// `part uri;`, whose URI has no quotes.
    Part,
    /// A comment that lists a class's flags.
    Flags,
    /// Also the two ends of a comment that holds a type. `<` and `>` always stand alone.
    Punctuation,
    End,
}

/// How the comments that hold a type begin, whatever their spelling in the text.
pub(super) const EMITTED_TYPE: &str = "/* futureValueType=";
pub(super) const RUNTIME_CHECK: &str = "/* runtimeCheckType=";
pub(super) const ERASURE: &str = "/* erasure=";
pub(super) const REPRESENTATION: &str = "/* declaredRepresentationType =";

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'s> {
    pub text: &'s str,
    pub position: Position,
    /// For an opening bracket, the index of the closing one, or 0 for a `<` that has none. For any
    /// other token, the index of the bracket around it. This makes looking ahead cheap.
    pub link: u32,
    pub kind: Kind,
    /// Whether it follows the token before it with no space between.
    pub is_attached: bool,
    pub starts_line: bool,
}

impl Token<'_> {
    pub fn is_name(&self) -> bool {
        self.kind == Kind::Name
    }

    pub fn is_attached(&self, text: &str) -> bool {
        self.is_attached && self.text == text
    }
}

/// The tokens of a text, which end with [`Kind::End`], and what its comments say.
#[derive(Default)]
pub(super) struct Tokens<'s> {
    pub list: Vec<Token<'s>>,
    pub has_compile_errors: bool,
    /// Whether the dump shows file offsets, which disturb its indentation.
    pub has_offsets: bool,
    /// The tokens after a `/* from URI */`, which marks a member that another file declares.
    pub after_origins: Vec<usize>,
    pub metadata: Vec<RawMetadata<'s>>,
    pub has_argument_claims: bool,
}

/// `[@tag=text]`, at `offset` in the source and before the token with this index.
pub(super) struct RawMetadata<'s> {
    pub tag: &'s str,
    pub text: &'s str,
    pub offset: usize,
    pub token: usize,
}

impl<'s> Tokens<'s> {
    #[inline]
    pub fn get(&self, index: usize) -> &Token<'s> {
        &self.list[index.min(self.list.len() - 1)]
    }

    #[inline]
    pub fn text(&self, index: usize) -> &'s str {
        self.get(index).text
    }

    /// The index of the token that closes the one at `index`, if that opens anything.
    pub fn closer(&self, index: usize) -> Option<usize> {
        Some(self.get(index).link as usize).filter(|&link| link > index)
    }

    /// The index after the token at `index` and all that it encloses.
    pub fn after(&self, index: usize) -> usize {
        self.closer(index).unwrap_or(index) + 1
    }

    /// As [`after`](Self::after), but a `<` that may be an operator encloses nothing.
    pub fn after_brackets(&self, index: usize) -> usize {
        if self.text(index) == "<" { index + 1 } else { self.after(index) }
    }

    /// The text of the tokens in `range`, on one line.
    pub fn spell(&self, range: std::ops::Range<usize>) -> String {
        let mut text = String::new();
        for token in range.map(|index| self.get(index)) {
            if !token.is_attached && !text.is_empty() {
                text.push(' ');
            }
            text += token.text;
        }
        text
    }
}

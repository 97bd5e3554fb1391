//! Kernel text to tree and back. `docs/kernel-text.md` describes the format.

mod decode;
mod error;
mod excerpt;
mod lexer;
mod print;
mod read;
mod spelling;
mod token;

pub use decode::decode;
pub use error::Error;
pub(crate) use excerpt::excerpt;
pub use print::{Form, print};
pub(crate) use print::{claim_text, fingerprint, statement_fingerprint, type_fingerprint};
pub use read::{MAX_DEPTH, read, read_beside};

//! From the bytes of a file to text.

use super::Error;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and turns CRLF and CR into LF.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    if crate::binary::is_binary(bytes) {
        return Err(Error::not_kernel("a binary .dill file", "read it with `binary::read`"));
    }
    // Kernel text starts with an ASCII character, so a zero byte beside it means UTF-16.
    let mut text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    }?;
    if text.contains('\0') {
        return Err(binary());
    }
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    if text.trim().is_empty() {
        let remedy = "check that the command which wrote it succeeded";
        return Err(Error::not_kernel("an empty file", remedy));
    }
    Ok(text)
}

fn utf8(bytes: &[u8]) -> Result<String, Error> {
    match std::str::from_utf8(bytes) {
        Ok(text) => Ok(text.to_owned()),
        Err(error) if error.error_len().is_none() => Err(half_a_character()),
        Err(_) if bytes.contains(&0) => Err(binary()),
        Err(error) => {
            let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&it| it == b'\n').count();
            let found = format!("bytes on line {line} that are not UTF-8");
            Err(Error::not_kernel(&found, "save it as UTF-8 or UTF-16, not in a code page"))
        }
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, []) = bytes.as_chunks() else { return Err(half_a_character()) };
    char::decode_utf16(pairs.iter().copied().map(unit))
        .collect::<Result<_, _>>()
        .map_err(|_| binary())
}

fn binary() -> Error {
    let remedy = "pass a .dill file, or a text dump saved as UTF-8 or UTF-16";
    Error::not_kernel("bytes that are not text", remedy)
}

fn half_a_character() -> Error {
    Error::truncated(crate::kernel::Position::NONE, "the rest of a character")
}

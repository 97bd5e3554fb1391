//! Upper and lower case, as the VM has them: one code point for one, by an old version of Unicode.

use std::ops::RangeInclusive;

/// The letters between these ranges have a case only in later versions.
#[rustfmt::skip]
const KNOWN_TO_THE_VM: &[RangeInclusive<u32>] = &[
    0x41..=0x19A, 0x19C..=0x23E, 0x241..=0x251, 0x253..=0x25B, 0x260..=0x260, 0x263..=0x263,
    0x268..=0x269, 0x26B..=0x26B, 0x26F..=0x280, 0x283..=0x283, 0x288..=0x292, 0x345..=0x37D,
    0x386..=0x3F2, 0x3F4..=0x523, 0x531..=0x10C5, 0x1D79..=0x1D7D, 0x1E00..=0x2C2E,
    0x2C30..=0x2C5E, 0x2C60..=0x2C6F, 0x2C72..=0x2C76, 0x2C80..=0x2CE3, 0x2D00..=0x2D25,
    0xA640..=0xA65F, 0xA662..=0xA697, 0xA722..=0xA78C, 0xFF21..=0x1044F,
];

pub(super) fn lower_case(character: char) -> char {
    character.to_lowercase().next().filter(|_| is_known(character)).unwrap_or(character)
}

pub(super) fn upper_case(character: char) -> char {
    let mut mapped = character.to_uppercase();
    let single = match u32::from(character) {
        // Greek vowels over an iota, whose full mappings are two letters.
        code @ 0x1F80..=0x1FAF => char::from_u32(code | 8),
        code @ (0x1FB3 | 0x1FC3 | 0x1FF3) => char::from_u32(code + 9),
        _ if mapped.len() == 1 && is_known(character) => mapped.next(),
        _ => None,
    };
    single.unwrap_or(character)
}

/// Whether it shares its other case with another letter, as the Kelvin sign does with `K`.
pub(super) fn is_irregular(character: char) -> bool {
    let (lower, upper) = (lower_case(character), upper_case(character));
    lower_case(upper) != character && upper_case(lower) != character
}

fn is_known(character: char) -> bool {
    KNOWN_TO_THE_VM.iter().any(|range| range.contains(&character.into()))
}

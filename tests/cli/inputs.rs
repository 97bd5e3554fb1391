//! Files as people really save them.

use super::{Folder, RIGHT, contents, lockstep};

#[test]
fn a_dump_means_the_same_however_it_was_saved() {
    let (folder, text) = (Folder::new(), contents(RIGHT[0]));
    let marked = format!("\u{FEFF}{text}");
    let variants: [Vec<u8>; 9] = [
        format!("// A comment.\n{text}").replace('\n', "\r").into(),
        text.replace(' ', "\u{A0}").into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        marked.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace("  ", "\t").into(),
        text.replace('\n', "  \n").into(),
        text.trim_end().into(),
    ];
    for bytes in variants {
        lockstep(&["check", RIGHT[0], &folder.file("variant", bytes)]).gives(0, "identical");
    }
}

#[test]
fn what_is_no_dump_gets_its_cause_and_a_remedy() {
    let (folder, text) = (Folder::new(), contents(RIGHT[0]));
    let garbled = text.replace('→', "ΓåÆ");
    let cases: [(&[u8], &str, &str); 7] = [
        (garbled.as_bytes(), "decoded as a code page", "OutputEncoding"),
        (b"method main() {\n  print(\"caf\xE9\");\n}", "line 2 that are not UTF-8", "save it as"),
        (b"\x1B[1mmethod\x1B[0m main() {}", "colour codes", "straight to a file"),
        (b"", "an empty file", "check that the command"),
        (&text.as_bytes()[..text.len() - 3], "the end of the file", "truncated"),
        (b"void main() {\n  print('hi');\n}\n", "Dart source", "dart compile kernel"),
        (b"\x90\xAB\xCD\xEF\0\0\0\x70", "truncated", "compile it again"),
    ];
    for (bytes, cause, remedy) in cases {
        lockstep(&["run", &folder.file("input", bytes)]).gives(2, cause).gives(2, remedy);
    }
    lockstep(&["run", &folder.path("missing")]).gives(2, "check the path");
}

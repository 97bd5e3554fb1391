//! What a text that cannot be read is likely to be instead.

use super::Error;

/// What `→` becomes when UTF-8 is decoded as the code pages 437, 850 and 1252.
const GARBLED_ARROWS: [&str; 3] = ["ΓåÆ", "ÔåÆ", "â†’"];

pub(super) fn explain(source: &str) -> Option<Error> {
    let (found, remedy) = if source.contains("\u{1B}[") {
        ("a terminal's colour codes", "write the dump straight to a file")
    } else if GARBLED_ARROWS.iter().any(|arrow| source.contains(arrow)) {
        (
            "UTF-8 that was decoded as a code page",
            "write the dump straight to a file, or in PowerShell first set `[Console]::OutputEncoding` to UTF-8",
        )
    } else if is_dart(source) {
        ("Dart source", "name a file that ends in .dart, or compile it with `dart compile kernel`")
    } else {
        return None;
    };
    Some(Error::not_kernel(found, remedy))
}

fn is_dart(source: &str) -> bool {
    const STARTS: &[&str] =
        &["void main(", "main(", "Future<void> main(", "Future main(", "import '", "part of "];
    const KERNEL: &[&str] = &["import self as", "→", "static method ", "method main("];
    source.lines().any(|line| STARTS.iter().any(|start| line.starts_with(start)))
        && !KERNEL.iter().any(|it| source.contains(it))
}

//! Standard output and error, and files that are written whole or not at all.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::error::{Error, Exit, Result};
use crate::report::{Colours, printable};

/// Writes results. A reader that has gone away is no error: the exit code still tells the result.
pub(super) fn say(text: &str) -> Result<()> {
    let mut out = io::stdout().lock();
    unless_closed(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

pub(super) fn unless_closed(written: io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub(super) fn say_json(value: &serde_json::Value) -> Result<()> {
    say(&format!("{value:#}\n"))
}

/// Writes a diagnostic, if it can.
pub(super) fn note(text: &str) {
    let lines: Vec<_> = text.lines().map(printable).collect();
    let _ = writeln!(io::stderr(), "{}", lines.join("\n"));
}

pub(super) fn report(error: &Error) -> Exit {
    note(&format!("error: {error}"));
    Exit::BadInput
}

pub(super) fn colours() -> Colours {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    Colours(io::stdout().is_terminal() && !is_refused)
}

/// Fails unless each of the two outputs that is asked for has a file of its own.
pub(super) fn require_own_files(outputs: [&Option<PathBuf>; 2], inputs: &[&Path]) -> Result<()> {
    if let [Some(first), Some(second)] = outputs.map(|it| std::path::absolute(it.as_ref()?).ok())
        && first == second
    {
        return Err(Error::new(format!("{}: two outputs cannot share a file", first.display())));
    }
    outputs.into_iter().flatten().try_for_each(|file| refuse_inputs(file, inputs))
}

/// Fails if `path` is one of `inputs`, under whatever name.
pub(super) fn refuse_inputs(path: &Path, inputs: &[&Path]) -> Result<()> {
    let Ok(target) = path.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        let message = format!("{}: this is an input; name another file to write", path.display());
        return Err(Error::new(message));
    }
    Ok(())
}

/// Replaces the file at `path` in one step, unless it is one of `inputs`.
pub(super) fn write_file(
    path: &Path,
    contents: &(impl AsRef<[u8]> + ?Sized),
    inputs: &[&Path],
) -> Result<()> {
    refuse_inputs(path, inputs)?;
    let write = || {
        // A device or a pipe, such as /dev/stdout, must not be replaced by a file.
        if path.metadata().is_ok_and(|existing| !existing.is_file()) {
            return std::fs::write(path, contents);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
        let create = |temporary: &Path| std::fs::File::create_new(temporary);
        let mut file =
            tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), create)?;
        file.write_all(contents.as_ref())?;
        file.persist(target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| Error::new(format!("{}: cannot write it: {error}", path.display())))
}

/// The words as a shell would have to be given them.
pub(super) fn command_line<'w>(words: impl IntoIterator<Item = &'w str>) -> String {
    let quoted = |word| shlex::try_quote(word).map_or_else(|_| word.into(), String::from);
    words.into_iter().map(quoted).collect::<Vec<String>>().join(" ")
}

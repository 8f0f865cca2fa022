//! Files that a command writes. Whatever may replace a file goes through here, so that none can be
//! a secret key or one of the command's own inputs.

use std::{
    fs::File,
    io::{self, Read, Write},
    path::Path,
};

use same_file::Handle;
use tollscript::{
    lang::Source,
    wallet::{Key, KeyError},
};

use crate::{exit::Stop, input};

/// No longer file is read as a key.
const SEARCHED_BYTES: u64 = 1 << 20;

/// Writes a whole file, unless [`guard`] refuses.
pub(crate) fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), Stop> {
    let written = create(path)?.write_all(bytes.as_ref());
    written.map_err(|cause| Stop::at(path.display(), cause))
}

/// An empty file to write to, unless [`guard`] refuses.
pub(crate) fn create(path: &Path) -> Result<File, Stop> {
    guard(path)?;
    File::create(path).map_err(|cause| Stop::at(path.display(), cause))
}

/// Fails if `path` leads to a secret key or to an input, by any spelling or link.
pub(crate) fn guard(path: &Path) -> Result<(), Stop> {
    // A pipe or a device has nothing to lose, and opening one to read could block.
    if !path.is_file() {
        return Ok(());
    }
    match reason_to_keep(path) {
        Ok(None) => Ok(()),
        Ok(Some(reason)) => Err(Stop::at(
            path.display(),
            format_args!("{reason}, so it is not overwritten; name another file"),
        )),
        Err(cause) => Err(Stop::at(path.display(), cause)),
    }
}

fn reason_to_keep(path: &Path) -> io::Result<Option<&'static str>> {
    let file = Handle::from_path(path)?;
    if holds_secret_key(file.as_file())? {
        return Ok(Some("this file holds a secret key"));
    }
    let paths = input::all_paths().into_iter().filter(|path| path.is_file());
    let mut inputs = paths.map(Handle::from_path).chain([Handle::stdin()]);
    let is_input = inputs.any(|input| input.is_ok_and(|input| input == file));
    Ok(is_input.then_some("this file is an input of the command"))
}

/// A key that is damaged, annotated, or of a later version counts too, and so does one in PEM.
fn holds_secret_key(file: &File) -> io::Result<bool> {
    let mut start = Vec::new();
    file.take(SEARCHED_BYTES).read_to_end(&mut start)?;
    // A source is read from any encoding that an editor may have saved a key in.
    let Ok(source) = Source::from_bytes("", &start) else {
        return Ok(false);
    };
    Ok(source.text().lines().any(|line| {
        let is_ours = line.parse::<Key>().err() != Some(KeyError::NotAKeyFile);
        is_ours || (line.starts_with("-----BEGIN") && line.contains("PRIVATE KEY"))
    }))
}

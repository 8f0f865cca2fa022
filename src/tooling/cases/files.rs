//! Finding files of cases.

use std::{
    collections::BTreeSet,
    fs, io,
    path::{Path, PathBuf},
};

/// The `.jsonl` files in `folder` and below it, sorted. Links are followed, and each folder is read
/// once. Hidden files and folders, whose names start with a dot, are left out.
///
/// # Errors
/// A folder cannot be read. The error names it.
pub fn case_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut folders, mut seen) = (
        Vec::new(),
        BTreeSet::from([folder.to_owned()]),
        BTreeSet::new(),
    );
    while let Some(folder) = folders.pop_first() {
        let named = |cause: io::Error| -> io::Error {
            io::Error::new(cause.kind(), format!("{}: {cause}", folder.display()))
        };
        if !seen.insert(folder.canonicalize().map_err(named)?) {
            continue;
        }
        for entry in fs::read_dir(&folder).map_err(named)? {
            let entry = entry.map_err(named)?;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            if path.is_dir() {
                folders.insert(path);
            } else if path
                .extension()
                .is_some_and(|extension| extension.eq_ignore_ascii_case("jsonl"))
            {
                files.push(path);
            }
        }
    }
    files.sort();
    Ok(files)
}

//! Gives a file new contents, and keeps all else about it: its owner, group, mode and links to it.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use tempfile::NamedTempFile;

pub(crate) fn rewrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link stays a link.
    let target = path.canonicalize()?;
    let metadata = fs::metadata(&target)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    // The system would let root write it, but its mode says what was meant.
    if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    // A rename needs no right to the file itself, so this is the check that the user has one.
    let mut file = OpenOptions::new().write(true).open(&target)?;
    match twin(&file, &target) {
        // Renaming leaves no moment with half of either text.
        Some(mut new) => {
            new.write_all(bytes)?;
            new.as_file().set_permissions(metadata.permissions())?;
            new.as_file().sync_all()?;
            new.persist(&target)?;
            Ok(())
        }
        None => overwrite(&mut file, bytes),
    }
}

/// A new file beside `old` with the same owner and group, if the user may make one.
#[cfg(unix)]
fn twin(old: &File, path: &Path) -> Option<NamedTempFile> {
    use std::os::unix::fs::{MetadataExt, fchown};

    // Extended attributes, such as an access control list, would be lost.
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    if rustix::fs::flistxattr(old, &mut [0_u8; 0]).is_ok_and(|length| length > 0) {
        return None;
    }
    let (old, new) = (old.metadata().ok()?, NamedTempFile::new_in(path.parent()?).ok()?);
    fchown(new.as_file(), Some(old.uid()), Some(old.gid())).ok().map(|()| new)
}

/// Here a new file would have the folder's access rights, not those of the old one.
#[cfg(not(unix))]
fn twin(_old: &File, _path: &Path) -> Option<NamedTempFile> {
    None
}

/// The part past the old end is written first, so that a full disk leaves the old text whole.
fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    let old_length = file.seek(SeekFrom::End(0))?;
    let (within, beyond) = bytes.split_at(old_length.min(bytes.len() as u64) as usize);
    if let Err(error) = file.write_all(beyond).and_then(|()| file.sync_all()) {
        file.set_len(old_length)?;
        return Err(error);
    }
    file.rewind()?;
    file.write_all(within)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_of_any_length_takes_the_place_of_the_old() {
        let mut file = NamedTempFile::new().unwrap();
        for text in ["middling", "a longer one", "short", ""] {
            overwrite(file.as_file_mut(), text.as_bytes()).unwrap();
            assert_eq!(fs::read_to_string(&file).unwrap(), text);
        }
    }
}

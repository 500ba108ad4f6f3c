//! Between `file:` URIs and paths.

use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use smm_driver::file_identity;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// How paths are written. It is a value, so that both ways are tested on every platform.
#[derive(Clone, Copy)]
enum Style {
    Unix,
    Windows,
}

const NATIVE: Style = if cfg!(windows) { Style::Windows } else { Style::Unix };

/// The path that `uri` spells, with its links as they are.
pub(crate) fn to_path(uri: &Uri) -> Option<PathBuf> {
    NATIVE.path(uri).map(PathBuf::from)
}

/// Keeps the path's own spelling where it can, since that is how the editor knows the file.
pub(crate) fn from_path(path: &Path) -> Option<Uri> {
    // An editor would drop each `..` with the name before it, which is wrong after a link.
    let climbs = path.components().any(|part| part == Component::ParentDir);
    NATIVE.uri(if climbs { file_identity(path) } else { path.to_owned() }.to_str()?)
}

impl Style {
    fn path(self, uri: &Uri) -> Option<String> {
        uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
        let decode = |text| percent_decode_str(text).decode_utf8().ok();
        let host = decode(uri.authority().map_or("", |it| it.as_str()))?;
        let path = decode(uri.path().as_str())?;
        let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
        match self {
            Self::Unix => is_local.then(|| path.into_owned()),
            Self::Windows => {
                let path = path.replace('/', r"\");
                let rest = path.trim_start_matches('\\');
                if let Some((drive, rest)) = split_drive(rest).filter(|_| is_local) {
                    Some(format!(r"{drive}:\{rest}"))
                } else if let Some((drive, _)) = split_drive(&host) {
                    // `file://c:/a` has a slash too few, but some clients write it.
                    Some(format!(r"{drive}:\{rest}"))
                } else if !host.is_empty() {
                    Some(format!(r"\\{host}\{rest}"))
                } else {
                    // `file:////server/share` is the older spelling of a UNC path.
                    path.starts_with(r"\\").then(|| format!(r"\\{rest}"))
                }
            }
        }
    }

    fn uri(self, path: &str) -> Option<Uri> {
        let escape = |text: &str| utf8_percent_encode(text, ESCAPED).to_string();
        let after_scheme = match self {
            Self::Unix => path.starts_with('/').then(|| escape(path))?,
            Self::Windows => {
                // The prefix `\\?\` is how Windows writes a path whose links are resolved.
                let path = path.replace('\\', "/");
                match split_drive(path.strip_prefix("//?/").unwrap_or(&path)) {
                    Some((drive, rest)) => format!("/{drive}:/{}", escape(rest)),
                    None => escape(path.strip_prefix("//?/UNC/").or(path.strip_prefix("//"))?),
                }
            }
        };
        format!("file://{after_scheme}").parse().ok()
    }
}

/// The drive that `path` starts with, in upper case, and what follows its root.
fn split_drive(path: &str) -> Option<(char, &str)> {
    let drive = path.chars().next().filter(char::is_ascii_alphabetic)?;
    let rest = path[1..].strip_prefix([':', '|'])?;
    let rest = if rest.is_empty() { rest } else { rest.strip_prefix(['/', '\\'])? };
    Some((drive.to_ascii_uppercase(), rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uris_become_paths() {
        for (style, uri, path) in [
            (Style::Unix, "file:///a%20b/%C3%A9.smm", Some("/a b/é.smm")),
            (Style::Unix, "file://localhost/c:/a", Some("/c:/a")),
            (Style::Unix, "file://server/a", None),
            (Style::Unix, "untitled:Untitled-1", None),
            (Style::Windows, "file:///c%3A/a%20b/c.smm", Some(r"C:\a b\c.smm")),
            (Style::Windows, "file:///C:/", Some(r"C:\")),
            (Style::Windows, "file:/d:/a", Some(r"D:\a")),
            (Style::Windows, "file://c:/a", Some(r"C:\a")),
            (Style::Windows, "file://localhost/c%7C/a", Some(r"C:\a")),
            (Style::Windows, "file://server/share/a.smm", Some(r"\\server\share\a.smm")),
            (Style::Windows, "file://localhost/c$/a", Some(r"\\localhost\c$\a")),
            (Style::Windows, "file://wsl%24/Debian/a", Some(r"\\wsl$\Debian\a")),
            (Style::Windows, "file:////server/share/a", Some(r"\\server\share\a")),
            (Style::Windows, "file:///a", None),
        ] {
            assert_eq!(style.path(&uri.parse().unwrap()).as_deref(), path, "{uri}");
        }
    }

    #[test]
    fn paths_become_uris() {
        for (style, path, uri) in [
            (Style::Unix, r"/a b/c\d#.smm", Some("file:///a%20b/c%5Cd%23.smm")),
            (Style::Unix, "a.smm", None),
            (Style::Windows, r"c:\a b/c.smm", Some("file:///C:/a%20b/c.smm")),
            (Style::Windows, r"\\?\C:\a", Some("file:///C:/a")),
            (Style::Windows, r"\\server\share\a", Some("file://server/share/a")),
            (Style::Windows, r"\\?\UNC\server\share\a", Some("file://server/share/a")),
            (Style::Windows, r"C:a", None),
        ] {
            assert_eq!(style.uri(path).as_ref().map(|uri| uri.as_str()), uri, "{path}");
        }
    }
}

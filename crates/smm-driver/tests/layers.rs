//! Checks that the crate's modules import each other in one direction only.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// For each top-level module, the others that it imports.
type Imports = BTreeMap<String, BTreeSet<String>>;

const ROOT: &str = include_str!("../src/lib.rs");

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// Each module that lib.rs declares, with the number of its layer.
fn layers() -> BTreeMap<&'static str, usize> {
    let declared = |line: &'static str| line.trim_start_matches("pub ").strip_prefix("mod ");
    let groups = ROOT.split("// Layer:").enumerate();
    groups
        .flat_map(|(layer, text)| text.lines().filter_map(declared).map(move |it| (it, layer)))
        .map(|(name, layer)| (name.trim_end_matches(';'), layer))
        .collect()
}

/// The module that `crate::name` is, or is exported from.
fn home(name: &str) -> Option<&str> {
    let mut exports = ROOT.split("pub use ").skip(1).filter_map(|it| it.split(';').next());
    match layers().contains_key(name) {
        true => Some(name),
        false => words(exports.find(|it| words(it).skip(1).any(|word| word == name))?).next(),
    }
}

/// The first word of each path that follows `prefix`, as in `crate::a::b` or `crate::{a::b, c}`.
fn names_after<'a>(prefix: &str, code: &'a str) -> Vec<&'a str> {
    let mut names = Vec::new();
    for path in code.split(prefix).skip(1) {
        names.extend(words(path).next());
        let mut depth = 0;
        for (at, c) in path.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (0, _) => break,
                (1, ',') => names.extend(words(&path[at..]).next()),
                _ => {}
            }
        }
    }
    names
}

/// The code of a file, or of all the files in a folder, without comments.
fn code(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| code(&entry.unwrap().path())).collect(),
        Err(_) => (fs::read_to_string(path).unwrap_or_default().lines())
            .filter(|line| !line.trim_start().starts_with("//"))
            .flat_map(|line| [line, "\n"])
            .collect(),
    }
}

fn imports() -> Imports {
    let layers = layers();
    let of = |module: &str| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
        let code = code(&path.with_extension("rs")) + &code(&path);
        let homes = names_after("crate::", &code).into_iter().filter_map(home);
        homes.filter(|&it| it != module && layers.contains_key(it)).map(String::from).collect()
    };
    layers.keys().map(|&module| (module.to_owned(), of(module))).collect()
}

/// The modules that lie on a cycle or import one: what remains after removing leaves for as long
/// as there are any.
fn tangled(mut imports: Imports) -> Imports {
    while let Some((leaf, _)) = imports.iter().find(|(_, needs)| needs.is_empty()) {
        let leaf = leaf.clone();
        imports.remove(&leaf);
        imports.values_mut().for_each(|needs| _ = needs.remove(&leaf));
    }
    imports
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    assert_eq!(tangled(imports()), Imports::new());
}

#[test]
fn no_module_imports_from_a_higher_layer() {
    let layers = layers();
    for (module, needs) in imports() {
        for needed in needs {
            assert!(layers[&*needed] <= layers[&*module], "{module} imports {needed}");
        }
    }
}

#[test]
fn a_planted_cycle_is_found() {
    let mut imports = imports();
    imports.entry("error".into()).or_default().insert("session".into());
    // The session reaches `error` only through the root's `pub use`.
    assert!(tangled(imports)["session"].contains("error"));
}

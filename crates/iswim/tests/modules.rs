//! Within a crate, no top-level modules import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

fn entries(folder: &Path) -> Vec<PathBuf> {
    std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()).collect()
}

/// The code of a module's file and of those in its folder, without comments and tests.
fn code_of(file: &Path) -> String {
    let text = std::fs::read_to_string(file).unwrap_or_default();
    let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
    let own = lines.filter(|line| !line.trim_start().starts_with("//")).map(String::from);
    let inner = entries(&file.with_extension("")).into_iter().filter(|path| is_rust(path));
    own.chain(inner.map(|path| code_of(&path))).collect()
}

fn is_rust(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "rs")
}

/// The first name of each path that follows `prefix`, or of each in the braces there.
fn names_after<'a>(code: &'a str, prefix: &str) -> Vec<&'a str> {
    let first =
        |path: &'a str| path.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next();
    let paths = code.split(prefix).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(listed) => listed.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(first).collect()
}

/// For each module of a crate, the others that it names, or whose items it takes from the root.
fn imports(source: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let root = ["lib.rs", "main.rs"].map(|name| source.join(name));
    let exports =
        String::from_iter(root.iter().filter_map(|file| std::fs::read_to_string(file).ok()));
    let files = entries(source).into_iter().filter(|file| is_rust(file) && !root.contains(file));
    let modules =
        BTreeMap::from_iter(files.map(|file| {
            (file.file_stem().unwrap().to_string_lossy().into_owned(), code_of(&file))
        }));
    let used_by = |user: &String| {
        let named = names_after(&modules[user], "crate::");
        let is_used = |module: &&String| {
            let items = names_after(&exports, &format!("use {module}::"));
            *module != user
                && named
                    .iter()
                    .any(|name| name == module || !name.is_empty() && items.contains(name))
        };
        modules.keys().filter(is_used).cloned().collect()
    };
    modules.keys().map(|module| (module.clone(), used_by(module))).collect()
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut seen = 0;
    for folder in [entries(&crates), entries(&crates.join("languages"))].concat() {
        let mut left = imports(&folder.join("src"));
        seen += left.values().flatten().count();
        while let Some((leaf, _)) =
            left.iter().find(|(_, used)| used.iter().all(|other| !left.contains_key(other)))
        {
            left.remove(&leaf.clone());
        }
        assert!(left.is_empty(), "{}: {left:#?}", folder.display());
    }
    assert!(seen > 100);
}

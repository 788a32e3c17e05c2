//! Lists the programs in this folder, so that adding one takes no other edit.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const EXTENSIONS: [&str; 4] = ["iswim", "imp", "maya", "m"];

fn main() -> io::Result<()> {
    let folder = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets it"));
    let root = folder("CARGO_MANIFEST_DIR");
    let mut names = Vec::new();
    list(&root, "", &mut names)?;
    names.sort();

    let entry = |name: &String| {
        format!("Entry {{ path: {name:?}, text: include_str!({:?}) }},\n", root.join(name))
    };
    let entries: String = names.iter().map(entry).collect();
    println!("cargo::rerun-if-changed=.");
    fs::write(folder("OUT_DIR").join("entries.rs"), format!("&[{entries}]"))
}

fn list(folder: &Path, prefix: &str, names: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, name) = (entry.path(), format!("{prefix}{}", entry.file_name().display()));
        if path.is_dir() && name != "target" {
            list(&path, &format!("{name}/"), names)?;
        } else if path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it == *known)) {
            names.push(name);
        }
    }
    Ok(())
}

//! The rule files of this folder, embedded so that an installed binary has them.

macro_rules! files {
    ($($name:literal)*) => { [$(($name, include_str!(concat!("../", $name, ".rules")))),*] };
}

/// The grammar that every file starts from.
pub const GRAMMAR: &str = include_str!("../iswim.rules");

/// Each machine's name and text, in the order of a course.
pub const FILES: [(&str, &str); 28] = files! {
    "sr" "cc" "scc" "ck" "cek" "secd"
    "rec" "cek-rec"
    "by-name" "krivine" "by-need" "normal"
    "errors" "handlers" "scc-handlers"
    "control" "cek-control"
    "cs" "cesk"
    "natural" "typed"
    "stlc" "products" "subtyping" "system-f" "miniml" "while" "threads"
};

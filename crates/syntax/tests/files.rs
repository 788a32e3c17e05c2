//! Files as people save and paste them read as the clean file does.

use iswim_syntax::{MAX_INPUT_BYTES, Program, Source, Style};
use std::io::Read;

const CLEAN: &str = "; café\n(define (f é) (<= (* é -2) 3))\n(λx'.f\n\tx')\n";

fn core(bytes: &[u8]) -> String {
    let program = Source::read("file", bytes).and_then(|source| Program::parse(&source)).unwrap();
    program.store().print(program.term(), Style::CORE)
}

fn refusal(bytes: impl Read) -> String {
    Source::read("file", bytes).unwrap_err().message().to_owned()
}

#[test]
fn encodings_and_line_ends() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{CLEAN}");
    let variants: [Vec<u8>; 7] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace('λ', "\\").chars().map(|c| c as u8).collect(),
    ];
    for bytes in variants {
        assert_eq!(core(&bytes), "(λx'.((λé.(<= (* é -2) 3)) x'))", "{bytes:?}");
    }
}

#[test]
fn a_code_page_is_known_by_its_lambda() {
    for lambda in [b"\x83\xC9", b"\xA6\xCB", b"\xA5\xEB", b"\xA3\x66"] {
        assert_eq!(core(&[b"(", &lambda[..], b"x.(", lambda, b"y.x))"].concat()), "(λx.(λy.x))");
    }
    assert_eq!(core(b"(\xEB\xE1.\xE1)"), "(λα.α)");
    assert_eq!(
        Source::read("file", &b"(\xEBx.x)"[..]).unwrap().guessed_encoding(),
        Some("windows-1253")
    );
    assert_eq!(core(b"\\no\xEBl.1"), "(λnoël.1)");
}

#[test]
fn pasted_text() {
    let changes = [
        ("λ", "𝜆"),
        ("x", "𝑥"),
        ("-", "−"),
        ("*", "×"),
        ("<=", "≤"),
        (" ", "\u{a0}"),
        ("f", "f\u{200b}"),
        ("'", "’"),
        ("é)", "e\u{301})"),
        ("fi", "ﬁ"),
    ];
    for (typed, pasted) in changes {
        assert_eq!(
            core(CLEAN.replace(typed, pasted).as_bytes()),
            core(CLEAN.as_bytes()),
            "{pasted}"
        );
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    assert_eq!(refusal(&b"\x7fELF\x02\x01\x01\0\0\0\0\0"[..]), "`file` is a binary file, not text");
    assert_eq!(refusal(&b"\xff\xfe1\0\x32"[..]), "`file` is binary, or damaged UTF-16");
    assert_eq!(refusal(&b"\xff\xfe\0\0\x31\0\0\0"[..]), "`file` is in UTF-32, which is not read");
    assert_eq!(
        refusal(&b"\xCE\xBBx.\n\xE9"[..]),
        "`file` mixes UTF-8 with another encoding: byte 0xE9 on line 2"
    );
    assert_eq!(refusal(std::io::repeat(b' ')), "`file` is past the input limit of 64 MiB");
    assert!(Source::read("file", std::io::repeat(b' ').take(MAX_INPUT_BYTES as u64)).is_ok());
}

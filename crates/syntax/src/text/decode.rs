//! Bytes to text, in whichever encoding an editor saved them.

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use encoding_rs::{WINDOWS_1252, WINDOWS_1253};
use std::borrow::Cow;

pub struct Decoded<'a> {
    pub text: Cow<'a, str>,
    /// The code page assumed, where the bytes could not say.
    pub guess: Option<&'static str>,
}

/// The error completes the sentence "The file …".
pub fn decode(bytes: &[u8]) -> Result<Decoded<'_>, String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("is in UTF-32, which is not read".into());
    }
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)));
    let (encoding, mark_length) = marked.unwrap_or((UTF_8, 0));
    let body = &bytes[mark_length..];
    let mut is_mixed = false;
    let decoded = match encoding.decode_without_bom_handling_and_without_replacement(body) {
        Some(text) => Decoded { text, guess: None },
        None if encoding != UTF_8 => return Err("is binary, or damaged UTF-16".into()),
        None => {
            let page = code_page(body);
            // A code page of two bytes a character often looks like UTF-8 in places.
            is_mixed = marked.is_some() || page.is_single_byte() && has_utf8(body);
            Decoded { text: page.decode_without_bom_handling(body).0, guess: Some(page.name()) }
        }
    };
    if is_binary(&decoded.text) {
        return Err("is a binary file, not text".into());
    }
    if is_mixed {
        let valid = Encoding::utf8_valid_up_to(body);
        let line = 1 + body[..valid].iter().filter(|&&byte| byte == b'\n').count();
        let byte = body[valid];
        return Err(format!("mixes UTF-8 with another encoding: byte 0x{byte:02X} on line {line}"));
    }
    Ok(decoded)
}

/// Programs are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros = |start| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd, units) = (zeros(0), zeros(1), bytes.len() / 2);
    match (even * 3 > units, odd * 3 > units) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

/// Western, unless a word starts with the `λ` of a code page that has one.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let starts_word = |index: usize| index == 0 || b" \t\r\n([.".contains(&bytes[index - 1]);
    let fits = |page: &&'static Encoding| {
        let lambda = page.encode("λ").0;
        (0..bytes.len()).any(|index| bytes[index..].starts_with(&lambda) && starts_word(index))
            && page.decode_without_bom_handling_and_without_replacement(bytes).is_some()
    };
    [SHIFT_JIS, GBK, EUC_KR, BIG5, WINDOWS_1253].into_iter().find(fits).unwrap_or(WINDOWS_1252)
}

fn has_utf8(bytes: &[u8]) -> bool {
    bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

fn is_binary(text: &str) -> bool {
    let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
    text.contains('\0') || controls > 4 + text.len() / 20
}

//! Bytes to text, in whichever encoding an editor saved them.

mod code_page;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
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
            let page = code_page::guess(body);
            is_mixed = marked.is_some() || code_page::has_utf8(body);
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

/// No other text has zero bytes. The right order of bytes is the one that shows blanks, or failing
/// that the most ASCII; comments may well be most of a file, and have none.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if !bytes.contains(&0) {
        return None;
    }
    let evidence = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
        let blanks = units.clone().filter(|unit| matches!(unit, 0x0A | 0x0D | 0x20)).count();
        (blanks, units.filter(|unit| (0x01..0x80).contains(unit)).count())
    };
    let orders =
        [(evidence(u16::from_be_bytes), UTF_16BE), (evidence(u16::from_le_bytes), UTF_16LE)];
    let ((blanks, ascii), encoding) = orders.into_iter().max_by_key(|order| order.0)?;
    let is_clean = || {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.is_some_and(|text| !is_binary(&text))
    };
    (ascii * 6 > bytes.len() || (blanks > 0 || ascii > 1) && is_clean()).then_some(encoding)
}

/// Only ASCII's controls count: the others may come of a wrong guess at the code page. Those that
/// start a colour do not, as a trace may be saved with them.
fn is_binary(text: &str) -> bool {
    let controls = text.chars().filter(|c| c.is_ascii_control() && !c.is_whitespace()).count();
    let controls = controls - text.matches("\x1b[").count();
    text.contains('\0') || controls > 4 + text.len() / 20
}

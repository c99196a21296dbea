//! Text files as editors save them.

use super::error::Error;

/// Decodes UTF-8, with or without a byte-order mark, or UTF-16. Other encodings cannot be told
/// apart, so they are refused.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => decode_utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => decode_utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| {
            Error::new("this is not UTF-8 text; save the file as UTF-8")
                .at(line_at(bytes, error.utf8_error().valid_up_to()))
        })?,
    };
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// Decodes as [`decode`] does, but takes text that is not UTF-8 as Latin-1. That suits formats in which only remarks
/// can have other letters than ASCII's.
pub fn decode_or_latin_1(bytes: &[u8]) -> Result<String, Error> {
    decode(bytes).or_else(|_| decode(bytes.iter().copied().map(char::from).collect::<String>().as_bytes()))
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let (pairs, rest) = bytes.as_chunks();
    let text: Result<String, _> = char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).collect();
    text.ok().filter(|_| rest.is_empty()).ok_or_else(|| Error::new("this is neither UTF-8 nor UTF-16 text"))
}

/// Returns "line N" for the line that holds the byte at `offset`.
pub fn line_at(text: &[u8], offset: usize) -> String {
    format!("line {}", 1 + text.iter().take(offset).filter(|&&byte| byte == b'\n').count())
}

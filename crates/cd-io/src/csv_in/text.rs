//! From the bytes of a file to text.

use cd_array::{Result, bail};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Whether a file that starts with these bytes could be text.
pub(crate) fn is_text(start: &[u8]) -> bool {
    !start.is_empty() && first_control(&lenient(start)).is_none()
}

/// The text of the start of a file, which may end within a character.
pub(crate) fn lenient(bytes: &[u8]) -> String {
    unicode(bytes).unwrap_or_else(|| String::from_utf8_lossy(bytes).into_owned())
}

fn first_control(text: &str) -> Option<usize> {
    text.find(|c: char| c.is_ascii_control() && !"\t\n\r\x0b\x0c\x1a".contains(c))
}

/// The text, if a byte-order mark or the zeros of UTF-16 give its encoding away.
fn unicode(bytes: &[u8]) -> Option<String> {
    let wide = |bytes: &[u8], read: fn([u8; 4]) -> u32| {
        let codes = bytes.as_chunks().0.iter().map(|&code| read(code));
        Some(
            codes
                .map(|c| char::from_u32(c).unwrap_or('\u{fffd}'))
                .collect(),
        )
    };
    let start = &bytes[..bytes.len().min(128)];
    let zeros = |skip| {
        let count = start
            .iter()
            .skip(skip)
            .step_by(2)
            .filter(|&&byte| byte == 0);
        4 * count.count() > start.len()
    };
    let (encoding, mark) = match (bytes, Encoding::for_bom(bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => return wide(rest, u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => return wide(rest, u32::from_be_bytes),
        (_, Some(marked)) => marked,
        _ if zeros(1) => (UTF_16LE, 0),
        _ if zeros(0) => (UTF_16BE, 0),
        _ => return None,
    };
    Some(
        encoding
            .decode_without_bom_handling(&bytes[mark..])
            .0
            .into_owned(),
    )
}

/// The plain form of a digit, sign or bracket that an East Asian keyboard types at full width.
fn narrowed(c: char) -> char {
    match c {
        '（' | '）' | '＋' | '－'..='：' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    }
}

/// The text of a file, with `\n` at the end of each line.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String> {
    let text = unicode(&bytes).unwrap_or_else(|| {
        String::from_utf8(bytes).unwrap_or_else(|invalid| {
            // Digits are the same in every code page, so only a name or a unit can come out wrong.
            log::warn!("the table is not in UTF-8, and is read as Windows-1252");
            WINDOWS_1252.decode(invalid.as_bytes()).0.into_owned()
        })
    });
    // Joining files leaves their marks in the middle, and DOS ends a file with Ctrl-Z.
    let text = text.replace(['\u{feff}', '\u{200b}', '\x1a'], "");
    let text = text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let text: String = text.chars().map(narrowed).collect();
    if let Some(at) = first_control(&text) {
        let line = text[..at].matches('\n').count() + 1;
        bail!(
            Corrupt,
            "line {line} holds binary data; fetch or save the file again"
        );
    }
    Ok(text)
}

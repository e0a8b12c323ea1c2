//! Bytes to text, for every file that the product reads.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::char::canonical_combining_class;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The bytes are not text in any encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is not a text file")]
#[non_exhaustive]
pub struct NotText;

/// Decodes UTF-8, UTF-16, UTF-32 or a legacy code page into composed Unicode with `\n` line ends.
pub fn decode(bytes: impl Into<Vec<u8>>) -> Result<String, NotText> {
    let mut text = in_unicode(bytes.into())?;
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    let controls = count(text.as_bytes(), |byte| byte < 9 || (14..27).contains(&byte));
    if (controls > 0 && text.contains('\0')) || controls > 2 + text.len() / 50 || text.starts_with("%PDF-") {
        return Err(NotText);
    }
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    let mut has_other_line_end = false;
    let mut last = ' ';
    let is_composed = beyond_ascii(&text).filter(|&c| std::mem::replace(&mut last, c) != c).all(|c| {
        has_other_line_end |= OTHER_LINE_ENDS.contains(&c);
        canonical_combining_class(c) == 0 && is_nfc_quick([c].into_iter()) == IsNormalized::Yes
    });
    if has_other_line_end || !is_composed {
        text = text.replace(OTHER_LINE_ENDS, "\n").nfc().collect();
    }
    Ok(text)
}

const OTHER_LINE_ENDS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];

/// Counts in bytes, a block at a time, which the compiler turns into vector instructions.
fn count(bytes: &[u8], is_counted: impl Fn(u8) -> bool) -> usize {
    let in_block = |block: &[u8]| block.iter().fold(0_u8, |sum, &byte| sum + u8::from(is_counted(byte)));
    bytes.chunks(128).map(|block| usize::from(in_block(block))).sum()
}

fn beyond_ascii(mut text: &str) -> impl Iterator<Item = char> {
    std::iter::from_fn(move || {
        let mut rest = text[Encoding::ascii_valid_up_to(text.as_bytes())..].chars();
        let next = rest.next();
        text = rest.as_str();
        next
    })
}

fn in_unicode(bytes: Vec<u8>) -> Result<String, NotText> {
    let (encoding, mark) = match (&bytes[..], Encoding::for_bom(&bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => return utf32(rest, u32::from_le_bytes),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => return utf32(rest, u32::from_be_bytes),
        (_, Some(marked)) => marked,
        (_, None) => match unmarked_utf16(&bytes) {
            Some(encoding) => (encoding, 0),
            None => return Ok(String::from_utf8(bytes).unwrap_or_else(|error| from_other_than_utf8(error.as_bytes()))),
        },
    };
    Ok(encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned())
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Result<String, NotText> {
    bytes.as_chunks().0.iter().map(|&unit| char::from_u32(number(unit)).ok_or(NotText)).collect()
}

/// Text is mostly ASCII, so in UTF-16 every other byte is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let are_high = |high: usize, low: usize| high > sample.len() / 4 && low < high / 4 + 1;
    let (even, odd) = (zeros(0), zeros(1));
    are_high(odd, even).then_some(UTF_16LE).or(are_high(even, odd).then_some(UTF_16BE))
}

fn from_other_than_utf8(bytes: &[u8]) -> String {
    guess(bytes).decode_without_bom_handling(bytes).0.into_owned()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // One damaged byte does not make UTF-8 something else: legacy text is almost never valid UTF-8 by chance.
    let count = |(good, bad), chunk: std::str::Utf8Chunk| {
        (good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), bad + chunk.invalid().len())
    };
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), count);
    if good > 2 * bad {
        return UTF_8;
    }
    // A text that is ASCII but for a few signs gives a detector of languages nothing to go on.
    let is_western_sign = |byte| matches!(byte, 0x85 | 0x91..=0x97 | 0xa0 | 0xac | 0xb4 | 0xb7 | 0xd7 | 0xf7);
    if bytes.iter().all(|&byte| byte.is_ascii() || is_western_sign(byte)) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(1 << 20)], true);
    detector.guess(None, Utf8Detection::Deny)
}

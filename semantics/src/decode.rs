//! Bytes to text, for every file that the product reads.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

/// The bytes are not text in any encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this is not a text file")]
#[non_exhaustive]
pub struct NotText;

/// Decodes UTF-8, UTF-16, UTF-32 or a legacy code page into composed Unicode with `\n` line ends.
pub fn decode(bytes: &[u8]) -> Result<String, NotText> {
    let text = match (bytes, Encoding::for_bom(bytes)) {
        ([0xff, 0xfe, 0, 0, rest @ ..], _) => utf32(rest, u32::from_le_bytes)?.into(),
        ([0, 0, 0xfe, 0xff, rest @ ..], _) => utf32(rest, u32::from_be_bytes)?.into(),
        (_, Some((encoding, mark))) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        (_, None) => guess(bytes).decode_without_bom_handling(bytes).0,
    };
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches(['\u{1a}', '\0']);
    let controls = text.bytes().filter(|&byte| byte < 9 || (14..27).contains(&byte)).count();
    if text.contains('\0') || controls > 2 + text.len() / 50 || text.starts_with("%PDF-") {
        return Err(NotText);
    }
    let mut text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    if text.contains(['\r', '\u{85}', '\u{2028}', '\u{2029}']) {
        text = text.replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
    }
    Ok(if unicode_normalization::is_nfc(&text) { text } else { text.nfc().collect() })
}

fn utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Result<String, NotText> {
    bytes.as_chunks().0.iter().map(|&unit| char::from_u32(number(unit)).ok_or(NotText)).collect()
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // UTF-16 without a mark: mostly ASCII, so every other byte is zero.
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    if odd > sample.len() / 4 && even < odd / 4 + 1 {
        return UTF_16LE;
    }
    if even > sample.len() / 4 && odd < even / 4 + 1 {
        return UTF_16BE;
    }
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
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

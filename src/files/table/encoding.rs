//! Decodes bytes to text, and turns every kind of line end into `\n`.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, MACINTOSH, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Result, file_problem};
use crate::messages::Message;

/// How many bytes are examined to tell what kind of file it is.
const SAMPLE_BYTES: usize = 64 * 1024;

/// Also gives a note, unless the text is UTF-8.
pub fn decode<'a>(
    bytes: &'a [u8],
    given: Option<&'static Encoding>,
) -> Result<(Cow<'a, str>, Option<Message>)> {
    let (marked, bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (None, bytes),
    };
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    let known = marked.or(given).or_else(|| detect_utf_16(sample));
    if is_binary(&known.unwrap_or(WINDOWS_1252).decode_without_bom_handling(sample).0) {
        let message = Message::FileBinary;
        return Err(file_problem(None, message));
    }
    let encoding = known.map_or_else(|| guess_encoding(bytes), Ok)?;

    let (mut text, is_broken) = encoding.decode_without_bom_handling(bytes);
    if text.contains('\r') {
        let end = if text.contains("\r\r\n") { "\r\r\n" } else { "\r\n" };
        text = text.replace(end, "\n").replace('\r', "\n").into();
    }
    let name = encoding.name();
    if is_broken {
        let line = text.split('\u{fffd}').next().map(|before| before.split('\n').count());
        let message = Message::EncodingBroken { encoding: name };
        return Err(file_problem(line, message));
    }
    Ok((text, (encoding != UTF_8).then_some(Message::NoteEncoding { encoding: name })))
}

/// Detects UTF-16 without a byte-order mark, by the zero byte in each ASCII character.
fn detect_utf_16(sample: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd * 8 > sample.len() && even * 4 < odd => Some(UTF_16LE),
        (even, odd) if even * 8 > sample.len() && odd * 4 < even => Some(UTF_16BE),
        _ => None,
    }
}

fn is_binary(sample: &str) -> bool {
    let is_odd = |byte: &u8| *byte < b' ' && !b"\t\n\r\x0b\x0c\x1a".contains(byte);
    let odd = sample.bytes().filter(is_odd).count();
    sample.starts_with("%PDF") || odd > 2 && odd * 50 > sample.len()
}

/// Chooses UTF-8 or Windows-1252, the latter only if all its characters are then plausible. Any
/// other encoding must be named with an option.
fn guess_encoding(bytes: &[u8]) -> Result<&'static Encoding> {
    if std::str::from_utf8(bytes).is_ok() {
        return Ok(UTF_8);
    }
    let (valid, broken) = bytes.utf8_chunks().fold((0, 0), |(valid, broken), chunk| {
        let wide = chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        (valid + wide, broken + usize::from(!chunk.invalid().is_empty()))
    });
    // Other encodings rarely form valid UTF-8 sequences by chance, so this is damaged UTF-8.
    if valid * 10 >= broken {
        return Ok(UTF_8);
    }

    let lines =
        || (1..).zip(bytes.split(|byte| b"\n".contains(byte))).filter(|(_, line)| !line.is_ascii());
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    for (_, line) in lines().take(2_000) {
        detector.feed(&line[..line.len().min(SAMPLE_BYTES)], false);
    }
    detector.feed(b"", true);
    let likeliest = detector.guess(Some(b"no"), Utf8Detection::Deny);

    let fits = |line: &[u8], encoding: &'static Encoding, is_usual: fn(char) -> bool| {
        encoding.decode_without_bom_handling(line).0.chars().all(|c| c.is_ascii() || is_usual(c))
    };
    let is_usual = if likeliest == WINDOWS_1252 { is_western } else { is_norwegian };
    let Some((number, line)) = lines().find(|(_, line)| !fits(line, WINDOWS_1252, is_usual)) else {
        return Ok(WINDOWS_1252);
    };
    let candidate = if fits(line, MACINTOSH, is_norwegian) { MACINTOSH } else { likeliest };
    let message = Message::EncodingUnknown { guess: candidate.name().to_lowercase() };
    Err(file_problem(number, message))
}

fn is_norwegian(c: char) -> bool {
    "æøåÆØÅéÉèêóòôäöüÄÖÜáÁ\u{a0}–—’“”«»…§°".contains(c)
}

/// Leaves out the characters that æ, ø and å become when a Mac or DOS file is read as Windows-1252.
fn is_western(c: char) -> bool {
    is_norwegian(c) || ('À'..='ÿ').contains(&c) || "ŠšŽžœ€£©®™±²³µ·•´¨½¼ºª\u{ad}".contains(c)
}

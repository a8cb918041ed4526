//! From a file's bytes to text, whatever its encoding and line endings.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::limits::MAX_TEXT_BYTES;
use super::{mat, npy};
use crate::cancel::{Cancel, NEVER, poll};
use crate::error::{Error, Result};

/// The bytes that are read between two polls.
const CHUNK: u64 = 1 << 20;

/// Reads a file of at most 64 MiB, in UTF-8 or UTF-16, with any kind of line ending.
pub fn read_text(path: &Path) -> Result<String> {
    read(path, MAX_TEXT_BYTES, NEVER)
}

pub(crate) fn read(path: &Path, max_bytes: usize, cancel: Cancel) -> Result<String> {
    match content(path, max_bytes, cancel)? {
        Content::Text(text) => Ok(text),
        Content::Array { .. } => Err(not_text().in_file(&path.display().to_string(), None)),
    }
}

pub(super) enum Content {
    Text(String),
    /// A binary array spelled out, and its name if it has one.
    Array {
        text: String,
        name: Option<String>,
    },
}

fn not_text() -> Error {
    Error::new("it is not a text file", "save it as plain text or CSV")
}

pub(super) fn content(path: &Path, max_bytes: usize, cancel: Cancel) -> Result<Content> {
    let blame = |error: Error| {
        if error.is_stopped() { error } else { error.in_file(&path.display().to_string(), None) }
    };
    let refuse = |problem: String, fix| blame(Error::new(problem, fix));
    let unreadable = |error| refuse(format!("it cannot be read: {error}"), "check the path");
    let too_large = || {
        refuse(
            format!("it is larger than {} MiB", max_bytes >> 20),
            "check that it is the right file",
        )
    };
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > max_bytes as u64 {
        return Err(too_large());
    }
    let (mut text, mut decoder, mut total, mut after_return) = (String::new(), None, 0, false);
    loop {
        poll(cancel)?;
        let mut bytes = Vec::new();
        total += (&file).take(CHUNK).read_to_end(&mut bytes).map_err(unreadable)?;
        if total > max_bytes {
            return Err(too_large());
        }
        if decoder.is_none() && (npy::is_npy(&bytes) || mat::is_mat(&bytes)) {
            while (&file).take(CHUNK).read_to_end(&mut bytes).map_err(unreadable)? > 0 {
                poll(cancel)?;
                if bytes.len() > max_bytes {
                    return Err(too_large());
                }
            }
            return array(&bytes, cancel).map_err(blame);
        }
        // The decoder lets a byte-order mark override this guess.
        let decoder = decoder.get_or_insert_with(|| match bytes[..] {
            [0, 1..=255, ..] => UTF_16BE.new_decoder(),
            [1..=255, 0, ..] => UTF_16LE.new_decoder(),
            _ => UTF_8.new_decoder(),
        });
        let room = decoder.max_utf8_buffer_length(bytes.len()).expect("a chunk is small");
        let (mut chunk, is_last) = (String::with_capacity(room), (bytes.len() as u64) < CHUNK);
        let _ = decoder.decode_to_string(&bytes, &mut chunk, is_last);
        if chunk.contains('\0') {
            return Err(blame(not_text()));
        }
        text += &normalized(chunk.strip_prefix('\n').filter(|_| after_return).unwrap_or(&chunk));
        after_return = chunk.ends_with('\r');
        if is_last {
            text.truncate(text.trim_end_matches('\x1a').len());
            return Ok(Content::Text(text));
        }
    }
}

fn array(bytes: &[u8], cancel: Cancel) -> Result<Content> {
    if npy::is_npy(bytes) {
        return Ok(Content::Array { text: npy::spelled(bytes, cancel)?, name: None });
    }
    let (name, text) = mat::spelled(bytes, cancel)?;
    Ok(Content::Array { text, name: Some(name) })
}

fn normalized(text: &str) -> String {
    if text.is_ascii() && !text.contains('\r') {
        return text.to_owned();
    }
    text.replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ")
        .replace(['\u{feff}', '\u{200b}'], "")
}

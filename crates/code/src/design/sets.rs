//! Lists of positions and masks, typed in place or kept in a file.

use std::path::Path;

use crate::Bits;
use crate::cancel::Cancel;
use crate::error::Result;
use crate::input::dense::parse_bits;
use crate::input::text::{Line, Text};
use crate::token::{is_bit_string, is_separator, whole_number};

/// Parses `value`, or the file that it names. Without `@`, a value that parses is never a path.
pub(super) fn typed_or_read<T>(
    value: &str,
    folder: &Path,
    cancel: Cancel,
    notes: &mut Vec<String>,
    parse: impl Fn(&str) -> Result<T>,
) -> Result<T> {
    let path = match value.strip_prefix('@') {
        Some(name) => folder.join(name),
        None => match parse(value) {
            Err(_) if folder.join(value).exists() || looks_like_a_path(value) => folder.join(value),
            typed => return typed,
        },
    };
    let text = Text::read(&path, cancel)?;
    let parsed =
        parse(&content(&text)?).map_err(|error| text.error(None, error.problem, error.fix));
    notes.extend(text.into_notes());
    parsed
}

fn looks_like_a_path(value: &str) -> bool {
    let extension = Path::new(value).extension().and_then(|extension| extension.to_str());
    value.contains('/')
        || extension.is_some_and(|end| !end.is_empty() && end.chars().all(char::is_alphabetic))
}

/// The file without its title, a variable's name and a column of row numbers.
fn content(text: &Text) -> Result<String> {
    let filled: Vec<Line> =
        text.lines().filter(|line| line.tokens().next().is_some()).take(2).collect();
    // A lone line is no title, though a hexadecimal mask may look like one.
    let lines: Vec<Line> = if filled.len() == 1 {
        filled
    } else {
        text.begin()?;
        text.data().take(MAX_LINES).collect()
    };
    // Above row numbers, pandas leaves the first cell empty.
    let rows = &lines[usize::from(lines[0].text.starts_with(','))..];
    let is_numbered_from = |first| {
        rows.iter().zip(first..).all(|(row, number)| {
            row.tokens().count() == 2 && row.tokens().next().and_then(whole_number) == Some(number)
        })
    };
    if rows.len() > 1 && (is_numbered_from(0) || is_numbered_from(1)) {
        text.note("the first column is taken for row numbers");
        return Ok(rows
            .iter()
            .filter_map(|row| row.tokens().last())
            .collect::<Vec<_>>()
            .join("\n"));
    }
    let joined = lines.iter().map(|line| line.text).collect::<Vec<_>>().join("\n");
    Ok(match joined.split_once('=') {
        Some((name, list)) if name.trim_start().starts_with(char::is_alphabetic) => list.into(),
        _ => joined,
    })
}

/// More lines than this hold more entries than any set or mask, and are refused for that.
const MAX_LINES: usize = 2 * crate::MAX_LEN;

/// A mask as bits, or in hexadecimal with the first position highest. Digits that are all 0 or 1
/// are hexadecimal only after `0x`, or if just that gives `len` flags.
pub(super) fn mask(text: &str, len: Option<usize>) -> Result<Bits> {
    let groups = text.split(|c| is_separator(c) || c == '_').filter(|group| !group.is_empty());
    let (mut digits, mut is_marked, mut has_lone_digit) = (String::new(), false, false);
    for group in groups {
        let marked = group.strip_prefix("0x").or(group.strip_prefix("0X"));
        is_marked |= marked.is_some();
        has_lone_digit |= group.len() == 1;
        digits += marked.unwrap_or(group);
    }
    let fits = len == Some(4 * digits.len());
    let is_hexadecimal =
        is_marked || (!has_lone_digit || digits.len() == 1) && (fits || !is_bit_string(&digits));
    let values: Option<Vec<u32>> =
        digits.chars().take(crate::MAX_LEN).map(|digit| digit.to_digit(16)).collect();
    match values.filter(|_| is_hexadecimal) {
        Some(values) => {
            Ok(values.iter().flat_map(|value| [8, 4, 2, 1].map(|bit| value & bit != 0)).collect())
        }
        None => parse_bits(text),
    }
}

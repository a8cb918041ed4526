//! Binary arrays of numbers. They are spelled out as text, a line for each row, so that whatever
//! can be given as text can be given in such a file.

use std::fmt::Write;

use super::limits::{MAX_CODE_BYTES, MAX_ENTRIES};
use crate::MAX_LEN;
use crate::cancel::{Cancel, poll};
use crate::error::{Error, Result};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Unsigned,
    Signed,
    Float,
}

/// Numbers of one type, one after the other.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    bytes: &'a [u8],
    kind: Kind,
    width: usize,
    big_endian: bool,
}

pub(super) fn damaged() -> Error {
    Error::new("it is damaged or cut short", "save it again")
}

/// The number of entries, if it is within the limit.
pub(super) fn entries(rows: usize, columns: usize) -> Result<usize> {
    let fits = |count: &usize| (1..=MAX_ENTRIES).contains(count) && rows.max(columns) <= MAX_LEN;
    rows.checked_mul(columns).filter(fits).ok_or_else(|| {
        let fix =
            format!("save one of 1 to {MAX_ENTRIES} entries, at most {MAX_LEN} along an axis");
        Error::new(format!("the array is {rows} by {columns}"), fix)
    })
}

impl<'a> Values<'a> {
    /// `None` unless there is such a type of `width` bytes.
    pub fn new(bytes: &'a [u8], kind: Kind, width: usize, big_endian: bool) -> Option<Self> {
        let exists = matches!((kind, width), (_, 2 | 4 | 8) | (Kind::Unsigned | Kind::Signed, 1));
        exists.then_some(Self { bytes, kind, width, big_endian })
    }

    pub fn len(self) -> usize {
        self.bytes.len() / self.width
    }

    pub fn get(self, index: usize) -> Result<f64> {
        let bytes = self.bytes.chunks_exact(self.width).nth(index).ok_or_else(damaged)?.iter();
        let append = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
        let word = if self.big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        let unused = 64 - 8 * self.width;
        Ok(match (self.kind, self.width) {
            (Kind::Unsigned, _) => word as f64,
            (Kind::Signed, _) => ((word << unused) as i64 >> unused) as f64,
            // In the place of a double's fields, a half's are short only of the exponent's bias.
            (Kind::Float, 2) => {
                f64::from_bits((word >> 15) << 63 | (word & 0x7fff) << 42) * 2f64.powi(1023 - 15)
            }
            (Kind::Float, 4) => f32::from_bits(word as u32).into(),
            (Kind::Float, _) => f64::from_bits(word),
        })
    }

    /// An entry that is a size or an index.
    pub fn index(self, index: usize) -> Result<usize> {
        usize::try_from(self.get(index)? as i64).map_err(|_| damaged())
    }

    /// The text of a matrix that is stored row by row, or else `by_columns`.
    pub fn spelled(self, size: [usize; 2], by_columns: bool, cancel: Cancel) -> Result<String> {
        let [rows, columns] = size;
        if entries(rows, columns)? != self.len() {
            return Err(damaged());
        }
        let mut text = String::new();
        for index in 0..self.len() {
            let (row, column) = (index / columns, index % columns);
            match self.get(if by_columns { column * rows + row } else { index })? {
                0.0 => text.push('0'),
                1.0 => text.push('1'),
                other => write!(text, "{other:?}").expect("a string takes any text"),
            }
            text.push(if column + 1 == columns { '\n' } else { ' ' });
            if column == 0 {
                poll(cancel)?;
            }
            if text.len() > MAX_CODE_BYTES {
                return Err(Error::new("the array is too large", "check that it is the right one"));
            }
        }
        Ok(text)
    }
}

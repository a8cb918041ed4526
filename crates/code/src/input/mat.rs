//! MATLAB's `.mat` of level 5, which `save` writes unless it is told `-v7.3` or `-v4`.
//!
//! After a header of 128 bytes, each variable is an element: a type, a size and data, perhaps
//! deflated. Its data are elements too: flags, dimensions, a name, and then the entries by columns.
//! A sparse one has their rows and the start of each column before the entries.

use std::borrow::Cow;

use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;

use super::array::{self, Kind, Values, damaged};
use super::limits::MAX_CODE_BYTES;
use crate::cancel::{Cancel, poll};
use crate::error::{Error, Result, quoted};

const HEADER: usize = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const SPARSE_CLASS: usize = 5;
const LAST_NUMERIC_CLASS: usize = 15;
const LOGICAL_FLAG: usize = 0x200;
const COMPLEX_FLAG: usize = 0x800;

pub(super) fn is_mat(bytes: &[u8]) -> bool {
    matches!(bytes.get(HEADER - 4..HEADER), Some([0, 1 | 2, b'I', b'M'] | [1 | 2, 0, b'M', b'I']))
}

/// The name and the text of the one variable that is a real vector or matrix.
pub(super) fn spelled(bytes: &[u8], cancel: Cancel) -> Result<(String, String)> {
    if bytes[HEADER - 4..HEADER].contains(&2) {
        return Err(Error::new(
            "it is a MAT-file of version 7.3, which is HDF5",
            "save it again with save('G.mat', 'G', '-v7')",
        ));
    }
    let big_endian = bytes[HEADER - 2] == b'M';
    let mut file = Elements { rest: &bytes[HEADER..], big_endian };
    let (mut names, mut text, mut room) = (Vec::new(), None, MAX_CODE_BYTES);
    while !file.rest.is_empty() {
        poll(cancel)?;
        let start = file.rest;
        let element = match file.next()? {
            (COMPRESSED, data) => {
                Cow::Owned(decompress_to_vec_zlib_with_limit(data, room).map_err(|_| {
                    Error::new("it is damaged, or unpacks to over 1 GiB", "save the matrix alone")
                })?)
            }
            _ => Cow::Borrowed(&start[..start.len() - file.rest.len()]),
        };
        room = room.saturating_sub(element.len());
        let (MATRIX, rest) = Elements { rest: &element, big_endian }.next()? else {
            return Err(damaged());
        };
        if let Some(variable) = Variable::of(Elements { rest, big_endian })? {
            names.push(quoted(&variable.name));
            text = text.or_else(|| Some(variable.spelled(cancel)));
        }
    }
    let fix = "save just one, as with save('G.mat', 'G')";
    match text {
        None => Err(Error::new("no variable in it is a real vector or matrix", fix)),
        Some(text) if names.len() == 1 => Ok((names.remove(0), text?)),
        Some(_) => {
            let shown = names[..names.len().min(8)].join(", ");
            Err(Error::new(format!("it holds {} arrays, such as {shown}", names.len()), fix))
        }
    }
}

struct Elements<'a> {
    rest: &'a [u8],
    big_endian: bool,
}

impl<'a> Elements<'a> {
    fn word(&mut self) -> Result<u32> {
        let (&word, rest) = self.rest.split_first_chunk().ok_or_else(damaged)?;
        self.rest = rest;
        Ok(if self.big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
    }

    /// The type and the data. Up to four bytes of data share eight with their type and size.
    fn next(&mut self) -> Result<(u32, &'a [u8])> {
        let tag = self.word()?;
        let (size, alignment) = match tag >> 16 {
            0 => (self.word()? as usize, if tag == COMPRESSED { 1 } else { 8 }),
            size => (size as usize, 4),
        };
        let data = self.rest.get(..size).ok_or_else(damaged)?;
        self.rest = self.rest.get(size.next_multiple_of(alignment)..).unwrap_or_default();
        Ok((tag & 0xffff, data))
    }

    fn values(&mut self) -> Result<Values<'a>> {
        let (code, data) = self.next()?;
        let (kind, width) = match code {
            1 | 3 | 5 => (Kind::Signed, 1 << (code / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (code / 2 - 1)),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return Err(damaged()),
        };
        Values::new(data, kind, width, self.big_endian).ok_or_else(damaged)
    }
}

struct Variable<'a> {
    name: String,
    size: [usize; 2],
    flags: usize,
    data: Elements<'a>,
}

impl<'a> Variable<'a> {
    /// `None` for scalars, strings, structures and the like, and for MATLAB's own nameless data.
    fn of(mut data: Elements<'a>) -> Result<Option<Self>> {
        let flags = data.values()?.index(0)?;
        let is_numeric = (SPARSE_CLASS..=LAST_NUMERIC_CLASS).contains(&(flags & 0xff));
        if !is_numeric || flags & COMPLEX_FLAG != 0 {
            return Ok(None);
        }
        let axes = data.values()?;
        let size = [axes.index(0)?, axes.index(1)?];
        let name = String::from_utf8_lossy(data.next()?.1).into_owned();
        let fits = axes.len() == 2 && size[0].saturating_mul(size[1]) > 1 && !name.is_empty();
        Ok(fits.then_some(Self { name, size, flags, data }))
    }

    fn spelled(mut self, cancel: Cancel) -> Result<String> {
        if self.flags & 0xff != SPARSE_CLASS {
            return self.data.values()?.spelled(self.size, true, cancel);
        }
        let [rows, columns] = self.size;
        let (row_of, starts) = (self.data.values()?, self.data.values()?);
        if starts.len().checked_sub(1) != Some(columns) {
            return Err(damaged());
        }
        // MATLAB labels the single bytes of a sparse logical matrix as doubles.
        let (_, bytes) = Elements { ..self.data }.next()?;
        let values = match Values::new(bytes, Kind::Unsigned, 1, false) {
            Some(values) if self.flags & LOGICAL_FLAG != 0 && values.len() == row_of.len() => {
                values
            }
            _ => self.data.values()?,
        };
        let mut dense = vec![0; array::entries(rows, columns)?];
        for column in 0..columns {
            let (start, end) = (starts.index(column)?, starts.index(column + 1)?);
            if start > end {
                return Err(damaged());
            }
            for entry in start..end {
                let (row, value) = (row_of.index(entry)?, values.get(entry)?);
                if value != 0.0 && value != 1.0 {
                    let problem = format!("the sparse matrix holds {value:?}");
                    return Err(Error::new(problem, "save only 0 and 1"));
                }
                let line = dense.chunks_exact_mut(columns).nth(row).ok_or_else(damaged)?;
                line[column] = value as u8;
            }
        }
        let dense = Values::new(&dense, Kind::Unsigned, 1, false).expect("bytes are a type");
        dense.spelled(self.size, false, cancel)
    }
}

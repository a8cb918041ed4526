//! NumPy's `.npy`: a Python dictionary with the type, order and shape, and then the entries.

use super::array::{Kind, Values, damaged};
use crate::cancel::Cancel;
use crate::error::{Error, Result, quoted};
use crate::token::tokens;

const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn is_npy(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

pub(super) fn spelled(bytes: &[u8], cancel: Cancel) -> Result<String> {
    let (len, rest) = match bytes[MAGIC.len()..] {
        [1, _, a, b, ref rest @ ..] => (u32::from_le_bytes([a, b, 0, 0]), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return Err(damaged()),
    };
    let (header, data) = rest.split_at_checked(len as usize).ok_or_else(damaged)?;
    let header = str::from_utf8(header).map_err(|_| damaged())?;
    let after = |key| tokens(header).skip_while(move |&token| token != key).skip(2);

    let dtype = after("descr").next().ok_or_else(damaged)?;
    let values = values(dtype, data).ok_or_else(|| {
        let problem = format!("its type {} is not one of real numbers", quoted(dtype));
        Error::new(problem, "save a dense array of bool, integers or floats")
    })?;
    let by_columns = match after("fortran_order").next() {
        Some("True") => true,
        Some("False") => false,
        _ => return Err(damaged()),
    };
    let shape: Vec<usize> = after("shape").map_while(|token| token.parse().ok()).take(3).collect();
    match shape[..] {
        [columns] => values.spelled([1, columns], by_columns, cancel),
        [rows, columns] => values.spelled([rows, columns], by_columns, cancel),
        _ => Err(Error::new("it holds neither a vector nor a matrix", "save one or two axes")),
    }
}

fn values<'a>(dtype: &str, data: &'a [u8]) -> Option<Values<'a>> {
    let &[kind, width @ b'1'..=b'8'] = dtype.trim_start_matches(['<', '>']).as_bytes() else {
        return None;
    };
    let kind = match kind {
        b'b' | b'u' => Kind::Unsigned,
        b'i' => Kind::Signed,
        b'f' => Kind::Float,
        _ => return None,
    };
    Values::new(data, kind, usize::from(width - b'0'), dtype.starts_with('>'))
}

use super::limits::{MAX_COLUMNS, MAX_ROWS};
use super::text::{Declared, Source, Text};
use super::{alist, blocks, dense, market, packed};
use crate::error::{Error, Result};
use crate::gf2::{self, Bits};
use crate::token::{is_bit_string, whole_number};

/// A binary matrix of up to 8192 columns and 16384 rows. Rows may be dependent or zero.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Matrix {
    pub(crate) source: Source,
    pub(crate) columns: usize,
    pub(crate) rows: Vec<Bits>,
}

impl Matrix {
    /// The matrix with these rows: at least one, and all of one length.
    pub fn new(rows: &[Bits]) -> Result<Self> {
        let columns = rows.first().map_or(0, Bits::len);
        if !(1..=MAX_COLUMNS).contains(&columns)
            || rows.len() > MAX_ROWS
            || rows.iter().any(|row| row.len() != columns)
        {
            let fix = format!("give 1 to {MAX_ROWS} rows of one length from 1 to {MAX_COLUMNS}");
            return Err(Error::new("the rows do not form a matrix of a usable size", fix));
        }
        // A caller's vectors may start inside a word, or hold stray bits past their end.
        let rows = rows.iter().map(|row| gf2::with_ones(columns, row.iter_ones())).collect();
        Ok(Self { source: Source::Inline, columns, rows })
    }

    /// The rows.
    pub fn rows(&self) -> &[Bits] {
        &self.rows
    }

    /// The length of each row.
    pub fn columns(&self) -> usize {
        self.columns
    }

    pub(crate) fn parse(text: &Text) -> Result<Self> {
        let rows =
            if packed::is_packed(text) { packed::parse(text)? } else { Self::rows_of(text)? };
        Ok(Self { source: text.source.clone(), columns: rows[0].len(), rows })
    }

    /// The rows of any form but the packed one.
    fn rows_of(text: &Text) -> Result<Vec<Bits>> {
        text.begin()?;
        match &text.declared {
            Declared::Array => return dense::rows(text, text.lines(), false),
            Declared::Market(banner) => return market::parse(text, banner),
            Declared::Nothing if blocks::has_blocks(text) => return blocks::parse(text),
            Declared::Nothing => {}
        }
        // An alist opens with two pairs of numbers, and unlike a dense file holds some above 1.
        let is_count = |token: &str| {
            whole_number(token).is_some_and(|number| number > 1) && !is_bit_string(token)
        };
        let pairs = text.data().take(2).filter(|line| line.tokens().count() == 2);
        let is_alist = pairs.clone().count() == 2
            && text
                .data()
                .take(4)
                .any(|line| line.tokens().any(is_count) || line.tokens().count() != 2);
        let whole = if is_alist { alist::parse(text) } else { dense::parse(text) };
        whole.or_else(|error| {
            let may_be_lists =
                !error.is_stopped() && text.data().skip(1).any(|line| line.tokens().any(is_count));
            may_be_lists.then(|| alist::abridged(text)).flatten().ok_or(error)
        })
    }

    pub(crate) fn entries(&self) -> usize {
        self.rows.len() * self.columns
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = String> {
        self.rows.iter().map(dense::format_bits)
    }

    pub(crate) fn packed_lines(&self) -> impl Iterator<Item = String> {
        packed::lines(&self.rows)
    }
}

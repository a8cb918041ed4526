//! MacKay's alist format: the size, the weights, then the ones of each column and of each row.

use super::limits::{MAX_COLUMNS, MAX_ROWS};
use super::text::{Numbers, Text};
use crate::cancel::Cancel;
use crate::error::Result;
use crate::gf2::{self, Bits};
use crate::token::spaced;

pub(super) fn parse(text: &Text) -> Result<Vec<Bits>> {
    let mut numbers = Numbers::new(text, text.data());
    let columns = numbers.up_to(MAX_COLUMNS, "the number of columns")?;
    let rows = numbers.up_to(MAX_ROWS, "the number of rows")?;
    if columns == 0 || rows == 0 {
        return Err(numbers.error("the matrix is empty", "give at least one row and one column"));
    }
    let heaviest = [
        numbers.up_to(MAX_ROWS, "the largest column weight")?,
        numbers.up_to(MAX_COLUMNS, "the largest row weight")?,
    ];
    let mut weights =
        |count, max, what| (0..count).map(|_| numbers.up_to(max, what)).collect::<Result<Vec<_>>>();
    let column_weights = weights(columns, heaviest[0], "a column weight")?;
    let row_weights = weights(rows, heaviest[1], "a row weight")?;

    let mut from_columns = vec![gf2::with_ones(columns, []); rows];
    for (column, &weight) in column_weights.iter().enumerate() {
        gf2::ones(list(&mut numbers, weight, rows, "a row number")?.as_raw_slice())
            .for_each(|row| gf2::set(from_columns[row].as_raw_mut_slice(), column));
    }
    for (row, &weight) in row_weights.iter().enumerate() {
        if list(&mut numbers, weight, columns, "a column number")? != from_columns[row] {
            let problem = format!("row {} differs from what the column lists say", row + 1);
            return Err(numbers.error(problem, "correct one of the two; both count from 1"));
        }
    }
    while let Some(extra) = numbers.next()? {
        if extra != 0 {
            return Err(numbers
                .error("numbers follow the last row", "correct the weights, or remove the rest"));
        }
    }
    Ok(from_columns)
}

/// The next `weight` entries. Zeros are padding.
fn list(numbers: &mut Numbers, weight: usize, len: usize, what: &str) -> Result<Bits> {
    let mut ones = gf2::with_ones(len, []);
    let mut missing = weight;
    while missing > 0 {
        if let Some(index) = numbers.up_to(len, what)?.checked_sub(1) {
            if ones.replace(index, true) {
                return Err(numbers.error(
                    format!("{} is listed twice", index + 1),
                    "correct the list or its weight",
                ));
            }
            missing -= 1;
        }
    }
    Ok(ones)
}

/// Lists are padded with zeros, which most readers expect.
pub(crate) fn lines(
    rows: Vec<Bits>,
    cancel: Cancel,
) -> Result<impl Iterator<Item = String> + use<>> {
    let both = [gf2::transposed(rows[0].len(), rows.iter().map(Bits::as_raw_slice), cancel)?, rows];
    let weights =
        both.each_ref().map(|lists| lists.iter().map(|list| list.count_ones()).collect::<Vec<_>>());
    let heaviest = weights.each_ref().map(|weights| weights.iter().copied().max().unwrap_or(0));
    let sizes = [spaced(both.each_ref().map(Vec::len)), spaced(heaviest)];
    let lists = both.into_iter().zip(heaviest).flat_map(|(lists, width)| {
        lists.into_iter().map(move |list| {
            let ones = gf2::ones(list.as_raw_slice()).map(|index| index + 1);
            spaced(ones.chain(std::iter::repeat(0)).take(width))
        })
    });
    Ok(sizes.into_iter().chain(weights.map(spaced)).chain(lists))
}

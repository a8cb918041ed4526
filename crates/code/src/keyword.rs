use std::fmt::Display;

use strum::VariantArray;

use crate::error::{Error, Result, quoted};

/// Parses a [`Family`](crate::Family), a [`Field`](crate::Field) or a like keyword, in any letter case and with
/// or without its hyphens.
pub fn parse_keyword<T: VariantArray + Display + Copy>(text: &str) -> Result<T> {
    let plain = |text: &str| {
        text.chars().filter(|c| c.is_alphanumeric()).take(64).collect::<String>().to_lowercase()
    };
    let distance =
        |keyword: &T| strsim::damerau_levenshtein(&plain(text), &plain(&keyword.to_string()));
    let nearest = T::VARIANTS.iter().min_by_key(|keyword| distance(keyword));
    let all = || T::VARIANTS.iter().map(T::to_string).collect::<Vec<_>>().join(", ");
    let fix = match nearest.map(|keyword| (keyword, distance(keyword))) {
        Some((&keyword, 0)) => return Ok(keyword),
        Some((keyword, 1..=2)) => format!("did you mean `{keyword}`? The choices are {}", all()),
        _ => format!("use one of {}", all()),
    };
    Err(Error::new(format!("{} is unknown", quoted(text)), fix))
}

//! Numbers and lists, as findings give them.

use num_bigint::BigUint;

/// A share of a count, which never rounds to none or to all.
pub(super) fn percent(part: &BigUint, whole: &BigUint) -> String {
    let rounded = (part * 200u8 / whole + 1u8) / 2u8;
    format!("{}%", if part == whole { rounded } else { rounded.clamp(1u8.into(), 99u8.into()) })
}

/// The first few items of a list.
pub(super) fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(4);
    items.take(4).collect::<Vec<_>>().join(", ")
        + &if more > 0 { format!(" and {more} more") } else { String::new() }
}

//! The parts of designing a code that need no decoder.
//!
//! A decoder's errors depend mostly on the information set, and on the light words that the precoder
//! leaves. [`Landscape`] offers sets to try, and learns from their measured error rates which to try
//! next. [`random_precoder`] and [`Polisher`] choose the forced positions.

mod ensemble;
mod landscape;
mod nearest;
mod polish;
mod polynomial;
mod precoder;
mod proxies;
mod regression;
mod starts;

pub use landscape::{Landscape, Trial};
pub use polish::Polisher;
pub use polynomial::{better_polynomial, random_crc};
pub use precoder::random_precoder;

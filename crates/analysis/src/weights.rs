//! The result of a count.

use std::collections::BTreeMap;

use num_bigint::BigUint;

/// The number of codewords of each weight that occurs, 0 aside.
pub type Spectrum = BTreeMap<usize, BigUint>;

//! Exact minimum distance and weight distributions of binary linear codes.
//!
//! [`count`] and [`spectrum`] pick a method and run it on rayon's threads. [`Counter`] does the
//! same in slices that can be stopped, saved and spread over machines.
//!
//! ```
//! use wmin_code::{Design, Family};
//!
//! let code = Design::new(Family::PsPac, 64, 32).build()?;
//! let (d_min, a_dmin) = wmin_analysis::count(&code);
//! assert_eq!((d_min, a_dmin), (8, 27u32.into()));
//!
//! let weights = wmin_analysis::spectrum(&code, 10)?;
//! assert_eq!(weights[&10], 173u32.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod bounds;
pub mod check;
mod codewords;
mod core_rows;
pub mod coset;
mod counter;
pub mod design;
mod engine;
mod enumeration;
mod error;
mod exhaustive;
mod field_order;
mod generator;
mod information_sets;
mod lifting;
mod light;
mod macwilliams;
mod monomial;
mod plain_walk;
#[cfg(test)]
mod portable_tests;
mod recursion;
mod rows;
pub mod search;
mod subject;
mod walk;
mod weights;
mod witness;

pub use codewords::for_each_codeword;
pub use counter::{CountState, Counter, Extent, Goal, Method, Outcome, count, spectrum};
pub use error::Error;
pub use light::{WeightClass, light_words};
pub use num_bigint::BigUint;
pub use weights::Spectrum;
pub use witness::light_codeword;

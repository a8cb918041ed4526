//! Error rates far below what plain simulation reaches.
//!
//! The failures of the real decoder are split into two disjoint kinds, each with an unbiased
//! estimator, and the two are added.
//!
//! 1. It returns one of the [`LightWords`], which is likelier than the sent word. These few words
//!    make the error floor, and are sampled directly: see `light`.
//! 2. Every other failure. A population of failing noise vectors is carried from an SNR where
//!    errors are common up to the last point: see `population`.
//!
//! One *replica* does both for the whole curve, at about a thousand decodes for each noise vector
//! down to 10⁻¹². Replicas are independent, so their spread gives the interval, and they are what
//! threads and shards share out. A small first one, the `scout`, fixes the steps that all the others
//! take; they adapt nothing, which keeps them unbiased.

mod crew;
mod estimate;
mod estimation;
mod gauge;
mod light;
mod population;
mod replica;
mod route;
mod scout;
mod settings;
mod trial;

pub use estimate::Estimate;
pub use estimation::{Estimation, EstimationState};
pub use gauge::{Gauge, Reading};
pub use light::LightWords;
pub use settings::{Points, RareSettings};

//! The tables and panels of each job's result.

mod bounds;
mod count;
mod curves;
mod explain;
mod merged;
mod paper;
mod search;
mod simulate;
mod spectrum;
mod verdicts;
mod words;

pub use paper::FigureFolder;
pub use simulate::point_line;
pub(crate) use words::listing_footer;

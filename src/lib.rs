//! Exact weights, error rates and designs of short error-correcting codes.
//!
//! This one dependency does all that the `wmin` command does, with the same defaults. Data flows
//! one way: [`Codes`] are built, a request such as [`count::Count`] runs on them under a
//! [`Control`], and its typed [`Results`] are a [`Report`] that renders as a table, JSON or a plot.
//!
//! ```
//! use wmin::{Control, Design, Family, Format, Report, count::Count};
//!
//! let codes = [Design::new(Family::PsPac, 64, 32).build()?];
//! let results = Count::default().run(&codes, &Control::new())?;
//! assert_eq!(results.records[0].distance.d_min, Some(8));
//! println!("{}", results.render(Format::Table)?);
//! # Ok::<(), wmin::Error>(())
//! ```
//!
//! `examples/compare.rs` adds a thread pool, progress and cancellation. The layers below are
//! [`code`], [`analysis`] and [`sim`].

pub use rayon::{ThreadPool, ThreadPoolBuilder};
pub use wmin_analysis as analysis;
pub use wmin_code as code;
pub use wmin_code::{Code, Design, Family, Field};
pub use wmin_jobs::*;
pub use wmin_report::*;
pub use wmin_sim as sim;

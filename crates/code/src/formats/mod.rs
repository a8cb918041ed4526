//! Design files, and the files in which other tools keep codes.
//!
//! Matrices, reliability orders and constraints are read through
//! [`Design::from_settings`](crate::Design::from_settings), and written by [`export()`].

mod design_file;
mod export;

pub use design_file::{
    parse_designs, parse_designs_until, read_designs, read_designs_until, write_designs,
};
pub use export::{Form, export, export_until, reads_back};

pub use crate::input::dense::{format_bits, parse_bits};
pub use crate::input::file::read_text;
pub use crate::input::matrix::Matrix;
pub use crate::input::reliability::Reliability;
pub use crate::input::subcode::Subcode;

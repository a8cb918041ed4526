//! Matrices, reliability orders and subcodes, and the text in which they are kept.

pub(crate) mod alist;
pub(crate) mod dense;
pub(crate) mod file;
pub(crate) mod limits;
pub(crate) mod matrix;
mod packed;
pub(crate) mod reliability;
pub(crate) mod subcode;
pub(crate) mod text;

//! Matrices, reliability orders and subcodes, and the text in which they are kept.

pub(crate) mod alist;
mod array;
mod blocks;
pub(crate) mod dense;
pub(crate) mod file;
pub(crate) mod limits;
mod market;
mod mat;
pub(crate) mod matrix;
mod npy;
mod packed;
mod ranking;
pub(crate) mod reliability;
pub(crate) mod subcode;
pub(crate) mod text;

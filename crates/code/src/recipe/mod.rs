//! Each way of naming a code ends in a [`Recipe`]. These are the parts that families share.

mod base;
pub(crate) mod convolution;
pub(crate) mod crc;
pub(crate) mod matrix;
pub(crate) mod nr;

pub(crate) use base::{Profile, Recipe};

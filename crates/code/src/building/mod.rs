//! From a design to its code.

mod design;
mod finish;
mod notes;
mod profile;
mod subcode;

//! The inputs and payloads of the mutations that change a tree.

pub mod diff;
pub mod inputs;
pub mod payloads;

//! The inputs and payloads of the mutations that change a tree.

pub mod apply;
mod consequences;
pub mod diff;
pub mod inputs;
pub mod payloads;

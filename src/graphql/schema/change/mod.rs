//! The inputs and payloads of the mutations that change a tree.

mod consequences;
pub mod diff;
pub mod inputs;
pub mod payloads;

//! Who may see and do what.

mod rights;
mod view;

pub use self::{
    rights::{Grant, Rights, Scope},
    view::{View, VisibleNode},
};

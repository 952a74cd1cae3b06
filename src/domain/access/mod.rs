//! Who may see and do what.

mod rights;
mod view;

pub use self::{
    rights::{Grant, Rights, Role, Scope},
    view::{View, VisibleNode},
};

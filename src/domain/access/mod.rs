//! Who may see and do what.
//!
//! `permission` has the table of what each role may do. A caller's grants add up to `Rights`, and a
//! `View` applies those to a tree.

mod grant;
mod history;
mod permission;
mod rights;
mod scope;
#[cfg(test)]
mod tests;
mod view;

pub use self::{
    grant::{Grant, Grants},
    history::{HistoryLimitSearch, HistoryScope},
    permission::{Denied, Permission, Role},
    rights::Rights,
    scope::Scope,
    view::{View, VisibleNode},
};

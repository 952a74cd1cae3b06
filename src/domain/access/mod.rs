//! Who may see and do what.
//!
//! `permission` has the table of what each role may do. A caller's grants add up to `Rights`, and a
//! `View` applies those to a tree.

mod expiry;
mod giver;
mod grant;
mod history;
mod invitation;
mod permission;
mod rights;
mod scope;
mod secret;
#[cfg(test)]
mod tests;
mod view;

pub(super) use self::view::ScopeCache;
pub use self::{
    expiry::{check_expiry, choose_invitation_expiry},
    giver::GiverLimits,
    grant::{ApiKey, Grant, Grants, ScopedRole},
    history::{HistoryLimitSearch, HistoryScope},
    invitation::Invitation,
    permission::{Denied, Permission, Role},
    rights::Rights,
    scope::Scope,
    secret::{AccessSecret, SECRET_BYTES, SecretHash, SecretKind},
    view::{View, VisibleNode},
};

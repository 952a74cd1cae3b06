//! Who is asking.

use std::sync::Arc;

/// What a verified token says.
#[derive(Debug)]
pub struct Identity {
    pub subject: String,
    pub name: Option<String>,
    pub email: Option<String>,
    pub is_operator: bool,
}

#[derive(Clone, Debug)]
pub enum Caller {
    /// A command, run by someone who has the database itself.
    Command,
    User(Arc<Identity>),
}

impl Caller {
    pub fn identity(&self) -> Option<&Identity> {
        match self {
            Self::Command => None,
            Self::User(identity) => Some(identity),
        }
    }

    pub fn subject(&self) -> Option<&str> {
        Some(&self.identity()?.subject)
    }

    pub fn is_operator(&self) -> bool {
        self.identity().is_none_or(|identity| identity.is_operator)
    }
}

//! Who is making a request.

use std::{sync::Arc, time::Duration};

use chrono::{DateTime, Utc};

use crate::domain::{Grants, Profile, Rights};

/// What a verified token says.
#[derive(Debug)]
pub struct Identity {
    pub subject: String,
    pub profile: Profile,
    pub is_operator: bool,
    pub expires_at: DateTime<Utc>,
}

#[derive(Clone, Debug)]
pub enum Caller {
    /// A command on the command line. It has the database's URL, and so has every right.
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

    pub fn has_expired(&self) -> bool {
        self.identity().is_some_and(|identity| identity.expires_at <= Utc::now())
    }

    /// Waits until the caller's token has expired.
    pub async fn wait_for_expiry(&self) {
        let Some(identity) = self.identity() else { return std::future::pending().await };
        // Sleep a minute at most, because the system clock may be adjusted meanwhile.
        while let Ok(left) = (identity.expires_at - Utc::now()).to_std() {
            tokio::time::sleep(left.min(Duration::from_secs(60))).await;
        }
    }

    pub fn is_operator(&self) -> bool {
        self.identity().is_none_or(|identity| identity.is_operator)
    }

    /// What the caller may do in the organization that has these grants.
    pub(in crate::service) fn rights(&self, grants: &Grants) -> Rights {
        match self.is_operator() {
            true => Rights::unlimited(),
            false => Rights::from_grants(grants.of_subject(self.subject())),
        }
    }
}

//! Users' names and email addresses, taken from their tokens.

use std::{sync::Arc, time::Duration};

use crate::{
    domain::User,
    service::{Identity, Result, Service},
};

/// By subject, the name and email address that were last stored.
pub type Profiles = moka::sync::Cache<String, (Option<String>, Option<String>)>;

pub fn profiles() -> Profiles {
    Profiles::builder().max_capacity(50_000).time_to_live(Duration::from_secs(3_600)).build()
}

impl Service {
    /// The caller's user. It stores the token's name and email address, if they differ.
    pub async fn load_own_user(&self, identity: &Identity) -> Result<User> {
        let stored = self.store.find_or_create_user(&identity.subject).await?;
        let user = User {
            name: identity.name.clone().or(stored.name.clone()),
            email: identity.email.clone().or(stored.email.clone()),
            ..stored.clone()
        };
        if user != stored {
            self.store.update_user(&user).await?;
        }
        Ok(user)
    }

    /// Stores the token's name and email address if they are new. The request waits at most half a
    /// second for that, and does not fail with it.
    pub async fn store_profile(&self, identity: &Arc<Identity>) {
        let profile = (identity.name.clone(), identity.email.clone());
        if profile == (None, None)
            || self.profiles.get(&identity.subject).as_ref() == Some(&profile)
        {
            return;
        }
        self.profiles.insert(identity.subject.clone(), profile);
        let (service, identity) = (self.clone(), identity.clone());
        let storing = self.transactions.spawn(async move {
            if service.load_own_user(&identity).await.is_err() {
                service.profiles.invalidate(&identity.subject);
            }
        });
        tokio::time::timeout(Duration::from_millis(500), storing).await.ok();
    }
}

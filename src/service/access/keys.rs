//! API keys: making one, and finding the caller that a secret stands for.

use std::sync::Arc;

use chrono::{DateTime, Utc};
use uuid::Uuid;

use super::{
    caller::{KeyIdentity, invalid_key},
    grants::GrantOutcome,
    offer::{Offer, new_secret},
    profiles::profile_of_key,
};
use crate::{
    cache::{self, Cache},
    domain::{
        AccessSecret, ApiKey, Grant, GrantId, NodeId, OrgId, Problem, Role, ScopedRole, SecretHash,
        SecretKind, User, text,
    },
    messages::Message,
    service::{
        Caller, Error, Lookup, OrgView, Refusable, Result, Service, with_timeout,
        write::{WriteOperation, transaction::WriteTx},
    },
};

const MAX_KEYS: usize = 1_000;

/// Where each key was found. It is only a hint: the organization's current grants decide.
pub type KeyHints = Cache<SecretHash, (OrgId, GrantId)>;

pub fn key_hints() -> KeyHints {
    cache::with_max_bytes(4 << 20, |_, _| 200)
}

impl Service {
    pub async fn identify_key(&self, secret: &str) -> Result<Caller> {
        self.find_key(&SecretHash::of(secret)).await
    }

    /// For each operation on a connection that lasts. A key may have been revoked since it began.
    pub async fn identify_again(&self, caller: Caller) -> Result<Caller> {
        match &caller {
            Caller::Key(key) => self.find_key(key.grant.key_hash().ok_or_else(invalid_key)?).await,
            _ => Ok(caller),
        }
    }

    async fn find_key(&self, hash: &SecretHash) -> Result<Caller> {
        if let Some(place) = self.key_hints.get(hash) {
            match self.check_key(hash, place).await? {
                Some(caller) => return Ok(caller),
                None => drop(self.key_hints.remove(hash)),
            }
        }
        let place =
            Box::pin(with_timeout(self.store.find_key(hash))).await?.ok_or_else(invalid_key)?;
        let caller = Box::pin(self.check_key(hash, place)).await?.ok_or_else(invalid_key)?;
        self.key_hints.insert(hash.clone(), place);
        Ok(caller)
    }

    async fn check_key(
        &self,
        hash: &SecretHash,
        (organization, id): (OrgId, GrantId),
    ) -> Result<Option<Caller>> {
        let Some(snapshot) = self.current_snapshot(Lookup::Id(organization)).await? else {
            return Ok(None);
        };
        let grant = snapshot.grants.get_in_force(id, Utc::now());
        let Some(grant) = grant.filter(|grant| grant.key_hash() == Some(hash)).cloned() else {
            return Ok(None);
        };
        let checked_in = Arc::downgrade(&snapshot);
        let caller = Caller::Key(Arc::new(KeyIdentity { organization, grant, checked_in }));
        self.record_use(&caller, &snapshot).await;
        Ok(Some(caller))
    }
}

pub struct CreateKey {
    pub name: String,
    pub role: Role,
    pub node_id: Option<NodeId>,
    pub expires_at: Option<DateTime<Utc>>,
}

impl WriteOperation for CreateKey {
    type Output = (GrantOutcome, AccessSecret);

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<Self::Output>> {
        let name = text::clean(&self.name);
        let offer = Offer::from_caller(
            &tx.caller,
            org,
            ScopedRole::new(self.role, self.node_id),
            self.expires_at,
        );
        let offer = match offer.and_then(|offer| check_name(&name).map(|()| offer)) {
            Ok(offer) => offer,
            Err(problem) => return Ok(Err(vec![problem])),
        };
        let keys = org.snapshot.grants.in_force(Utc::now()).filter(|grant| grant.key.is_some());
        if keys.count() >= MAX_KEYS {
            return Err(Error::limit(Message::TooManyApiKeys { limit: MAX_KEYS }));
        }
        let (subject, secret) =
            (User::subject_of_key(Uuid::new_v4()), new_secret(SecretKind::ApiKey)?);
        let (grant, rows_read) = offer.to_grant(tx, subject, tx.actor().await?).await?;
        let grant = Grant { key: Some(Arc::new(ApiKey { name, hash: secret.hash() })), ..grant };
        let holder = (org.organization().id, grant.user_id);
        tx.db.write_profile(holder, profile_of_key(&grant), None).await?;
        tx.give_and_record_grant(&grant, None).await?;
        Ok(Ok((GrantOutcome { rows_read, ..GrantOutcome::load(tx, org, &grant).await? }, secret)))
    }
}

fn check_name(name: &str) -> std::result::Result<(), Problem> {
    match text::is_blank(name) {
        true => Err(Problem::invalid("name", Message::FieldBlank { field: "name" })),
        false => text::check_single_line("name", name),
    }
}

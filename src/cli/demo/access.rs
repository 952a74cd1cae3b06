//! What the demo's Access page shows besides the first grants: one of each kind of thing.

use anyhow::{Context, Result};
use chrono::{TimeDelta, Utc};

use super::{
    federation::Unit,
    past::{self, Admin},
    seed::{caller, lookup, refused},
};
use crate::{
    domain::{Role, ScopedRole},
    service::{
        CreateInvitations, CreateKey, EventFilter, GiveGrant, NewInvitation, NewWebhook, Service,
        WebhookChange,
    },
};

const VOLUNTEER: Admin = Admin { subject: "demo-eva", name: "Eva Eksempel", scope: None };
/// The volunteer accepts the first.
const INVITED_CHAPTERS: [&str; 3] = ["Asker lokallag", "Bergen lokallag", "Tromsø lokallag"];

pub async fn seed(service: &Service, units: &[Unit]) -> Result<()> {
    let admin = caller(&past::ADMINS[0]);
    let expires_at = Some(Utc::now() + TimeDelta::days(90));
    let auditor = GiveGrant {
        subject: "demo-revisor".into(),
        given: ScopedRole::new(Role::Integration, None),
        expires_at,
    };
    service.write(&admin, lookup(), auditor).await?.map_err(refused)?;

    let key = CreateKey {
        name: "Medlemsregisteret".into(),
        role: Role::Integration,
        node_id: None,
        expires_at: None,
    };
    service.write(&admin, lookup(), key).await?.map_err(refused)?;

    // Disabled before any server delivers, so the demo sends nothing. Its backlog grows with each change.
    let url = "https://medlemsregister.example/orgtree".into();
    let new = NewWebhook { url, after: None, filter: EventFilter::default() };
    let made = service.create_webhook(&admin, lookup(), new).await?.map_err(refused)?;
    let disable = WebhookChange::Update { url: None, enabled: Some(false) };
    service.change_webhook(&admin, made.entry.webhook.id, disable).await?.map_err(refused)?;

    let chapters =
        INVITED_CHAPTERS.iter().filter_map(|name| units.iter().find(|unit| unit.name == *name));
    let invitations = chapters.map(|unit| NewInvitation {
        given: ScopedRole::new(Role::Coordinator, Some(unit.id())),
        note: Some("Lagets leder".into()),
        expires_at: None,
    });
    let made = service.write(&admin, lookup(), CreateInvitations(invitations.collect())).await?;
    let secret = made.map_err(refused)?.invitations.into_iter().find_map(|(_, secret)| secret);
    let secret = secret.context("the demo has no chapter to invite to")?;
    service
        .accept_invitation(&caller(&VOLUNTEER), secret.expose())
        .await?
        .map(drop)
        .map_err(refused)
}

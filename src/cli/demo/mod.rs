//! `orgtree demo`: a server with a fictional federation in it, and no settings to make.

mod access;
mod activity;
mod federation;
mod past;
mod periods;
mod reorganise;
mod seed;

use std::{fmt::Write, time::Duration};

use anyhow::Result;

use super::{
    UsageError,
    organization::find_organization,
    serve::ServerSettings,
    settings::{Capacity, DatabaseSettings},
};
use crate::{
    auth::{Authenticator, Secret},
    domain::Role,
    service::{OrgView, Service},
};

const SLUG: &str = "demo";
const OPERATOR: &str = "demo-operator";
const TOKEN_LIFETIME: Duration = Duration::from_secs(7 * 24 * 3_600);

/// Role, its name in the schema, subject, and whether it is scoped to one region.
const USERS: [(Role, &str, &str, bool); 4] = [
    (Role::OrgAdmin, "ORG_ADMIN", "demo-admin", false),
    (Role::Coordinator, "COORDINATOR", "demo-coordinator", true),
    (Role::PeerMentor, "PEER_MENTOR", "demo-peer-mentor", true),
    (Role::Integration, "INTEGRATION", "demo-integration", false),
];

#[derive(clap::Args)]
pub struct Args {
    /// The demo's own SQLite file. Delete it to start over
    #[arg(long, env = "ORGTREE_DEMO_FILE", default_value = "orgtree-demo.db", value_name = "FILE")]
    demo_file: String,
    #[command(flatten)]
    server: ServerSettings,
    #[command(flatten)]
    capacity: Capacity,
}

pub async fn run(args: Args) -> Result<()> {
    let listener = args.server.bind().await?;
    let address = listener.local_addr()?;
    if !address.ip().is_loopback() {
        return Err(UsageError(
            "the demo listens on loopback only. Use `orgtree serve` for a network".into(),
        )
        .into());
    }
    // Made anew at each start, so that no key is ever stored or shared between demos.
    let secret = Secret::random()?;
    let database =
        DatabaseSettings::with_url(format!("sqlite://{}", args.demo_file), args.capacity);

    // On a service of its own, which sets its clock back and whose caches are then freed.
    database.with_service(seed::seed).await?;
    let serve = async |service: &Service| {
        let org = find_organization(service, SLUG).await?;
        let welcome = welcome_text(&org, &format!("http://{address}"), &secret, &args.demo_file)?;
        let authenticator = Authenticator::new(Some(secret.clone()), None, &[OPERATOR.into()]);
        args.server.serve(listener, service, authenticator, &welcome).await
    };
    database.with_service(serve).await
}

fn welcome_text(org: &OrgView, url: &str, secret: &Secret, file: &str) -> Result<String> {
    let token = |subject| secret.sign(subject, TOKEN_LIFETIME);
    let admin = token(USERS[0].2)?;
    let mut text = format!(
        "\n{} has {} nodes. Changes are kept in {file}.\n\n\
         The admin console, signed in as its admin:\n\n  {url}/#token={admin}\n\n\
         The GraphQL playground:\n\n  {url}/playground#token={admin}\n\n\
         A token for each role, valid until the demo stops:\n\n",
        org.organization().name,
        org.view().nodes().count(),
    );
    writeln!(text, "  {:<12} {:<13} {}", "OPERATOR", "every tenant", token(OPERATOR)?)?;
    for (_, role, subject, scoped) in USERS {
        let scope = if scoped { "one region" } else { "whole tree" };
        writeln!(text, "  {role:<12} {scope:<13} {}", token(subject)?)?;
    }
    // A demo from an earlier release has no affiliations.
    if org.view().nodes().any(|node| org.view().affiliation(node).is_some()) {
        let token = token(reorganise::REGIONAL_COORDINATOR)?;
        writeln!(
            text,
            "\nA coordinator of that region and of the chapters that are affiliated with it:\n\n  {token}"
        )?;
    }
    Ok(text)
}

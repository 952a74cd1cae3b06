//! `orgtree demo`: a server with a fictional federation in it, and no settings to make.

mod activity;
mod federation;

use std::{fmt::Write, time::Duration};

use anyhow::{Context, Result, anyhow};
use uuid::Uuid;

use super::{
    UsageError,
    organization::find_organization,
    serve::ServerSettings,
    settings::{Capacity, DatabaseSettings},
};
use crate::{
    auth::{Authenticator, Secret},
    domain::{Change, NodeId, Patch, Problem, Role},
    service::{
        Batch, Caller, GiveGrant, Lookup, NewOrganization, OrgView, RecordActivities, Service,
    },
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

    let serve = async |service: &Service| {
        seed(service).await?;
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
    Ok(text)
}

/// Each step makes a revision, so the revision number says which steps are done. An interrupted
/// first start is resumed, and a later start changes nothing.
async fn seed(service: &Service) -> Result<()> {
    let caller = &Caller::Command;
    if service.load_view(caller, Lookup::Slug(SLUG.into())).await?.is_none() {
        let new = NewOrganization {
            slug: SLUG.into(),
            name: federation::NAME.into(),
            locale: "nb".into(),
        };
        service.create_organization(caller, new).await?.map_err(refused)?;
    }
    let org = find_organization(service, SLUG).await?;
    let (id, revision) = (org.organization().id, org.organization().revision.number);
    if revision == 0 {
        let changes = federation::units().into_iter().map(create).collect();
        let batch = Batch { changes, reason: Some("The demo's tree".into()), ..Batch::default() };
        let outcome = service.change_nodes(caller, Lookup::Id(id), batch).await?;
        outcome.applied.context(refused(outcome.errors))?;
    }
    if revision <= 1 {
        let today = chrono::Utc::now().date_naive();
        for units in federation::units().chunks(100) {
            let entries = activity::entries(units, today);
            let record = RecordActivities {
                source: "demo".into(),
                entries,
                errors: Vec::new(),
                dry_run: false,
                replaced: None,
                checks_for_damage: false,
            };
            service.write(caller, Lookup::Id(id), record).await?.map_err(refused)?;
        }
    }
    for (_, (role, _, subject, scoped)) in (1..).zip(USERS).filter(|(step, _)| *step >= revision) {
        let node_id = scoped.then(|| node_id(federation::SHOWCASE_REGION));
        let give = GiveGrant { subject: subject.into(), role, node_id };
        service.write(caller, Lookup::Id(id), give).await?.map_err(refused)?;
    }
    Ok(())
}

fn create(unit: federation::Unit) -> Change {
    Change::Create {
        id: node_id(&unit.external_id),
        parent: unit.parent_external_id.as_deref().map(node_id),
        values: Patch {
            node_type: Some(unit.node_type),
            name: Some(unit.name),
            external_id: Some(Some(unit.external_id)),
            bufdir_unit_id: Some(unit.bufdir_unit_id),
            status: Some(unit.status),
            metadata: unit.metadata.map(|value| Box::new(value.into())),
            ..Patch::default()
        },
    }
}

/// The same in every demo, so that the manual can quote them.
fn node_id(external_id: &str) -> NodeId {
    NodeId(Uuid::new_v5(&Uuid::NAMESPACE_OID, external_id.as_bytes()))
}

fn refused(problems: Vec<Problem>) -> anyhow::Error {
    anyhow!("the demo's data was refused: {:?}", problems.first())
}

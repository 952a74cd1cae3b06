//! `orgtree key`.

use std::io::{self, Write};

use anyhow::Result;
use chrono::{DateTime, NaiveDate, NaiveTime, SecondsFormat, TimeDelta, Utc};
use strum::VariantArray;

use super::{organization::OrganizationArgs, refused};
use crate::{
    domain::{GrantId, Problem, Role},
    messages::{Message, Translator, printable, quote},
    service::{Caller, CreateKey, GrantEntry, Lookup, OrgView, Revoke, Service},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Make an API key, and print its secret, which is shown this once
    Create(CreateArgs),
    /// Print the keys, one a line, with tabs between the columns
    List {
        #[command(flatten)]
        org: OrganizationArgs,
    },
    /// End a key, on every server
    Revoke {
        #[command(flatten)]
        org: OrganizationArgs,
        /// The key's id, as `orgtree key list` prints it
        #[arg(value_parser = |id: &str| id.parse::<GrantId>().map_err(|_| "it is not an id"))]
        id: GrantId,
    },
}

#[derive(clap::Args)]
pub struct CreateArgs {
    #[command(flatten)]
    org: OrganizationArgs,
    /// The system that will use it. This is the actor of its changes
    #[arg(long)]
    name: String,
    /// integration, org_admin, coordinator or peer_mentor
    #[arg(long, default_value = "integration", value_parser = parse_role)]
    role: Role,
    /// The id or external id of the node that it covers [default: the whole organization]
    #[arg(long, value_name = "ID")]
    node: Option<String>,
    /// When it ends: after a while such as 90d, as a day starts in UTC, or at an RFC 3339 time
    #[arg(long, value_parser = parse_expiry, value_name = "WHEN")]
    expires: Option<DateTime<Utc>>,
}

pub async fn run(command: Command) -> Result<()> {
    match command {
        Command::Create(args) => {
            args.org.run(async |service, org| create(service, &org, &args).await).await
        }
        Command::List { org } => org.run(async |service, org| list(service, &org).await).await,
        Command::Revoke { org, id } => {
            org.run(async |service, org| revoke(service, &org, id).await).await
        }
    }
}

async fn create(service: &Service, org: &OrgView, args: &CreateArgs) -> Result<()> {
    let find = |key: &String| {
        let not_found = || Problem::not_found("node", Message::NodeKeyNotFound { key: quote(key) });
        org.view()
            .by_id_or_external_id(key)
            .map(|node| node.id())
            .ok_or_else(|| refused(vec![not_found()]))
    };
    let node_id = args.node.as_ref().map(find).transpose()?;
    let create =
        CreateKey { name: args.name.clone(), role: args.role, node_id, expires_at: args.expires };
    let created =
        service.write(&Caller::Command, Lookup::Id(org.organization().id), create).await?;
    let (outcome, secret) = created.map_err(refused)?;
    eprintln!("Made the key {}. Keep its secret: it is not shown again.", outcome.entry.grant.id);
    Ok(writeln!(io::stdout(), "{}", secret.expose())?)
}

async fn list(service: &Service, org: &OrgView) -> Result<()> {
    let keys = service.list_keys(org).await?;
    let mut out = io::stdout().lock();
    writeln!(out, "id\tname\trole\tscope\texpires\tlast used")?;
    for GrantEntry { grant, holder, .. } in keys {
        let node = grant.node_id.and_then(|id| org.view().get(id));
        let scope = node.map_or("whole organization".into(), |node| printable(node.name()));
        let [expires, last_used] = [grant.expires_at, holder.last_used_at].map(|time| {
            time.map_or("never".into(), |time| time.to_rfc3339_opts(SecondsFormat::Secs, true))
        });
        let (id, name, role) = (grant.id, printable(grant.holder()), <&str>::from(grant.role));
        writeln!(out, "{id}\t{name}\t{role}\t{scope}\t{expires}\t{last_used}")?;
    }
    Ok(())
}

async fn revoke(service: &Service, org: &OrgView, id: GrantId) -> Result<()> {
    let revoked =
        service.write(&Caller::Command, Lookup::Id(org.organization().id), Revoke::Key(id)).await?;
    let name =
        Translator::for_command_line().quoted(revoked.map_err(refused)?.entry.grant.holder());
    Ok(writeln!(io::stdout(), "Revoked the key {name}.")?)
}

fn parse_role(text: &str) -> Result<Role, String> {
    text.to_lowercase().replace('-', "_").parse().map_err(|_| {
        let roles: Vec<&str> = Role::VARIANTS.iter().map(Into::into).collect();
        format!("give one of {}", roles.join(", "))
    })
}

fn parse_expiry(text: &str) -> Result<DateTime<Utc>, &'static str> {
    let day = || Some(text.parse::<NaiveDate>().ok()?.and_time(NaiveTime::MIN).and_utc());
    let after = || {
        Utc::now()
            .checked_add_signed(TimeDelta::from_std(humantime::parse_duration(text).ok()?).ok()?)
    };
    (text.parse().ok().or_else(day).or_else(after))
        .ok_or("give it as 90d, as 2031-01-31 or as 2031-01-31T12:00:00Z")
}

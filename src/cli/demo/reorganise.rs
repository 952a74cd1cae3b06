//! The demo's reorganisations: a grant with affiliates, a merge, a change that was undone, and two plans.

use anyhow::{Context, Result};
use chrono::{Datelike, NaiveDate, TimeDelta, Utc};
use serde_json::{Value, json};

use super::{
    SLUG,
    federation::{self, Unit},
    past,
    seed::{caller, change_nodes, lookup, refused},
};
use crate::{
    cli::organization::find_organization,
    domain::{Change, NodeStatus, Patch, Role, ScopedRole, plans::GivenChanges},
    service::{GiveGrant, RevertRevision, SavePlan, Service},
};

pub const REGIONAL_COORDINATOR: &str = "demo-regional-coordinator";

pub async fn seed(service: &Service, units: &[Unit]) -> Result<()> {
    let (admin, id) =
        (caller(&past::ADMINS[0]), |name| federation::find(units, name).map(Unit::id));
    let node_id = Some(federation::node_id(federation::SHOWCASE_REGION));
    let given = ScopedRole { role: Role::Coordinator, node_id, with_affiliates: true };
    let give = GiveGrant { subject: REGIONAL_COORDINATOR.into(), given, expires_at: None };
    service.write(&admin, lookup(), give).await?.map_err(refused)?;

    let merge = Change::Merge {
        target: id("Tur for Alle Hvaler")?.into(),
        into: id("Tur for Alle Fredrikstad")?,
    };
    change_nodes(service, &admin, vec![merge], Some("Slått sammen etter felles årsmøte")).await?;

    let values = Patch { status: Some(NodeStatus::Archived), ..Patch::default() };
    let mistake = Change::Update { target: id("Voss seniorlag")?.into(), values };
    let revision = change_nodes(service, &admin, vec![mistake], Some("Nedlagt")).await?;
    let undo =
        RevertRevision { revision, reason: Some("Feil lag ble arkivert".into()), dry_run: false };
    let undone = service.write(&admin, lookup(), undo).await?.map_err(refused)?;
    undone.applied.context(refused(undone.errors))?;

    let zone = find_organization(service, SLUG).await?.organization().time_zone;
    // Not a New Year that is only hours away, so that the plan can be seen before it is applied.
    let year = zone.day_at(Utc::now() + TimeDelta::days(1)).year();
    let last_day = NaiveDate::from_ymd_opt(year, 12, 31).context("the clock shows no year")?;
    let new_year = zone.end_of_day(last_day) + TimeDelta::microseconds(1);
    let merge_and_rename = |node, into, name: &str| -> Result<Vec<Value>> {
        let (node, into) = (id(node)?, id(into)?);
        Ok(vec![
            json!({ "merge": { "id": node, "intoId": into } }),
            json!({ "update": { "id": into, "name": name } }),
        ])
    };
    let plans = [
        (
            "Forslag: én region på Sørlandet og i Rogaland",
            merge_and_rename("Region Agder", "Region Sørvest", "Region Sør")?,
            None,
        ),
        (
            "Landsmøtets vedtak om Risør og Arendal",
            merge_and_rename("Risør lokallag", "Arendal lokallag", "Arendal og Risør lokallag")?,
            Some(new_year),
        ),
    ];
    for (title, changes, apply_at) in plans {
        let changes = GivenChanges::new(changes.into_iter().map(Into::into).collect());
        let save =
            SavePlan { id: None, expected_version: None, title: title.into(), changes, apply_at };
        service.write(&admin, lookup(), save).await?.map_err(refused)?;
    }
    Ok(())
}

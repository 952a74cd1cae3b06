//! The Bufdir report as a file. It is the basis for a submission: Bufdir publishes no format.

mod sheets;

use chrono::{DateTime, NaiveDate, NaiveTime, TimeDelta, Utc};
use serde_json::{Value, json};

use super::{sheet::File, table::delimiter_named};
use crate::{
    domain::{
        NodeId, Seen,
        activity::{Period, Report, parse_day},
        text::quote,
    },
    service::{Error, Moment, OrgView, Result, Service, compute},
};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Xlsx,
    Json,
}

#[derive(clap::Args)]
#[group(id = "report")]
pub struct Options {
    /// The first day, as YYYY-MM-DD
    #[arg(long, value_name = "DATE", value_parser = parse_day)]
    pub from: NaiveDate,
    /// The last day
    #[arg(long, value_name = "DATE", value_parser = parse_day)]
    pub to: NaiveDate,
    /// Use the tree as it was: at an RFC 3339 time, at the end of a day in UTC, or at a revision
    #[arg(long, value_name = "TIME", value_parser = moment)]
    pub as_of: Option<Moment>,
    /// Only this node and those below it, by id or external id
    #[arg(long, value_name = "NODE")]
    pub subtree: Option<String>,
    /// [default: by the output's extension, else table]
    #[arg(long)]
    pub format: Option<Format>,
    /// What stands between the cells of CSV. Excel in Norwegian expects ;
    #[arg(long, default_value = ",", value_name = "C", value_parser = delimiter_named)]
    pub delimiter: u8,
}

/// A report, and what it was made from.
struct Made {
    org: OrgView,
    period: Period,
    subtree: Option<NodeId>,
    report: Report,
    at: DateTime<Utc>,
}

pub async fn report(service: &Service, mut org: OrgView, options: Options) -> Result<File> {
    let period = Period::new(options.from, options.to).map_err(Error::bad_input)?;
    if let Some(moment) = options.as_of {
        let too_early =
            || Error::bad_input("The organization did not exist then. Give a later --as-of.");
        org = service.as_of(&org, moment).await?.ok_or_else(too_early)?.0;
    }
    let subtree = options.subtree.map(|key| {
        let view = org.view();
        let node =
            key.parse().ok().and_then(|id| view.get(id)).or_else(|| view.by_external_id(&key));
        let message =
            format!("There is no node {} that you may see. Check --subtree.", quote(&key));
        node.map(|node| node.id()).ok_or_else(|| Error::bad_input(message))
    });
    let subtree = subtree.transpose()?;
    let report = org.report(&service.tally(), period, subtree).await?;
    let made = Made { org, period, subtree, report, at: Utc::now() };
    compute(move || match options.format.unwrap_or(Format::Table) {
        Format::Table => Ok(made.table()),
        Format::Csv => File::csv(&made.flat(), options.delimiter),
        Format::Xlsx => File::xlsx(&made.workbook()),
        Format::Json => Ok(File::json(format!("{:#}\n", made.json()).into_bytes())),
    })
    .await?
}

fn moment(text: &str) -> std::result::Result<Moment, &'static str> {
    let end_of =
        |day: NaiveDate| day.and_time(NaiveTime::MIN - TimeDelta::microseconds(1)).and_utc();
    let time = DateTime::parse_from_rfc3339(text)
        .map(|time| time.to_utc())
        .or(parse_day(text).map(end_of));
    (time.ok().map(Moment::Time).or(text.parse().ok().map(Moment::Revision)))
        .ok_or("give a time such as 2026-12-31T23:00:00Z, a day such as 2026-12-31, or a revision")
}

impl Made {
    fn node(&self, id: NodeId) -> Option<Seen<'_>> {
        self.org.view().get(id)
    }

    /// In the shape of the GraphQL field.
    fn json(&self) -> Value {
        let node = |id| {
            self.node(id).map(
                |node| json!({ "id": id, "name": node.name(), "externalId": node.external_id() }),
            )
        };
        let units = self.report.units.iter().map(|unit| {
            let by_kind =
                unit.by_kind.iter().map(|(kind, totals)| json!({ "kind": kind, "totals": totals }));
            let contributors = unit.contributors.iter();
            let contributors =
                contributors.map(|(id, totals)| json!({ "orgNode": node(*id), "totals": totals }));
            json!({
                "bufdirUnitId": unit.bufdir_unit_id,
                "orgNode": node(unit.node),
                "totals": unit.totals,
                "byKind": by_kind.collect::<Value>(),
                "contributors": contributors.collect::<Value>(),
            })
        });
        let organization = self.org.organization();
        json!({
            "organization": { "id": organization.id, "slug": organization.slug, "name": organization.name },
            "from": self.period.from(),
            "to": self.period.to(),
            "revision": organization.revision.number,
            "subtree": self.subtree.and_then(node),
            "units": units.collect::<Value>(),
            "reportedAbove": self.report.reported_above,
            "unassigned": self.report.unassigned,
            "total": self.report.total(),
        })
    }
}

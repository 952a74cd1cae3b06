//! The Bufdir report as a file. It is the basis for a submission: Bufdir publishes no format.

mod as_of;
mod closing;
mod sheets;

use chrono::NaiveDate;
use serde_json::{Value, json};

use super::{for_clap, sheet::File, table::parse_delimiter};
use crate::{
    domain::{
        NodeId, PeriodId, VisibleNode,
        activity::{Period, Report, parse_date},
    },
    messages::Message,
    service::{Error, OrgView, Result, Service, run_blocking},
};

pub use self::{
    as_of::{PointInTime, parse_as_of},
    closing::{Closing, describe_actor},
};

#[derive(Clone, Copy, clap::ValueEnum, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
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
    #[arg(long, value_name = "DATE", value_parser = for_clap(parse_date))]
    pub from: NaiveDate,
    /// The last day
    #[arg(long, value_name = "DATE", value_parser = for_clap(parse_date))]
    pub to: NaiveDate,
    /// Use the tree as it was: at an RFC 3339 time, at the end of a day in the organization's time zone, or at a revision
    #[arg(long, value_name = "TIME", value_parser = for_clap(parse_as_of))]
    pub as_of: Option<PointInTime>,
    /// Give the report that was kept when this period was last closed
    #[arg(long)]
    pub closed: bool,
    /// As --closed, for the closing with this id
    #[arg(long, value_name = "ID", value_parser = for_clap(str::parse::<PeriodId>))]
    pub closing: Option<PeriodId>,
    /// Only this node and those below it, by id or external id
    #[arg(long, value_name = "NODE")]
    pub subtree: Option<String>,
    /// [default: by the output's extension, else table]
    #[arg(long)]
    pub format: Option<Format>,
    /// What stands between the cells of CSV. Excel in Norwegian expects ;
    #[arg(long, default_value = ",", value_name = "C", value_parser = for_clap(parse_delimiter))]
    pub delimiter: u8,
}

impl Options {
    /// Fails if the options contradict each other.
    pub fn period(&self) -> std::result::Result<Period, Message> {
        if self.is_closed() && self.as_of.is_some() {
            return Err(Message::ClosedWithAsOf);
        }
        Period::new(self.from, self.to)
    }

    pub fn is_closed(&self) -> bool {
        self.closed || self.closing.is_some()
    }
}

/// A report, and what it was made from.
struct ReportFile {
    org: OrgView,
    period: Period,
    subtree: Option<NodeId>,
    report: Report,
    closing: Option<Closing>,
}

/// `period` is that of the options. The caller checks it, since each edge refuses it in its own way.
pub async fn report(
    service: &Service,
    mut org: OrgView,
    period: Period,
    options: Options,
) -> Result<File> {
    let mut closing = None;
    if options.is_closed() {
        let found = Closing::find(&service.list_periods(&org).await?, period, options.closing)?;
        org = service.load_closed_view(&org, &closing.insert(found).period).await?.0;
    } else if let Some(as_of) = options.as_of {
        org = as_of.load_view(service, &org).await?;
    }
    let subtree = options.subtree.map(|key| {
        let node = org.view().by_id_or_external_id(&key).map(|node| node.id());
        node.ok_or_else(|| Error::subtree_not_found(&key))
    });
    let subtree = subtree.transpose()?;
    let report = match &closing {
        Some(closing) => service.load_closed_report(&org, &closing.period, subtree).await?.0,
        None => org.compute_report(&service.activity_sums(), period, subtree).await?,
    };
    let report_file = ReportFile { org, period, subtree, report, closing };
    run_blocking(move || match options.format.unwrap_or(Format::Table) {
        Format::Table => Ok(report_file.to_table()),
        Format::Csv => File::csv(&report_file.csv_sheet(), options.delimiter),
        Format::Xlsx => File::xlsx(&report_file.workbook_sheets()),
        Format::Json => Ok(File::json(format!("{:#}\n", report_file.json()).into_bytes())),
    })
    .await?
}

impl ReportFile {
    fn node(&self, id: NodeId) -> Option<VisibleNode<'_>> {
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
        let mut json = json!({
            "organization": { "id": organization.id, "slug": organization.slug, "name": organization.name },
            "from": self.period.from(),
            "to": self.period.to(),
            "revision": organization.revision.number,
            "subtree": self.subtree.and_then(node),
            "units": units.collect::<Value>(),
            "reportedAbove": self.report.reported_above,
            "unassigned": self.report.unassigned,
            "total": self.report.total(),
        });
        self.closing.iter().flat_map(Closing::json).for_each(|(key, value)| json[key] = value);
        json
    }
}

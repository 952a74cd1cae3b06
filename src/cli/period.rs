//! `orgtree period`.

use std::io::{self, Write};

use anyhow::Result;
use chrono::{DateTime, NaiveDate, SecondsFormat, Utc};

use super::{UsageError, organization::OrganizationArgs, print_warnings, refused};
use crate::{
    domain::{
        PeriodId,
        activity::{Period, Report, Totals, Unit, parse_date},
        periods::{ClosedPeriod, UnitDifference, compare_units},
    },
    files::{
        for_clap,
        report::{Closing, PointInTime, describe_actor, parse_as_of},
    },
    messages::printable,
    service::{Caller, ClosePeriod, Lookup, OrgView, PeriodOutcome, ReopenPeriod, Service},
};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Keep a period's figures, and refuse any later change to its activities
    Close(CloseArgs),
    /// Let a closed period's activities be changed again. Its report is kept
    Reopen(ReopenArgs),
    /// Print the closings, newest first, one a line, with tabs between the columns
    List {
        #[command(flatten)]
        org: OrganizationArgs,
    },
}

#[derive(clap::Args)]
pub struct CloseArgs {
    #[command(flatten)]
    org: OrganizationArgs,
    /// The first day, as YYYY-MM-DD
    #[arg(long, value_name = "DATE", value_parser = for_clap(parse_date))]
    from: NaiveDate,
    /// The last day
    #[arg(long, value_name = "DATE", value_parser = for_clap(parse_date))]
    to: NaiveDate,
    /// The tree to report on: at an RFC 3339 time, at the end of a day, or at a revision [default: today's]
    #[arg(long, visible_alias = "revision", value_name = "TIME", value_parser = for_clap(parse_as_of))]
    as_of: Option<PointInTime>,
}

#[derive(clap::Args)]
pub struct ReopenArgs {
    #[command(flatten)]
    org: OrganizationArgs,
    /// The closing's id, as `orgtree period list` prints it
    #[arg(required_unless_present = "from", conflicts_with_all = ["from", "to"], value_parser = for_clap(str::parse::<PeriodId>))]
    id: Option<PeriodId>,
    /// In place of the id: the period's first day
    #[arg(long, requires = "to", value_name = "DATE", value_parser = for_clap(parse_date))]
    from: Option<NaiveDate>,
    /// Its last day
    #[arg(long, value_name = "DATE", value_parser = for_clap(parse_date))]
    to: Option<NaiveDate>,
    /// Why. It is kept with the closing, and in the audit log
    #[arg(long)]
    reason: String,
}

pub async fn run(command: Command) -> Result<()> {
    match command {
        Command::Close(args) => {
            args.org.run(async |service, org| close(service, &org, &args).await).await
        }
        Command::Reopen(args) => {
            args.org.run(async |service, org| reopen(service, &org, &args).await).await
        }
        Command::List { org } => org.run(async |service, org| list(service, &org).await).await,
    }
}

async fn close(service: &Service, org: &OrgView, args: &CloseArgs) -> Result<()> {
    let mut close = ClosePeriod { days: to_days(args.from, args.to)?, revision: None };
    if let Some(as_of) = args.as_of {
        close.revision = Some(as_of.load_view(service, org).await?.organization().revision.number);
    }
    let closed = service.write(&Caller::Command, Lookup::Id(org.organization().id), close).await?;
    let PeriodOutcome { org, period, all, warnings, .. } = closed.map_err(refused)?;
    print_warnings(&warnings);
    let (view, report) = load_report(service, &org, &period).await?;
    let mut lines =
        vec![format!("Closed {} on revision {}.", describe_days(&period), period.revision)];
    match all.previous(&period) {
        None => lines.push(format!("Total: {}", describe_totals(report.total()))),
        Some(previous) => {
            lines.push(format!("Since the last closing, of {}:", describe_days(previous)));
            let (old_view, old_report) = load_report(service, &org, previous).await?;
            lines.extend(describe_difference([&old_view, &view], [&old_report, &report]));
        }
    }
    lines.iter().try_for_each(|line| Ok(writeln!(io::stdout(), "{}", printable(line))?))
}

async fn reopen(service: &Service, org: &OrgView, args: &ReopenArgs) -> Result<()> {
    let id = match (args.id, args.from.zip(args.to)) {
        (Some(id), _) => id,
        (None, Some((from, to))) => {
            Closing::find(&service.list_periods(org).await?, to_days(from, to)?, None)?.period.id
        }
        (None, None) => {
            return Err(UsageError("give the closing's id, or --from and --to".into()).into());
        }
    };
    let reopen = ReopenPeriod { id, reason: args.reason.clone() };
    let reopened =
        service.write(&Caller::Command, Lookup::Id(org.organization().id), reopen).await?;
    Ok(writeln!(io::stdout(), "Reopened {}.", describe_days(&reopened.map_err(refused)?.period))?)
}

async fn list(service: &Service, org: &OrgView) -> Result<()> {
    let (all, mut out) = (service.list_periods(org).await?, io::stdout().lock());
    writeln!(out, "id\tfrom\tto\trevision\tclosed\tclosed by\treopened\treopened by\treason")?;
    let event = |time: DateTime<Utc>, user| {
        let actor = printable(&describe_actor(all.user(user)));
        format!("{}\t{actor}", time.to_rfc3339_opts(SecondsFormat::Secs, true))
    };
    for ClosedPeriod { id, days, revision, closed_at, closed_by, reopening, .. } in &all.periods {
        let reopened = reopening.as_ref().map_or("\t\t".into(), |reopening| {
            format!("{}\t{}", event(reopening.at, reopening.by), printable(&reopening.reason))
        });
        let closed = event(*closed_at, *closed_by);
        writeln!(out, "{id}\t{}\t{}\t{revision}\t{closed}\t{reopened}", days.from(), days.to())?;
    }
    Ok(())
}

async fn load_report(
    service: &Service,
    org: &OrgView,
    period: &ClosedPeriod,
) -> Result<(OrgView, Report)> {
    let (view, _) = service.load_closed_view(org, period).await?;
    let (report, _) = service.load_closed_report(&view, period, None).await?;
    Ok((view, report))
}

/// Each array has the earlier closing's first.
fn describe_difference(views: [&OrgView; 2], [before, after]: [&Report; 2]) -> Vec<String> {
    let name = |side: usize, unit: Option<&Unit>| Some(views[side].view().get(unit?.node)?.name());
    let describe_unit = |UnitDifference { bufdir_unit_id: id, before, after }| {
        let name = name(1, after).or(name(0, before)).unwrap_or_default();
        let totals = [before, after].map(|unit| unit.map(|unit| unit.totals).unwrap_or_default());
        let note = match (before, after) {
            (None, _) => " (a new unit)",
            (_, None) => " (no longer a unit)",
            _ if totals[0] == totals[1] => " (other kinds)",
            _ => "",
        };
        format!("  {id} {name}: {}{note}", describe_change(totals))
    };
    let mut lines: Vec<_> = compare_units(before, after).into_iter().map(describe_unit).collect();
    if before.unassigned != after.unassigned {
        lines.push(format!(
            "  Unassigned: {}",
            describe_change([before.unassigned, after.unassigned])
        ));
    }
    if lines.is_empty() {
        lines.push("  Nothing differs.".into());
    }
    lines.push(format!("Total: {}", describe_change([before.total(), after.total()])));
    lines
}

fn describe_totals(totals: Totals) -> String {
    describe_change([totals; 2])
}

/// As in `count 4 -> 5, participants 40, minutes 240`.
fn describe_change([before, after]: [Totals; 2]) -> String {
    let figures = [
        ("count", before.count, after.count),
        ("participants", before.participants, after.participants),
        ("minutes", before.minutes, after.minutes),
    ];
    let describe = |(name, before, after): (&str, i64, i64)| match before == after {
        true => format!("{name} {after}"),
        false => format!("{name} {before} -> {after}"),
    };
    figures.map(describe).join(", ")
}

fn describe_days(period: &ClosedPeriod) -> String {
    format!("{} to {}", period.days.from(), period.days.to())
}

fn to_days(from: NaiveDate, to: NaiveDate) -> Result<Period, UsageError> {
    Period::new(from, to).map_err(UsageError::from)
}

//! The report as rows: for a terminal, for CSV and for a workbook.

use chrono::Utc;

use super::ReportFile;
use crate::{
    domain::{NodeId, activity::Totals},
    files::sheet::{Cell, File, Sheet},
    messages::printable,
};

const TOTALS: [&str; 3] = ["Count", "Participants", "Minutes"];

fn row<'a, const N: usize>(texts: [&'a str; N], totals: Totals) -> Vec<Cell<'a>> {
    let numbers = [totals.count, totals.participants, totals.minutes].map(Cell::Number);
    texts.into_iter().map(Cell::text).chain(numbers).collect()
}

fn sheet<'a>(
    name: &'static str,
    header: &[&'static str],
    rows: impl Iterator<Item = Vec<Cell<'a>>>,
) -> Sheet<'a> {
    Sheet {
        name,
        header: header.iter().chain(&TOTALS).map(|&text| text.into()).collect(),
        rows: rows.collect(),
    }
}

impl ReportFile {
    /// One row for each part of the total. There is no row for the total itself, so a column can be
    /// summed.
    pub(super) fn csv_sheet(&self) -> Sheet<'_> {
        let report = &self.report;
        let units = report.units.iter().map(|unit| {
            row(
                ["unit", &unit.bufdir_unit_id, self.name(unit.node), self.external_id(unit.node)],
                unit.totals,
            )
        });
        let above =
            self.subtree.map(|_| row(["reported_above", "", "", ""], report.reported_above));
        let unassigned = row(["unassigned", "", "", ""], report.unassigned);
        let header =
            ["part", "bufdir_unit_id", "name", "external_id", "count", "participants", "minutes"];
        let rows = units.chain(above).chain([unassigned]).collect();
        let mut sheet = Sheet { name: "Report", header: header.map(Into::into).into(), rows };
        if let Some(closing) = &self.closing {
            sheet.header.extend(["closed_at".into(), "closed_by".into()]);
            let facts = [closing.closed_at(), closing.closed_by()];
            sheet.rows.iter_mut().for_each(|row| row.extend(facts.clone().map(Cell::text)));
        }
        sheet
    }

    pub(super) fn workbook_sheets(&self) -> [Sheet<'_>; 4] {
        let units = || self.report.units.iter();
        let kinds = units().flat_map(|unit| {
            let (id, name) = (&*unit.bufdir_unit_id, self.name(unit.node));
            unit.by_kind.iter().map(move |(kind, totals)| row([id, name, kind], *totals))
        });
        let contributors = units().flat_map(|unit| {
            let (id, name) = (&*unit.bufdir_unit_id, self.name(unit.node));
            let nodes = unit.contributors.iter();
            nodes.map(move |&(node, totals)| {
                row([id, name, self.name(node), self.external_id(node)], totals)
            })
        });
        let facts = self.facts().map(|(what, value)| vec![Cell::text(what), Cell::text(value)]);
        [
            self.units_sheet(),
            sheet("Kinds", &["Bufdir id", "Unit", "Kind"], kinds),
            sheet("Contributors", &["Bufdir id", "Unit", "Node", "External id"], contributors),
            Sheet {
                name: "About",
                header: vec!["Bufdir report".into(), "".into()],
                rows: facts.collect(),
            },
        ]
    }

    pub(super) fn to_table(&self) -> File {
        let Sheet { header, rows, .. } = self.units_sheet();
        let cells =
            rows.iter().map(|row| row.iter().map(|cell| printable(&cell.to_text())).collect());
        let lines: Vec<Vec<_>> = [header.iter().map(|text| text.to_string()).collect()]
            .into_iter()
            .chain(cells)
            .collect();
        let width = |column: usize| {
            lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0)
        };
        let widths: Vec<_> = (0..header.len()).map(width).collect();

        let facts = self.facts().map(|(what, value)| format!("{what:<14}{}\n", printable(&value)));
        let lines = lines.iter().map(|line| {
            let cells = line.iter().zip(&widths).enumerate().map(|(column, (text, &width))| {
                match column < header.len() - TOTALS.len() {
                    true => format!("{text:<width$}"),
                    false => format!("{text:>width$}"),
                }
            });
            cells.collect::<Vec<_>>().join("  ") + "\n"
        });
        let text: String = facts.chain(["\n".into()]).chain(lines).collect();
        File { bytes: text.into_bytes(), extension: "txt", media_type: "text/plain; charset=utf-8" }
    }

    fn units_sheet(&self) -> Sheet<'_> {
        let report = &self.report;
        let units = report
            .units
            .iter()
            .map(|unit| row([&unit.bufdir_unit_id, self.name(unit.node)], unit.totals));
        let above = self.subtree.map(|_| row(["", "Reported above"], report.reported_above));
        let sums = [row(["", "Unassigned"], report.unassigned), row(["", "Total"], report.total())];
        sheet("Units", &["Bufdir id", "Unit"], units.chain(above).chain(sums))
    }

    fn facts(&self) -> impl Iterator<Item = (&'static str, String)> {
        let (organization, closing) = (self.org.organization(), self.closing.as_ref());
        let (event, time) =
            closing.map_or(("Made", Utc::now()), |closing| ("Closed", closing.period.closed_at));
        let facts = [
            Some(("Organization", organization.name.clone())),
            self.subtree.map(|top| ("Subtree", self.name(top).into())),
            Some(("Period", format!("{} to {}", self.period.from(), self.period.to()))),
            Some(("Revision", organization.revision.number.to_string())),
            Some((event, organization.time_zone.format(time))),
            closing.map(|closing| ("Closed by", closing.closed_by())),
        ];
        facts.into_iter().flatten()
    }

    fn name(&self, id: NodeId) -> &str {
        self.node(id).map_or("", |node| node.name())
    }

    fn external_id(&self, id: NodeId) -> &str {
        self.node(id).and_then(|node| node.external_id()).unwrap_or_default()
    }
}

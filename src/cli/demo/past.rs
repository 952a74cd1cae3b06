//! A year of fictional changes that lead up to the demo's federation.
//!
//! Each edit says what a unit was before. The first tree is the federation with every edit undone.

use self::Edit::{Founded, GotBufdirUnitId, GotMetadata, MovedFrom, RenamedFrom, WasActive};
use super::federation::{self, Unit};
use crate::domain::{Change, NodeStatus, Patch};

pub struct Admin {
    pub subject: &'static str,
    pub name: &'static str,
    /// The external id of the unit that the grant is on.
    pub scope: Option<&'static str>,
}

const KARI: Admin = Admin { subject: "demo-kari", name: "Kari Eksempel", scope: None };
const OLA: Admin = Admin { subject: "demo-ola", name: "Ola Eksempel", scope: Some("R09") };
const SIRI: Admin = Admin { subject: "demo-siri", name: "Siri Eksempel", scope: Some("R01") };
pub const ADMINS: [Admin; 3] = [KARI, OLA, SIRI];

pub const DAYS: i64 = 365;

#[derive(Clone, Copy)]
enum Edit {
    Founded,
    /// With the external id of the old parent.
    MovedFrom(&'static str),
    RenamedFrom(&'static str),
    WasActive,
    GotBufdirUnitId,
    GotMetadata,
}

pub struct Step {
    pub days_ago: i64,
    pub admin: Admin,
    pub reason: Option<&'static str>,
    /// With each unit's name today.
    edits: &'static [(&'static str, Edit)],
}

const fn step(
    days_ago: i64,
    admin: Admin,
    reason: &'static str,
    edits: &'static [(&'static str, Edit)],
) -> Step {
    Step { days_ago, admin, reason: if reason.is_empty() { None } else { Some(reason) }, edits }
}

/// Oldest first.
#[rustfmt::skip]
pub const STEPS: [Step; 18] = [
    step(348, SIRI, "Kontaktopplysninger fra årsmøtene", &[("Asker lokallag", GotMetadata), ("Bærum lokallag", GotMetadata)]),
    step(327, KARI, "Søker om tilskudd selv fra i år", &[("Bergen lokallag", GotBufdirUnitId), ("Trondheim lokallag", GotBufdirUnitId)]),
    step(301, OLA, "Stiftet på regionsamlingen", &[("Vadsø ungdomslag", Founded), ("Kirkenes ungdomslag", Founded)]),
    step(283, KARI, "Ingen stilte til valg i styret", &[("Hamar seniorlag", WasActive)]),
    step(262, KARI, "Nytt navn, vedtatt på landsmøtet", &[("Region Innlandet", RenamedFrom("Region Hedmark og Oppland"))]),
    step(261, KARI, "Ny regiongrense, vedtatt på landsmøtet", &[
        ("Molde lokallag", MovedFrom("R08")), ("Molde ungdomslag", MovedFrom("R08")),
        ("Molde seniorlag", MovedFrom("R08")), ("Molde familielag", MovedFrom("R08")),
        ("Molde aktivitetslag", MovedFrom("R08")), ("Molde likepersonslag", MovedFrom("R08")),
    ]),
    step(230, SIRI, "Nedlagt. Medlemmene går over til lokallaget", &[("Østensjø familielag", WasActive)]),
    step(204, OLA, "", &[("Alta lokallag", GotMetadata)]),
    step(177, SIRI, "Stiftet etter sommerleiren", &[("Nesodden aktivitetslag", Founded)]),
    step(149, KARI, "Tar en pause ut året", &[("Ål seniorlag", WasActive), ("Tysvær seniorlag", WasActive)]),
    step(122, OLA, "Fikk egen avtale med Bufdir", &[("Tromsø lokallag", GotBufdirUnitId)]),
    step(96, KARI, "Laget ba om å bytte region", &[("Kragerø lokallag", MovedFrom("R05"))]),
    step(71, OLA, "Nedlagt etter vedtak i laget", &[("Harstad likepersonslag", WasActive)]),
    step(48, SIRI, "Rettet en skrivefeil", &[("Lillestrøm ungdomslag", RenamedFrom("Lilestrøm ungdomslag"))]),
    step(26, KARI, "Stiftet på høstkonferansen", &[("Røros familielag", Founded), ("Sauda ungdomslag", Founded)]),
    step(12, SIRI, "Mangler styre", &[("Grorud seniorlag", WasActive)]),
    step(6, KARI, "Kortere reisevei til regionens samlinger", &[("Brønnøysund seniorlag", MovedFrom("R08"))]),
    step(2, OLA, "Nytt møtested", &[("Bodø lokallag", GotMetadata)]),
];

/// The units of [`DAYS`] ago, parents first.
pub fn first_units() -> Vec<Unit> {
    let undo = |mut unit: Unit| {
        let name = unit.name.clone();
        let edits = STEPS.iter().flat_map(|step| step.edits).filter(|(edited, _)| *edited == name);
        for (_, edit) in edits {
            match *edit {
                Founded => return None,
                MovedFrom(parent) => unit.parent_external_id = Some(parent.into()),
                RenamedFrom(name) => unit.name = name.into(),
                WasActive => unit.status = NodeStatus::Active,
                GotBufdirUnitId => unit.bufdir_unit_id = None,
                GotMetadata => unit.metadata = None,
            }
        }
        Some(unit)
    };
    federation::units().into_iter().filter_map(undo).collect()
}

impl Step {
    /// `today` is the federation's units.
    pub fn changes(&self, today: &[Unit]) -> Vec<Change> {
        let change = |&(name, edit): &(&str, Edit)| {
            let unit = today.iter().find(|unit| unit.name == name)?;
            let (target, values, none) = (unit.id().into(), unit.values(), Patch::default());
            let values = match edit {
                Founded => return Some(unit.create()),
                MovedFrom(_) => {
                    return Some(Change::Move {
                        target,
                        parent: unit.parent_id(),
                        sort_order: None,
                    });
                }
                RenamedFrom(_) => Patch { name: values.name, ..none },
                WasActive => Patch { status: values.status, ..none },
                GotBufdirUnitId => Patch { bufdir_unit_id: values.bufdir_unit_id, ..none },
                GotMetadata => Patch { metadata: values.metadata, ..none },
            };
            Some(Change::Update { target, values })
        };
        self.edits.iter().filter_map(change).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_edit_names_a_unit_and_changes_it() {
        let (first, today) = (first_units(), federation::units());
        let edits = STEPS.iter().flat_map(|step| step.edits).count();
        assert_eq!(today.iter().filter(|unit| !first.contains(unit)).count(), edits);
        assert!(STEPS.is_sorted_by(|older, newer| older.days_ago > newer.days_ago));
    }
}

//! Two years of fictional activity in the demo's chapters.

use chrono::{Days, NaiveDate};
use uuid::Uuid;

use super::federation::Unit;
use crate::{
    domain::activity::{NodeRef, UncheckedActivity},
    service::RecordActivities,
};

/// Each kind, with its usual participants and minutes.
const KINDS: [(&str, i32, i32); 5] = [
    ("hjemmebesøk", 2, 90),
    ("telefonsamtale", 1, 30),
    ("samtalegruppe", 8, 120),
    ("kurs", 14, 180),
    ("tur", 11, 240),
];

pub fn record(entries: Vec<UncheckedActivity>) -> RecordActivities {
    let (source, errors) = ("demo".into(), Vec::new());
    RecordActivities {
        source,
        entries,
        errors,
        dry_run: false,
        replaced: None,
        checks_for_damage: false,
    }
}

/// Up to twenty for each unit in the two years that end with `today`. Some units have none.
pub fn entries(units: &[Unit], today: NaiveDate) -> Vec<UncheckedActivity> {
    let mut entries = Vec::new();
    for Unit { external_id: unit, .. } in units {
        for number in 0..seeded_bytes(unit)[0] % 21 {
            let external_id = format!("{unit}-{number}");
            let [kind, size, length, high, low, ..] = seeded_bytes(&external_id);
            let (kind, participants, minutes) = KINDS[usize::from(kind) % KINDS.len()];
            let days_ago = u16::from_be_bytes([high, low]) % 730;
            entries.push(UncheckedActivity {
                index: entries.len(),
                external_id,
                node: Some(NodeRef::ExternalId(unit.clone())),
                kind: kind.into(),
                occurred_on: today.checked_sub_days(Days::new(days_ago.into())),
                count: 1,
                participants: participants + i32::from(size) % participants,
                minutes: minutes + i32::from(length % 3) * 15,
            });
        }
    }
    entries
}

/// Bytes that look random, and are the same on every run.
fn seeded_bytes(seed: &str) -> [u8; 16] {
    Uuid::new_v5(&Uuid::NAMESPACE_URL, seed.as_bytes()).into_bytes()
}

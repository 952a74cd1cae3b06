//! The demo's organization: a fictional federation of 1,422 units, the same on every run.
//!
//! The places are real; the organizations and their ids are not.

use anyhow::{Context, Result};
use serde_json::{Value, json};
use uuid::Uuid;

use crate::domain::{Change, NodeId, NodeStatus, NodeType, Patch};

pub const NAME: &str = "Nordlysforbundet";

/// The external id of an active region with 66 chapters and a reporting unit of its own.
pub const SHOWCASE_REGION: &str = "R01";

const ROOT: &str = "F00";

/// Each region, and its places.
const REGIONS: [(&str, &str); 9] = [
    (
        "Oslo og Akershus",
        "Asker Bærum Eidsvoll Frogner Grorud Lillestrøm Lørenskog Nesodden Sagene Østensjø Ås",
    ),
    ("Østfold", "Askim Fredrikstad Halden Hvaler Moss Mysen Rakkestad Råde Sarpsborg Våler"),
    (
        "Innlandet",
        "Elverum Gjøvik Gran Hamar Kongsvinger Lillehammer Lom Ringsaker Trysil Tynset Vågå Åmot",
    ),
    (
        "Oslofjord Vest",
        "Drammen Færder Gol Horten Kongsberg Kragerø Larvik Notodden Porsgrunn Skien Tønsberg Ål",
    ),
    (
        "Agder",
        "Arendal Bykle Farsund Flekkefjord Grimstad Kristiansand Lyngdal Mandal Risør Åseral",
    ),
    ("Sørvest", "Bryne Egersund Haugesund Karmøy Klepp Sandnes Sauda Sola Stavanger Tysvær"),
    ("Vest", "Askøy Bergen Bømlo Florø Førde Molde Odda Sogndal Stord Voss Øygarden Ørsta Ålesund"),
    ("Trøndelag", "Frøya Levanger Melhus Namsos Oppdal Røros Steinkjer Stjørdal Trondheim Ørland"),
    (
        "Nord",
        "Alta Bodø Brønnøysund Hammerfest Harstad Kautokeino Kirkenes Mosjøen Narvik Svolvær \
         Tromsø Vadsø",
    ),
];

/// A region has one chapter of each kind in each of its places.
const CHAPTER_KINDS: [&str; 6] =
    ["lokallag", "ungdomslag", "seniorlag", "familielag", "aktivitetslag", "likepersonslag"];

/// Each national association, what its chapters are called, and how many it has.
const ASSOCIATIONS: [(&str, &str, usize); 12] = [
    ("Landsforeningen Tur for Alle", "Tur for Alle", 96),
    ("Landsforeningen Åpen Dør", "Åpen Dør", 88),
    ("Landsforeningen Hjul og Vei", "Hjul og Vei", 82),
    ("Landsforeningen Nye Skritt", "Nye Skritt", 77),
    ("Foreningen Pårørende Sammen", "Pårørende Sammen", 72),
    ("Landslaget Tegn og Tone", "Tegn og Tone", 68),
    ("Landsforeningen Stø Kurs", "Stø Kurs", 64),
    ("Foreningen Varmt Basseng", "Varmt Basseng", 60),
    ("Landslaget Ledelinja", "Ledelinja", 56),
    ("Foreningen Små Mestere", "Små Mestere", 51),
    ("Landsforeningen Pust og Puls", "Pust og Puls", 46),
    ("Landslaget Sjø uten Terskel", "Sjø uten Terskel", 40),
];

const MEETING_DAYS: [&str; 4] = ["mandag", "tirsdag", "onsdag", "torsdag"];

#[derive(Debug, PartialEq)]
pub struct Unit {
    pub external_id: String,
    pub parent_external_id: Option<String>,
    /// For an association's chapter, the region of its place.
    pub affiliation_external_id: Option<String>,
    pub name: String,
    pub node_type: NodeType,
    pub status: NodeStatus,
    pub bufdir_unit_id: Option<String>,
    pub metadata: Option<Value>,
}

impl Unit {
    pub fn id(&self) -> NodeId {
        node_id(&self.external_id)
    }

    pub fn parent_id(&self) -> Option<NodeId> {
        self.parent_external_id.as_deref().map(node_id)
    }

    pub fn values(&self) -> Patch {
        Patch {
            node_type: Some(self.node_type),
            name: Some(self.name.clone()),
            external_id: Some(Some(self.external_id.clone())),
            bufdir_unit_id: Some(self.bufdir_unit_id.clone()),
            status: Some(self.status),
            metadata: self.metadata.clone().map(|value| Box::new(value.into())),
            affiliation_id: Some(self.affiliation_external_id.as_deref().map(node_id)),
            ..Patch::default()
        }
    }

    pub fn create(&self) -> Change {
        Change::Create { id: self.id(), parent: self.parent_id(), values: self.values() }
    }
}

/// The same in every demo, so that the manual can quote them.
pub fn node_id(external_id: &str) -> NodeId {
    NodeId(Uuid::new_v5(&Uuid::NAMESPACE_OID, external_id.as_bytes()))
}

/// Every unit as it is today, parents first.
pub fn units() -> Vec<Unit> {
    let mut units = vec![top_unit(ROOT, NAME, NodeType::Federation, Some(90_000))];
    let (mut chapters, mut all_places) = (Vec::new(), Vec::new());

    for (number, (name, places)) in (1..).zip(REGIONS) {
        let id = format!("R{number:02}");
        // Two regions have no reporting unit, so that their chapters roll up to the root.
        let reports_as = (number % 4 != 0).then_some(90_100 + number);
        units.push(top_unit(&id, &format!("Region {name}"), NodeType::Region, reports_as));
        for place in places.split(' ') {
            chapters
                .extend(CHAPTER_KINDS.map(|kind| (id.clone(), None, format!("{place} {kind}"))));
            all_places.push((place, id.clone()));
        }
    }

    for (number, (name, short_name, size)) in (1..).zip(ASSOCIATIONS) {
        let id = format!("L{number:02}");
        units.push(top_unit(&id, name, NodeType::NationalAssociation, Some(90_200 + number)));
        // The stride shares no factor with the number of places, so it visits each at most once.
        let spread =
            (0..size).map(|step| &all_places[(number * 11 + step * 37) % all_places.len()]);
        chapters.extend(spread.map(|(place, region)| {
            (id.clone(), Some(region.clone()), format!("{short_name} {place}"))
        }));
    }

    units.extend((1..).zip(chapters).map(|(number, (parent, affiliation_external_id, name))| {
        Unit { affiliation_external_id, ..chapter(number, parent, name) }
    }));
    units
}

pub fn find<'a>(units: &'a [Unit], name: &str) -> Result<&'a Unit> {
    units.iter().find(|unit| unit.name == name).with_context(|| format!("the demo lacks {name}"))
}

/// The root, or a unit right under it.
fn top_unit(id: &str, name: &str, node_type: NodeType, reports_as: Option<usize>) -> Unit {
    Unit {
        external_id: id.into(),
        parent_external_id: (id != ROOT).then(|| ROOT.into()),
        affiliation_external_id: None,
        name: name.into(),
        node_type,
        status: NodeStatus::Active,
        bufdir_unit_id: reports_as.map(|code| code.to_string()),
        metadata: Some(json!({ "email": format!("{}@example.org", id.to_lowercase()) })),
    }
}

fn chapter(number: usize, parent: String, name: String) -> Unit {
    let status = match number {
        _ if number % 500 == 58 => NodeStatus::Archived,
        _ if number % 120 == 27 => NodeStatus::Inactive,
        _ => NodeStatus::Active,
    };
    let metadata = (number % 6 == 1).then(|| {
        let day = MEETING_DAYS[number / 6 % MEETING_DAYS.len()];
        json!({
            "email": format!("lag{number}@example.org"),
            "address": format!("Eksempelveien {}", number % 97 + 1),
            "meetingSchedule": format!("Første {day} i måneden kl. 18"),
        })
    });
    Unit {
        external_id: format!("C{number:04}"),
        parent_external_id: Some(parent),
        affiliation_external_id: None,
        name,
        node_type: NodeType::LocalChapter,
        status,
        bufdir_unit_id: (number % 24 == 13).then(|| (91_000 + number).to_string()),
        metadata,
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_federation_has_the_promised_size() {
        let units = units();
        let count = |node_type| units.iter().filter(|unit| unit.node_type == node_type).count();
        assert_eq!(units.len(), 1_422);
        assert_eq!(count(NodeType::NationalAssociation), 12);
        assert_eq!(count(NodeType::Region), 9);
        assert_eq!(count(NodeType::LocalChapter), 1_400);
        let parents = units.iter().filter_map(|unit| unit.parent_external_id.as_deref());
        assert_eq!(parents.filter(|&parent| parent == SHOWCASE_REGION).count(), 66);
    }

    #[test]
    fn parents_come_first_and_no_name_or_id_is_used_twice() {
        let (mut ids, mut names, mut codes) = (HashSet::new(), HashSet::new(), HashSet::new());
        for unit in &units() {
            assert!(unit.parent_external_id.iter().all(|parent| ids.contains(parent)), "{unit:?}");
            assert!(ids.insert(&unit.external_id) && names.insert(&unit.name), "{unit:?}");
            assert!(unit.bufdir_unit_id.iter().all(|code| codes.insert(code)), "{unit:?}");
        }
    }
}

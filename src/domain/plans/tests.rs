//! What a plan keeps of its changes, and where they lie.

use serde_json::{Value, json};
use uuid::Uuid;

use super::{Footprint, GivenChanges};
use crate::domain::{
    Change, Json, Patch, PlanId, Rights,
    testing::{id, tree},
};

const PLAN: PlanId = PlanId(Uuid::nil());

fn given(changes: Value) -> GivenChanges {
    GivenChanges::new(changes.as_array().unwrap().iter().cloned().map(Json::from).collect())
}

#[test]
fn a_key_is_erased_from_the_metadata_that_is_planned_for_one_node_or_for_all() {
    let with_phone = |oslo: Value, vest: Value| {
        given(json!([
            { "update": { "id": id("Oslo"), "name": "phone", "metadataPatch": oslo } },
            { "create": { "id": id("Vest"), "metadata": vest } },
            { "update": { "id": id("Vest"), "metadata": ["phone"] } },
        ]))
    };
    let (phone, none) =
        (|| json!({ "phone": 1, "a": { "phone": 2 } }), || json!({ "a": { "phone": 2 } }));
    let erase = |node: Option<&str>| {
        let erased = with_phone(phone(), phone()).without_metadata_keys(
            PLAN,
            node.map(id),
            &["phone".into()].into(),
        );
        erased.map(|changes| changes.as_str().to_owned())
    };
    assert_eq!(erase(None).unwrap(), with_phone(none(), none()).as_str());
    assert_eq!(erase(Some("Vest")).unwrap(), with_phone(phone(), none()).as_str());
    assert_eq!(erase(Some("Norge")), None);
}

#[test]
fn the_top_of_a_plan_is_the_lowest_node_over_all_that_it_changes_or_names() {
    let tree = tree("Norge\n  Vest\n  Øst\n    Oslo\n      Sagene");
    let top = |changes: &[Change]| Footprint::new(changes, &tree, &Rights::unlimited()).top(&tree);
    let affiliate = |other: Option<&str>| Change::Update {
        target: id("Sagene").into(),
        values: Patch { affiliation_id: Some(other.map(id)), ..Patch::default() },
    };
    let move_under = |parent: Option<&str>| Change::Move {
        target: id("Oslo").into(),
        parent: parent.map(id),
        sort_order: None,
    };
    assert_eq!(top(&[affiliate(None)]), Some(id("Sagene")));
    assert_eq!(top(&[affiliate(Some("Vest"))]), Some(id("Norge")));
    assert_eq!(
        top(&[affiliate(None), Change::Delete { target: id("Oslo").into() }]),
        Some(id("Øst"))
    );
    assert_eq!(top(&[move_under(Some("Vest"))]), Some(id("Norge")));
    assert_eq!([top(&[move_under(None)]), top(&[])], [None, None]);
}

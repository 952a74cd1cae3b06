//! Merges and affiliations.

use super::{affiliate, check, check_refused, create, delete, merge, move_under, validate};
use crate::domain::{ProblemCode::*, testing::id};

const FEDERATION: &str = "
    Norge
      Tur
        Lag with=Øst
          Gruppe
      Vest
      Øst
        Viken
";

#[test]
fn a_merge_hands_over_children_affiliates_and_the_bufdir_id() {
    check(
        "
        Norge
          Lag with=Øst
          Vest
          Øst ext=E bufdir=1
            Oslo
              Sagene
        ",
        &[merge("Øst", "Vest")],
        "
        Norge
          Lag with=Vest
          Vest bufdir=1
            Oslo
              Sagene
            Øst archived ext=E
        ",
    );
}

#[test]
fn a_successor_keeps_its_own_bufdir_id() {
    check(
        "Norge bufdir=1\n  Oslo bufdir=2",
        &[merge("Oslo", "Norge")],
        "Norge bufdir=1\n  Oslo archived",
    );
}

#[test]
fn a_merge_takes_what_earlier_changes_have_given_the_node() {
    check(
        "Norge\n  A bufdir=1\n  B\n  C\n  Lag",
        &[create("Ny", Some("A")), affiliate("Lag", Some("A")), merge("A", "B"), merge("B", "C")],
        "Norge\n  C bufdir=1\n    A archived\n    B archived\n    Ny\n  Lag with=C",
    );
}

#[test]
fn a_node_is_not_merged_into_its_own_subtree() {
    check_refused(FEDERATION, &[merge("Tur", "Tur")], &[NoCircularReference]);
    check_refused(FEDERATION, &[merge("Tur", "Gruppe")], &[NoCircularReference]);
    check_refused(
        FEDERATION,
        &[merge("Vest", "Øst"), merge("Øst", "Vest")],
        &[NoCircularReference],
    );
}

#[test]
fn affiliation_invalid() {
    for other in ["Lag", "Tur", "Norge", "Gruppe"] {
        check_refused(FEDERATION, &[affiliate("Lag", Some(other))], &[AffiliationInvalid]);
    }
    for (node, parent) in [("Lag", "Øst"), ("Tur", "Øst"), ("Øst", "Lag")] {
        let errors = validate(FEDERATION, &[move_under(node, parent)]).errors;
        let found = errors.iter().map(|error| (error.code, error.node_id, error.field));
        assert_eq!(
            found.collect::<Vec<_>>(),
            [(AffiliationInvalid, Some(id("Lag")), Some("parentId"))]
        );
    }
    let under_new = [create("Ny", Some("Øst")), move_under("Lag", "Ny")];
    check_refused(FEDERATION, &under_new, &[AffiliationInvalid]);
}

#[test]
fn only_the_result_of_a_batch_needs_valid_affiliations() {
    check(
        FEDERATION,
        &[
            affiliate("Lag", Some("Tur")),
            move_under("Lag", "Øst"),
            affiliate("Vest", Some("Ny")),
            create("Ny", Some("Norge")),
        ],
        "
        Norge
          Ny
          Tur
          Vest with=Ny
          Øst
            Lag with=Tur
              Gruppe
            Viken
        ",
    );
}

#[test]
fn node_has_affiliates() {
    let both = [delete("Øst"), delete("Viken")];
    check_refused(FEDERATION, &both, &[NodeHasAffiliates]);
    check_refused(
        FEDERATION,
        &[delete("Vest"), affiliate("Lag", Some("Vest"))],
        &[NodeHasAffiliates],
    );
    assert_eq!(validate(FEDERATION, &[&both[..], &[affiliate("Lag", None)]].concat()).errors, []);
}

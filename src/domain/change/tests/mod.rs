//! Each rule and each kind of change, on trees written as text.

mod reorganise;

use std::collections::HashSet;

use chrono::DateTime;

use crate::domain::{
    BatchContext, BatchResult, Change, ChangeKind, NodeStatus, Patch, Problem,
    ProblemCode::{self, *},
    Rights, Role, Target, View, integrity,
    testing::{assert_outline, id, rights, tree, with_row},
    validate_batch,
};

const NORGE: &str = "
    Norge
      Vest ext=V bufdir=1
        Bergen
      Øst
        Oslo
          Sagene
";

fn create(name: &str, parent: Option<&str>) -> Change {
    let values = Patch { name: Some(name.into()), ..Patch::default() };
    Change::Create { id: id(name), parent: parent.map(id), values }
}

fn update(name: &str, edit: impl FnOnce(&mut Patch)) -> Change {
    let mut values = Patch::default();
    edit(&mut values);
    Change::Update { target: id(name).into(), values }
}

fn move_under(name: &str, parent: &str) -> Change {
    Change::Move { target: id(name).into(), parent: Some(id(parent)), sort_order: None }
}

fn delete(name: &str) -> Change {
    Change::Delete { target: id(name).into() }
}

fn reorder(parent: &str, children: &[&str]) -> Change {
    Change::Reorder { parent: id(parent), children: children.iter().copied().map(id).collect() }
}

fn merge(name: &str, into: &str) -> Change {
    Change::Merge { target: id(name).into(), into: id(into) }
}

fn affiliate(name: &str, other: Option<&str>) -> Change {
    update(name, |values| values.affiliation_id = Some(other.map(id)))
}

fn context(rights: Rights) -> BatchContext {
    let (taken_ids, with_activities) = (HashSet::new(), HashSet::new());
    BatchContext {
        rights,
        grants: Default::default(),
        actor: None,
        now: DateTime::UNIX_EPOCH,
        taken_ids,
        with_activities,
    }
}

fn validate(before: &str, changes: &[Change]) -> BatchResult {
    validate_batch(&tree(before), changes, &context(Rights::unlimited()))
}

fn codes(problems: &[Problem]) -> Vec<ProblemCode> {
    problems.iter().map(|problem| problem.code).collect()
}

#[track_caller]
fn check(before: &str, changes: &[Change], after: &str) {
    let result = validate(before, changes);
    assert_eq!(result.errors, []);
    let tree = result.tree.unwrap();
    assert_eq!(integrity::find_problems(&tree), []);
    assert_outline(&View::new(tree, Rights::unlimited()), after);
}

#[track_caller]
fn check_refused(before: &str, changes: &[Change], expected: &[ProblemCode]) {
    let result = validate(before, changes);
    assert_eq!(codes(&result.errors), expected);
    assert!(result.tree.is_none() && result.diffs.is_empty());
}

#[test]
fn a_move_takes_the_subtree_along() {
    check(
        "
        Norge
          Vest
          Øst
            Oslo
              Sagene
        ",
        &[move_under("Oslo", "Vest")],
        "
        Norge
          Vest
            Oslo
              Sagene
          Øst
        ",
    );
}

#[test]
fn a_move_gives_a_diff_for_the_node_and_then_for_each_descendant() {
    let diffs = validate(NORGE, &[move_under("Oslo", "Norge")]).diffs;
    let summary = diffs.iter().map(|diff| (diff.id, diff.kind(), diff.changed_fields()));
    assert_eq!(
        summary.collect::<Vec<_>>(),
        [
            (id("Oslo"), ChangeKind::Moved, vec!["parentId", "path", "depth"]),
            (id("Sagene"), ChangeKind::PathChanged, vec!["path", "depth"]),
        ]
    );
    assert!(diffs.iter().all(|diff| diff.after.as_ref().unwrap().version == 2));
}

#[test]
fn a_change_that_alters_nothing_gives_no_diff() {
    let same_name = update("Oslo", |values| values.name = Some(" Oslo ".into()));
    let result =
        validate(NORGE, &[same_name, move_under("Oslo", "Øst"), create("Oslo", Some("Øst"))]);
    assert_eq!((result.errors, result.diffs), (vec![], vec![]));
}

#[test]
fn only_the_result_of_a_batch_needs_a_valid_shape() {
    check(
        "
        Norge
          Oslo
        ",
        &[create("Sverige", Some("Norden")), create("Norden", None), move_under("Norge", "Norden")],
        "
        Norden
          Norge
            Oslo
          Sverige
        ",
    );
}

#[test]
fn a_reorder_lists_each_child_once() {
    let before = "
        Norge
          Vest
          Øst
        ";
    check(
        before,
        &[reorder("Norge", &["Øst", "Vest"])],
        "
        Norge
          Øst
          Vest
        ",
    );
    for children in [&["Øst"][..], &["Øst", "Vest", "Øst"], &["Øst", "Vest", "Norge"]] {
        check_refused(before, &[reorder("Norge", children)], &[InvalidValue]);
    }
}

#[test]
fn name_not_blank() {
    for name in ["", " \t", "\u{200b}\u{2800}"] {
        let rename = update("Oslo", |values| values.name = Some(name.into()));
        check_refused(NORGE, &[rename], &[NameNotBlank]);
    }
}

#[test]
fn external_id_length() {
    let set =
        |length| [update("Oslo", |values| values.external_id = Some(Some("ø".repeat(length))))];
    check_refused(NORGE, &set(0), &[ExternalIdLength]);
    check_refused(NORGE, &set(256), &[ExternalIdLength]);
    assert_eq!(validate(NORGE, &set(255)).errors, []);
}

#[test]
fn bufdir_unit_id_format() {
    let set = |id: &str| [update("Oslo", |values| values.bufdir_unit_id = Some(Some(id.into())))];
    for wrong in ["", "-1", "a b", "ø", &"1".repeat(65)] {
        check_refused(NORGE, &set(wrong), &[BufdirUnitIdFormat]);
    }
    assert_eq!(validate(NORGE, &set("A-1.b_2")).errors, []);
}

#[test]
fn sort_order_non_negative_is_only_a_warning() {
    let result = validate(NORGE, &[update("Oslo", |values| values.sort_order = Some(-1))]);
    assert_eq!(codes(&result.warnings), [SortOrderNonNegative]);
    assert_eq!(result.tree.unwrap().get(id("Oslo")).unwrap().fields.sort_order, -1);
}

#[test]
fn root_node_no_parent() {
    check_refused(NORGE, &[create("Sverige", None)], &[RootNodeNoParent]);
    check_refused("", &[create("Norge", None), create("Sverige", None)], &[RootNodeNoParent]);
}

#[test]
fn no_circular_reference() {
    check_refused(NORGE, &[move_under("Øst", "Øst")], &[NoCircularReference]);
    check_refused(NORGE, &[move_under("Øst", "Sagene")], &[NoCircularReference]);
    let swap = [move_under("Øst", "Vest"), move_under("Vest", "Øst")];
    check_refused(NORGE, &swap, &[NoCircularReference, NoCircularReference]);
}

#[test]
fn depth_limit_counts_the_lowest_descendant() {
    assert_eq!(validate(NORGE, &[move_under("Øst", "Vest")]).errors, []);
    check_refused(NORGE, &[move_under("Øst", "Bergen")], &[DepthLimit]);
    check_refused(NORGE, &[create("A", Some("Sagene")), create("B", Some("A"))], &[DepthLimit]);
}

#[test]
fn delete_requires_no_children() {
    let before = "
        Norge
          Oslo
            Grorud archived
            Sagene
        ";
    let errors = validate(before, &[delete("Oslo")]).errors;
    assert_eq!(
        (codes(&errors), errors[0].child_count()),
        (vec![DeleteRequiresNoChildren], Some(2))
    );
    check(before, &[delete("Oslo"), delete("Grorud"), delete("Sagene")], "Norge");
}

#[test]
fn a_node_with_activities_is_not_deleted() {
    let with_activities = [id("Sagene")].into();
    let context = BatchContext { with_activities, ..context(Rights::unlimited()) };
    let result = validate_batch(&tree(NORGE), &[delete("Sagene")], &context);
    assert_eq!(codes(&result.errors), [NodeHasActivities]);
}

#[test]
fn an_id_is_unique_but_can_be_handed_to_another_node() {
    let set_ids = |name, ids: Option<(&str, &str)>| {
        update(name, |values| {
            values.external_id = Some(ids.map(|ids| ids.0.into()));
            values.bufdir_unit_id = Some(ids.map(|ids| ids.1.into()));
        })
    };
    let take = set_ids("Norge", Some(("V", "1")));
    check_refused(NORGE, std::slice::from_ref(&take), &[ExternalIdTaken, BufdirUnitIdTaken]);
    check(
        "
        Norge
          Vest ext=V bufdir=1
        ",
        &[take, set_ids("Vest", None)],
        "
        Norge ext=V bufdir=1
          Vest
        ",
    );
    check_refused(NORGE, &[create("Oslo", Some("Vest"))], &[IdTaken]);
}

#[test]
fn an_expected_version_is_compared_with_the_tree_before_the_batch() {
    let delete_at = |version| Change::Delete {
        target: Target { id: id("Sagene"), expected_version: Some(version) },
    };
    check_refused(NORGE, &[delete_at(2)], &[Stale]);
    assert_eq!(validate(NORGE, &[move_under("Sagene", "Vest"), delete_at(1)]).errors, []);
}

#[test]
fn a_node_under_an_inactive_one_is_warned_of() {
    let deactivate = update("Vest", |values| values.status = Some(NodeStatus::Inactive));
    let result = validate(NORGE, &[deactivate, move_under("Oslo", "Bergen")]);
    assert_eq!((codes(&result.warnings), result.errors), (vec![ParentNotActive], vec![]));
}

#[test]
fn a_scoped_admin_changes_only_what_is_inside_her_scope() {
    let context = context(rights(&[(Role::OrgAdmin, Some("Øst"))]));
    let rename = |name| update(name, |values| values.name = Some("Ny".into()));
    for (change, expected) in [
        (rename("Øst"), None),
        (create("Moss", Some("Øst")), None),
        (move_under("Sagene", "Øst"), None),
        (delete("Sagene"), None),
        (rename("Norge"), Some(Forbidden)),
        (create("Nord", Some("Norge")), Some(Forbidden)),
        (create("Sverige", None), Some(Forbidden)),
        (move_under("Oslo", "Norge"), Some(Forbidden)),
        (move_under("Øst", "Oslo"), Some(Forbidden)),
        (delete("Øst"), Some(Forbidden)),
        (rename("Vest"), Some(NotFound)),
        (move_under("Oslo", "Vest"), Some(NotFound)),
        (move_under("Bergen", "Øst"), Some(NotFound)),
    ] {
        let result = validate_batch(&tree(NORGE), std::slice::from_ref(&change), &context);
        assert_eq!(codes(&result.errors), Vec::from_iter(expected), "{change:?}");
    }
}

#[test]
fn a_repair_corrects_paths_and_depths_but_not_a_cycle() {
    let damaged = with_row(&tree(NORGE), "Oslo", |node| (node.path, node.depth) = ("/".into(), 1));
    assert_eq!(codes(&integrity::find_problems(&damaged)), [DepthMatchesParent, PathConsistency]);
    let repairs = integrity::plan_repairs(&damaged);
    let repaired = validate_batch(&damaged, &repairs, &context(Rights::unlimited())).tree.unwrap();
    assert_eq!(integrity::find_problems(&repaired), []);

    let cycle = with_row(&tree(NORGE), "Oslo", |node| node.parent_id = Some(id("Sagene")));
    assert_eq!(
        codes(&integrity::find_problems(&cycle)),
        [NoCircularReference, NoCircularReference]
    );
    assert!(integrity::plan_repairs(&cycle).is_empty());
}

//! What each role sees and may do, on trees written as text.

use std::{collections::BTreeSet, sync::Arc};

use strum::VariantArray;

use crate::domain::{
    Grant, Node,
    Permission::{self, *},
    Rights,
    Role::{self, *},
    View,
    testing::{assert_outline, grant, id, rights, tree, with_row},
};

const NORGE: &str = "
    Norge ext=N
      Vest
        Bergen
      Øst bufdir=1
        Moss inactive
          Jeløy
        Oslo
";

fn view(grants: &[(Role, Option<&str>)]) -> View {
    View::new(tree(NORGE), rights(grants))
}

/// `None` asks about the whole organization.
fn permissions(view: &View, node: Option<&str>) -> Vec<Permission> {
    let all = Permission::VARIANTS.iter().copied();
    all.filter(|&permission| view.allows(permission, node.map(id))).collect()
}

#[test]
fn each_role_has_its_permissions_inside_its_scope() {
    let on_oslo = |role| permissions(&view(&[(role, Some("Øst"))]), Some("Oslo"));
    assert_eq!(on_oslo(OrgAdmin), Permission::VARIANTS);
    assert_eq!(
        on_oslo(Integration),
        [Read, ReadHistory, ReadActivity, RecordActivity, Report, Export]
    );
    assert_eq!(on_oslo(Coordinator), [Read, ReadActivity, RecordActivity]);
    assert_eq!(on_oslo(PeerMentor), [Read]);
}

#[test]
fn no_role_has_a_permission_outside_its_scope() {
    for &role in Role::VARIANTS {
        for node in [None, Some("Norge"), Some("Bergen")] {
            assert_eq!(
                permissions(&view(&[(role, Some("Øst"))]), node),
                [],
                "{role:?} on {node:?}"
            );
        }
    }
}

#[test]
fn an_admin_cannot_move_or_delete_the_root_of_her_scope() {
    for root in ["Øst", "Norge"] {
        let admin = view(&[(OrgAdmin, Some(root))]);
        let allows = |permission| admin.allows(permission, Some(id(root)));
        assert_eq!([Update, CreateChild, Move, Delete].map(allows), [true, true, false, false]);
    }
    assert_eq!(permissions(&view(&[(OrgAdmin, None)]), Some("Norge")), Permission::VARIANTS);
}

#[test]
fn a_scoped_caller_sees_her_subtree_and_the_way_to_it() {
    assert_outline(
        &view(&[(Integration, Some("Moss"))]),
        "
        (Norge)
          (Øst)
            Moss inactive
              Jeløy
        ",
    );
}

#[test]
fn a_breadcrumb_is_not_found_by_its_ids() {
    let view = view(&[(OrgAdmin, Some("Oslo"))]);
    assert!(view.by_external_id("N").is_none() && view.by_bufdir_unit_id("1").is_none());
    assert!(view.reporting_unit(view.get(id("Oslo")).unwrap()).is_none());
    assert_eq!(view.root().unwrap().external_id(), None);
}

#[test]
fn inactive_node_hidden_from_registry() {
    let expected = "
        (Norge)
          Øst bufdir=1
            Oslo
        ";
    for role in [Coordinator, PeerMentor] {
        let view = view(&[(role, Some("Øst"))]);
        assert_outline(&view, expected);
        assert_eq!(permissions(&view, Some("Jeløy")), []);
    }
    let in_registry = rights(&[(OrgAdmin, Some("Øst"))]).in_registry();
    assert_outline(&View::new(tree(NORGE), in_registry), expected);
    assert_outline(&view(&[(Coordinator, Some("Jeløy"))]), "");
}

#[test]
fn grants_add_up_but_each_keeps_to_its_own_scope() {
    let view = view(&[(PeerMentor, Some("Øst")), (OrgAdmin, Some("Bergen"))]);
    assert_outline(
        &view,
        "
        (Norge)
          (Vest)
            Bergen
          Øst bufdir=1
            Oslo
        ",
    );
    assert_eq!(permissions(&view, Some("Oslo")), [Read]);
    assert_outline(
        &view.restricted_to(Export),
        "
        (Norge)
          (Vest)
            Bergen
        ",
    );
}

#[test]
fn a_denial_names_only_a_node_that_the_caller_sees() {
    let view = view(&[(Coordinator, Some("Øst"))]);
    let denial = |name| format!("{:?}", view.require(Update, Some(id(name))).unwrap_err());
    assert!(denial("Oslo").contains("Oslo"));
    assert!(!denial("Moss").contains("Moss") && !denial("Bergen").contains("Bergen"));
}

/// Rows may come and go in any order, and SQL may leave a cycle or a node without its parent.
#[test]
fn a_subtree_has_each_descendant_once_however_the_tree_came_about() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut tree = tree(NORGE);
    let mut rows: Vec<_> = tree.nodes().cloned().collect();
    rows.sort_by_key(|row| row.id);
    for _ in 0..2_000 {
        let [row, parent] = [(); 2].map(|()| rng.choice(&rows).unwrap());
        let moved = || Arc::new(Node { parent_id: Some(parent.id), ..Node::clone(row) });
        let state = rng.bool().then(moved);
        tree = tree.with_states([(row.id, state.as_ref())].into_iter());

        let view = View::new(tree.clone(), rights(&[(OrgAdmin, None)]));
        for top in tree.nodes() {
            let is_below = |id: &_| tree.path_to_root(*id).iter().any(|above| above.id == top.id);
            let below: BTreeSet<_> = tree.nodes().map(|node| node.id).filter(is_below).collect();
            let mut given: Vec<_> =
                view.subtree(view.get(top.id), None).map(|node| node.id()).collect();
            given.sort();
            assert_eq!(given, Vec::from_iter(below));
        }
    }
}

#[test]
fn a_grant_with_affiliates_reaches_their_active_subtrees_and_no_further() {
    let tree = tree(
        "
        Norge
          Kor
            Alt with=Moss
            Bass with=Lag
          Tur
            Lag with=Oslo
              Gruppe
              Pause inactive
            Sovende inactive with=Øst
          Øst
            Moss inactive
            Oslo
        ",
    );
    let view = |role| {
        let grant = Grant { with_affiliates: true, ..grant("kari", role, Some("Øst")) };
        View::new(tree.clone(), Rights::from_grants([&grant]))
    };
    assert_outline(
        &view(Coordinator),
        "
        (Norge)
          (Tur)
            Lag with=Oslo
              Gruppe
          Øst
            Oslo
        ",
    );
    let admin = view(OrgAdmin);
    for node in ["Gruppe", "Alt"] {
        assert_eq!(permissions(&admin, Some(node)), [Read, ReadActivity, RecordActivity]);
    }
    for node in ["Tur", "Bass", "Pause", "Sovende"] {
        assert_eq!(permissions(&admin, Some(node)), [], "{node}");
    }
    assert_outline(&admin.restricted_to(Export), "(Norge)\n  Øst\n    Moss inactive\n    Oslo");
    assert_eq!(permissions(&view(PeerMentor), Some("Lag")), [Read]);

    // The index that was made for the first tree is not used for a changed one.
    let changed = with_row(&tree, "Lag", |node| node.fields.affiliation_id = None);
    assert!(View::new(changed, admin.rights().clone()).get(id("Tur")).is_none());
}

//! Who has not reported.

use super::*;

const TREE: &str = "
    Norge
      Vest
        Bergen
          Fana
        Voss
      Øst
        Moss
        Oslo
          Sagene
";

#[track_caller]
fn read_page(org: &Org, caller: &Client, arguments: &str) -> Value {
    let selection = format!(
        "nodesWithoutActivity({YEAR}, {arguments}) {{ totalCount nodes {{ name }} pageInfo {{ endCursor }} }}"
    );
    org.read(caller, &selection)["nodesWithoutActivity"].take()
}

#[track_caller]
fn list_silent(org: &Org, caller: &Client, arguments: &str) -> String {
    let page = read_page(org, caller, arguments);
    assert_eq!(page["totalCount"], as_list(&page["nodes"]).len());
    node_names(&page["nodes"]).join(" ")
}

#[test]
fn a_node_is_silent_until_it_or_one_below_has_an_entry_in_the_period() {
    let server = Server::start();
    let org = server.org(TREE);
    let silent = |arguments: &str| list_silent(&org, &org.operator, arguments);
    store_activities(&org, &[activity_on(&org, "1", "Voss", 1, "2025-12-31")]);
    assert_eq!(silent(""), "Norge Vest Bergen Fana Voss Øst Moss Oslo Sagene");
    store_activities(
        &org,
        &[activity_input(&org, "2", "Bergen", 1), activity_input(&org, "3", "Sagene", 0)],
    );
    assert_eq!(silent(""), "Fana Voss Moss");
    assert_eq!(silent(&format!("subtree: {:?}", org.node("Vest"))), "Fana Voss");
    assert_eq!(silent("filter: { depth: [2] }"), "Voss Moss");
    assert_eq!(
        silent(&format!("filter: {{ ids: {} }}", json!([org.node("Moss"), org.node("Oslo")]))),
        "Moss"
    );
    org.change(&[org.update("Vest", json!({ "status": "INACTIVE" }))]);
    assert_eq!(silent(""), "Moss");
}

#[test]
fn an_entry_on_an_archived_node_below_counts_also_for_a_coordinator() {
    let server = Server::start();
    let org = server.org(TREE);
    store_activities(&org, &[activity_input(&org, "1", "Sagene", 1)]);
    org.change(&[org.update("Sagene", json!({ "status": "ARCHIVED" }))]);
    let coordinator = org.grant("kari", "COORDINATOR", Some("Øst"));
    for subtree in [None, Some("Norge"), Some("Øst")] {
        let arguments = format!("subtree: {}", json!(subtree.map(|name| org.node(name))));
        assert_eq!(list_silent(&org, &coordinator, &arguments), "Moss");
    }
    let hidden =
        format!("nodesWithoutActivity({YEAR}, subtree: {:?}) {{ totalCount }}", org.node("Vest"));
    assert_eq!(read_error_code(&org, &coordinator, &hidden), "BAD_USER_INPUT");
}

#[test]
fn paging_goes_on_though_nodes_report_meanwhile() {
    let server = Server::start();
    let org = server.org(TREE);
    let first = read_page(&org, &org.operator, "first: 4");
    assert_eq!(node_names(&first["nodes"]), ["Norge", "Vest", "Bergen", "Fana"]);
    store_activities(&org, &["Fana", "Moss"].map(|node| activity_input(&org, node, node, 1)));
    let second =
        read_page(&org, &org.operator, &format!("after: {}", first["pageInfo"]["endCursor"]));
    assert_eq!(node_names(&second["nodes"]), ["Voss", "Oslo", "Sagene"]);
}

#[test]
fn the_past_tells_nothing_of_a_node_that_has_left_the_scope() {
    let server = Server::start();
    let org = server.org(TREE);
    let (east, revision) = (org.grant("east", "ORG_ADMIN", Some("Øst")), org.revision());
    org.change(&[org.move_under("Sagene", "Vest")]);
    let read = || {
        let selection = format!("nodesWithoutActivity({YEAR}) {{ nodes {{ name }} }}");
        node_names(
            &read_as_of(&org, &east, Some(revision), &selection)["nodesWithoutActivity"]["nodes"],
        )
    };
    assert_eq!(read(), ["Øst", "Moss", "Oslo"]);
    store_activities(&org, &[activity_input(&org, "1", "Sagene", 1)]);
    assert_eq!(read(), ["Øst", "Moss", "Oslo"]);
}

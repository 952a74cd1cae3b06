//! The totals in `OrgNode.activity`, and the entries in `OrgNode.activities`.

use super::*;

#[test]
fn a_subtree_is_split_by_depth_type_and_kind() {
    let server = Server::start();
    let org = example_org(&server);
    let chapter = org.update("A", json!({ "nodeType": "LOCAL_CHAPTER" }));
    org.change(&[
        chapter,
        with_fields(org.create("Idle", Some("A")), json!({ "nodeType": "GROUP" })),
    ]);
    store_activities(&org, &[set_field(activity_input(&org, "call", "B", 16), "kind", "call")]);
    let fields = format!(
        "{{ own {TOTALS} subtree {TOTALS} byDepth {{ key: depth totals {TOTALS} }}
        byNodeType {{ key: nodeType totals {TOTALS} }} byKind {{ key: kind totals {TOTALS} }} }}"
    );
    let selection = format!(
        r#"all: activity({YEAR}) {fields} calls: activity({YEAR}, kind: "call") {fields}
        earlier: activity(from: "2025-01-01", to: "2025-12-31") {fields}"#
    );
    let read = read_node(&org, "Region", &selection);
    let part = |key: Value, count| json!({ "key": key, "totals": expected_totals(count) });
    let expected = json!({
        "all": {
            "own": expected_totals(2), "subtree": expected_totals(30), "byDepth": [part(json!(1), 2), part(json!(2), 28)],
            "byNodeType": [part(json!("REGION"), 26), part(json!("LOCAL_CHAPTER"), 4)],
            "byKind": [part(json!("call"), 16), part(json!("visit"), 14)],
        },
        "calls": {
            "own": expected_totals(0), "subtree": expected_totals(16), "byDepth": [part(json!(2), 16)],
            "byNodeType": [part(json!("REGION"), 16)], "byKind": [part(json!("call"), 16)],
        },
        "earlier": { "own": expected_totals(0), "subtree": expected_totals(0), "byDepth": [], "byNodeType": [], "byKind": [] },
    });
    assert_eq!(read, expected);
}

#[test]
fn the_activity_of_every_node_takes_one_aggregate_statement() {
    let server = Server::start_with(&[("ORGTREE_LOG", "orgtree::sql=trace")]);
    let chapters: Vec<_> = (1..1422).map(|n| format!("Lag {n}")).collect();
    let org = server.org(&format!("Root\n  {}", chapters.join("\n  ")));
    store_activities(
        &org,
        &chapters.iter().map(|name| activity_input(&org, name, name, 1)).collect::<Vec<_>>(),
    );

    let before = server.log().len();
    let selection =
        format!("root {{ subtree {{ nodes {{ activity({YEAR}) {{ subtree {{ count }} }} }} }} }}");
    let read = org.read(&org.operator, &selection);
    let counts = as_list(&read["root"]["subtree"]["nodes"]).iter();
    let counts: Vec<_> = counts.map(|node| node["activity"]["subtree"]["count"].clone()).collect();
    assert_eq!(counts, [vec![1421], vec![1; 1421]].concat());
    let log = server.log().split_off(before);
    let statements: Vec<_> = log.lines().filter(|line| line.contains("activities")).collect();
    assert_eq!(statements.len(), 1, "{statements:?}");
    assert!(statements[0].contains("GROUP BY"), "{statements:?}");
}

#[test]
fn pagination_returns_each_of_a_nodes_own_activities_once_in_date_order() {
    let server = Server::start();
    let org = server.org("Root\n  A");
    store_activities(&org, &[activity_input(&org, "below", "A", 1)]);
    let mut sent = Vec::new();
    for source in ["app", "Paper"] {
        let ids = ["b", "A", "å", "10", "a:b"].into_iter().zip([3, 1, 1, 2, 1]);
        let activity_on = |(id, day)| {
            set_field(
                activity_input(&org, id, "Root", day),
                "occurredOn",
                format!("2026-03-0{day}"),
            )
        };
        let entries: Vec<_> = ids.map(activity_on).collect();
        record_activities(&org, &org.operator, source, &entries);
        sent.extend(entries.into_iter().map(|entry| set_field(entry, "source", source)));
    }
    let page = |arguments: &str| {
        let selection = format!(
            "activities({arguments}) {{
                nodes {{ source externalId nodeId kind occurredOn count participants minutes }}
                edges {{ cursor }} pageInfo {{ hasNextPage endCursor }}
            }}"
        );
        read_node(&org, "Root", &selection)["activities"].take()
    };
    let (mut paged, mut after) = (Vec::new(), Value::Null);
    for has_next_page in [true, true, true, true, false] {
        let page = page(&format!("first: 2, after: {after}"));
        assert_eq!(page["pageInfo"]["hasNextPage"], has_next_page);
        after = page["pageInfo"]["endCursor"].clone();
        assert_eq!(page["edges"][1]["cursor"], after);
        paged.extend_from_slice(as_list(&page["nodes"]));
    }
    assert_eq!(json!(paged), page("first: 100")["nodes"]);
    assert!(field_values(&json!(paged), "occurredOn").is_sorted(), "{paged:?}");
    assert!(paged.len() == 10 && sent.iter().all(|entry| paged.contains(entry)), "{paged:?}");
    assert_eq!(field_values(&page(r#"from: "2026-03-03""#)["nodes"], "externalId"), ["b"; 2]);
    assert_eq!(field_values(&page(r#"to: "2026-03-01""#)["nodes"], "count"), ["1"; 6]);

    for arguments in ["first: -1", r#"after: "nonsense""#] {
        let selection = format!("root {{ activities({arguments}) {{ nodes {{ kind }} }} }}");
        assert_eq!(
            read_error_code(&org, &org.operator, &selection),
            "BAD_USER_INPUT",
            "{arguments}"
        );
    }
}

#[test]
fn aliased_fields_stop_querying_the_database_once_the_budget_is_spent() {
    let settings =
        [("ORGTREE_LOG", "orgtree::sql=trace"), ("ORGTREE_MAX_RESPONSE_VALUES", "10000")];
    let server = Server::start_with(&settings);
    let org = server.org("Root");
    let alias = |year| {
        format!(
            r#"y{year}: activity(from: "{year}-01-01", to: "{year}-12-31") {{ own {{ count }} }}"#
        )
    };
    let aliases: String = (1500..2000).map(alias).collect();
    let query = format!(r#"{{ orgNode(id: "{}") {{ {aliases} }} }}"#, org.node("Root"));
    assert_eq!(org.operator.error_code(&query, serde_json::json!({})), "LIMIT_EXCEEDED");
    let is_aggregate = |line: &&str| line.contains("activities") && line.contains("GROUP BY");
    let aggregates = server.log().lines().filter(is_aggregate).count();
    assert_eq!(aggregates, 10, "the budget allows ten aggregates");
}

#[test]
fn a_subtree_is_split_by_month_and_its_other_splits_stay_whole() {
    let server = Server::start();
    let org = example_org(&server);
    let entry = |id, count, day| activity_on(&org, id, "B", count, day);
    let call = set_field(entry("call", 64, "2026-06-01"), "kind", "call");
    store_activities(&org, &[entry("1", 16, "2026-05-31"), entry("2", 32, "2027-01-01"), call]);
    let read = |kind, months| {
        let period = r#"from: "2026-05-15", to: "2027-12-31""#;
        let selection = format!(
            "activity({period}, kind: {kind}) {{ byKind {{ kind totals {TOTALS} }} {months} }}"
        );
        read_node(&org, "Region", &selection)["activity"].take()
    };
    let months = format!("... {{ months: byMonth {{ month totals {TOTALS} }} }}");
    let month = |month, count| json!({ "month": month, "totals": expected_totals(count) });
    let all = read("null", months.as_str());
    assert_eq!(
        all["months"],
        json!([month("2026-05-01", 16), month("2026-06-01", 14 + 64), month("2027-01-01", 32)])
    );
    assert_eq!(all["byKind"], read("null", "")["byKind"]);
    assert_eq!(read(r#""call""#, &months)["months"], json!([month("2026-06-01", 64)]));
    assert_eq!(read(r#""call\u0000""#, &months)["months"], json!([]));
}

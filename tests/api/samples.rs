//! Real trees, from public files in the folder that `ORGTREE_SAMPLES` names.

use std::{collections::BTreeMap, env, fs, path::Path};

use serde_json::{Value, json};

use crate::{
    activity::{as_list, read_report, store_activities},
    harness::*,
    import_export::{lines_and_codes, parse_summary, run_import, summary_counts},
};

const BO: &str = "O6uvpzGd5pu";
const WESTERN_AREA: &str = "at6UHUQatSo";
const ADONKIA: &str = "Rp268JB6Ne4";

fn read_sample(name: &str) -> Vec<u8> {
    let folder = env::var_os("ORGTREE_SAMPLES").expect("ORGTREE_SAMPLES is not set");
    fs::read(Path::new(&folder).join(name)).unwrap()
}

/// One create per row, in file order, in which many children come before their parents.
fn sierra_leone_creates(org: &Org) -> Vec<Value> {
    let file = read_sample("sierra-leone-health-units.csv");
    let mut reader = csv::Reader::from_reader(&*file);
    let column = |name| reader.headers().unwrap().iter().position(|header| header == name).unwrap();
    let [uid, name, path] = ["ou_uid", "ou_name", "path"].map(column);
    let create = |row: csv::StringRecord| {
        let parent = row[path].rsplit('/').nth(1).filter(|parent| !parent.is_empty());
        with_fields(
            org.create(&row[uid], parent),
            json!({ "name": row[name], "externalId": row[uid] }),
        )
    };
    reader.records().map(Result::unwrap).map(create).collect()
}

#[test]
#[ignore = "needs ORGTREE_SAMPLES"]
fn sierra_leone_loads_in_one_batch_and_bo_moves_under_western_area() {
    let server = Server::start();
    let org = server.org("");
    let size = |uid| read_node(&org, uid, "subtree { totalCount }")["subtree"]["totalCount"].take();

    assert_eq!(org.change(&sierra_leone_creates(&org))["diffCount"], 1332);
    assert_eq!(count_by_depth(&org), [1, 13, 152, 1166, 0]);
    assert_eq!([BO, WESTERN_AREA].map(size), [141, 107]);
    let selection = format!(r#"orgNode(externalId: "{ADONKIA}") {{ name ancestors {{ name }} }}"#);
    let adonkia = org.read(&org.operator, &selection)["orgNode"].take();
    assert_eq!(adonkia["name"], "Adonkia CHP");
    assert_eq!(
        node_names(&adonkia["ancestors"]),
        ["Sierra Leone", "Western Area", "Rural Western Area"]
    );
    assert_paths_follow_parents(&org);

    assert_eq!(assert_applied(&org, &org.move_under(BO, WESTERN_AREA))["diffCount"], 141);
    assert_eq!(size(WESTERN_AREA), 248);
    let rows = stored_rows(&org);
    assert_eq!(rows.len(), 1332);
    let western_area = org.node(WESTERN_AREA);
    assert_eq!(rows.iter().filter(|row| row.path.contains(&western_area)).count(), 248);
    assert_paths_follow_parents(&org);
    let check = server.db.run(&["check"]);
    assert_eq!(check.status, 0, "{check:?}");
}

fn import(org: &Org, file: &[u8], options: &str) -> CommandOutput {
    run_import(&org.server.db, file, &format!("--org {} {options}", org.slug))
}

fn count_by_depth(org: &Org) -> [Value; 5] {
    [0, 1, 2, 3, 4].map(|depth| {
        let selection = format!("orgNodes(filter: {{ depth: [{depth}] }}) {{ totalCount }}");
        org.read(&org.operator, &selection)["orgNodes"]["totalCount"].take()
    })
}

fn read_by_external_id(org: &Org, code: &str) -> Value {
    let fields = "name ancestors { name } subtree { totalCount }";
    org.read(&org.operator, &format!("orgNode(externalId: {code:?}) {{ {fields} }}"))["orgNode"]
        .take()
}

/// Waits until the server has seen a command's import.
fn wait_for_import(org: &Org, summary: &Value) {
    let query = "subscription($org: ID!) { revisionChanged(organizationId: $org) }";
    let mut revisions = org.operator.subscribe(query, json!({ "org": org.id }));
    while org.revision() != summary["revision"] {
        revisions.next_item();
    }
}

#[test]
#[ignore = "needs ORGTREE_SAMPLES"]
fn sierra_leone_imports_by_its_paths() {
    let server = Server::start();
    let org = server.org("");
    let file = read_sample("sierra-leone-health-units.csv");
    let options = "--json --column external_id=ou_uid --column name=ou_name";
    let first = parse_summary(&import(&org, &file, options), 0);
    assert_eq!(summary_counts(&first), "created 1332");
    assert_eq!(summary_counts(&parse_summary(&import(&org, &file, options), 0)), "unchanged 1332");

    wait_for_import(&org, &first);
    assert_eq!(count_by_depth(&org), [1, 13, 152, 1166, 0]);
    let size = |code| read_by_external_id(&org, code)["subtree"]["totalCount"].take();
    assert_eq!([BO, WESTERN_AREA].map(size), [141, 107]);
    let ancestors = node_names(&read_by_external_id(&org, ADONKIA)["ancestors"]);
    assert_eq!(ancestors, ["Sierra Leone", "Western Area", "Rural Western Area"]);
}

#[test]
#[ignore = "needs ORGTREE_SAMPLES"]
fn the_industry_codes_are_too_deep_under_a_root_but_one_section_imports() {
    let server = Server::start();
    let org = server.org("");
    let file = read_sample("norway-industry-codes.csv");
    let roots = parse_summary(&import(&org, &file, "--json"), 1)["errors"].take();
    assert_eq!(roots[0]["code"], "ROOT_NODE_NO_PARENT");
    assert!(roots[0]["message"].as_str().unwrap().contains("--root"), "{}", roots[0]);

    let too_deep = parse_summary(&import(&org, &file, "--json --root Alle"), 1);
    assert_eq!(field_values(&too_deep["errors"], "code"), ["DEPTH_LIMIT"; 736]);
    let printed = import(&org, &file, "--root Alle");
    let printed = printed.stdout + &printed.stderr;
    assert!(printed.contains("736") && printed.lines().count() < 40, "{printed}");
    assert_eq!(stored_rows(&org), []);

    let mut section =
        csv::WriterBuilder::new().flexible(true).delimiter(b';').from_writer(Vec::new());
    let reader = csv::ReaderBuilder::new()
        .flexible(true)
        .delimiter(b';')
        .has_headers(false)
        .from_reader(&*file);
    for row in reader.into_byte_records().map(Result::unwrap) {
        if ["code", "A", "01", "02", "03"].iter().any(|code| row[0].starts_with(code.as_bytes())) {
            section.write_byte_record(&row).unwrap();
        }
    }
    let accepted = parse_summary(&import(&org, &section.into_inner().unwrap(), "--json"), 0);
    assert_eq!(summary_counts(&accepted), "created 101");
    wait_for_import(&org, &accepted);
    assert_eq!(read_by_external_id(&org, "01.1")["name"], "Dyrking av ettårige vekster");
    let depth = |code| node_names(&read_by_external_id(&org, code)["ancestors"]).len();
    assert_eq!(["01.11", "01.110"].map(depth), [3, 4]);
}

#[test]
#[ignore = "needs ORGTREE_SAMPLES"]
fn indonesia_imports_once_its_one_orphan_row_is_removed() {
    let server = Server::start();
    let org = server.org("");
    let file = read_sample("indonesia-regions.csv");
    let options =
        "--json --no-header --column path=1 --column name=2 --path-separator . --root Indonesia";
    let refusal = parse_summary(&import(&org, &file, options), 1);
    assert_eq!(lines_and_codes(&refusal["errors"]), ["13605 NOT_FOUND"]);

    let mut lines: Vec<_> = file.split_inclusive(|byte| *byte == b'\n').collect();
    assert!(lines.remove(13_604).starts_with(b"13.02.02.1036,"));
    let accepted = parse_summary(&import(&org, &lines.concat(), options), 0);
    assert_eq!(summary_counts(&accepted), "created 91220");
    wait_for_import(&org, &accepted);
    assert_eq!(count_by_depth(&org), [1, 34, 514, 7230, 83_441]);
    let aceh = read_by_external_id(&org, "11");
    assert_eq!((&aceh["name"], &aceh["subtree"]["totalCount"]), (&json!("ACEH"), &json!(6810)));
}

#[test]
#[ignore = "needs ORGTREE_SAMPLES"]
fn the_units_of_bufdir_import_by_county() {
    let server = Server::start();
    let org = server.org("");
    let file = read_sample("bufdir-reporting-units.csv");
    let options = "--json --levels fylke,navn --column bufdir_unit_id=kode --root Norge";
    let first = parse_summary(&import(&org, &file, options), 0);
    assert_eq!(summary_counts(&first), "created 399");
    assert_eq!(field_values(&first["warnings"], "line"), ["384"]);
    assert!(
        summary_counts(&parse_summary(&import(&org, &file, options), 0)).starts_with("unchanged")
    );

    wait_for_import(&org, &first);
    assert_eq!(count_by_depth(&org), [1, 16, 382, 0, 0]);
    let rows = stored_rows(&org);
    let units = |county: &str| {
        let county = rows.iter().find(|row| row.depth == 1 && row.name == county).unwrap();
        rows.iter().filter(|row| row.parent == Some(county.id)).count()
    };
    assert_eq!(["Vestland", "Oslo"].map(units), [51, 14]);
    let with_unit_id =
        org.read(&org.operator, "orgNodes(filter: { hasBufdirUnitId: true }) { totalCount }");
    assert_eq!(with_unit_id["orgNodes"]["totalCount"], 383);
}

#[test]
#[ignore = "needs ORGTREE_SAMPLES"]
fn the_report_on_the_units_of_bufdir_equals_a_recursive_query() {
    let server = Server::start();
    let org = server.org("");
    let options = "--json --levels fylke,navn --column bufdir_unit_id=kode --root Norge";
    wait_for_import(
        &org,
        &parse_summary(&import(&org, &read_sample("bufdir-reporting-units.csv"), options), 0),
    );
    // Add nodes without a Bufdir unit id, so that the report has activities to roll up.
    let group = |row: &NodeRow| {
        with_fields(org.create(&row.id.to_string(), None), json!({ "parentId": row.id }))
    };
    org.change(&stored_rows(&org).iter().step_by(2).map(group).collect::<Vec<_>>());

    let (rows, mut rng) = (stored_rows(&org), fastrand::Rng::with_seed(5));
    let activity = |id: u32| {
        json!({
            "externalId": id.to_string(), "nodeId": rng.choice(&rows).unwrap().id,
            "kind": rng.choice(["call", "visit", "course"]),
            "occurredOn": format!("{}-{:02}-{:02}", rng.u32(2025..2028), rng.u8(1..13), rng.u8(1..29)),
            "count": rng.u8(1..5), "participants": rng.u8(..), "minutes": rng.u16(..),
        })
    };
    store_activities(&org, &(0..5000).map(activity).collect::<Vec<_>>());

    let sql = format!(
        "WITH RECURSIVE reporting (id, unit) AS (
            SELECT id, bufdir_unit_id FROM {NODES_TABLE} WHERE parent_node_id IS NULL
            UNION ALL
            SELECT node.id, COALESCE(node.bufdir_unit_id, reporting.unit)
            FROM {NODES_TABLE} node JOIN reporting ON node.parent_node_id = reporting.id
        )
        SELECT unit, COALESCE(SUM(count), 0) AS count, COALESCE(SUM(participants), 0) AS participants,
            COALESCE(SUM(minutes), 0) AS minutes
        FROM reporting LEFT JOIN activities
            ON node_id = reporting.id AND occurred_on BETWEEN '2026-01-01' AND '2026-12-31'
        GROUP BY unit"
    );
    let mut expected = BTreeMap::new();
    for row in server.db.query(&sql) {
        let sum = |field| (field, row.try_get::<i64>("", field).unwrap());
        let totals = BTreeMap::from(["count", "participants", "minutes"].map(sum));
        expected.insert(row.try_get::<Option<String>>("", "unit").unwrap(), json!(totals));
    }
    assert_eq!(expected.len(), 384);

    let report = read_report(&org, &org.operator, None, None);
    let units = as_list(&report["units"]).iter();
    let units =
        units.map(|unit| (unit["bufdirUnitId"].as_str().map(String::from), unit["totals"].clone()));
    assert_eq!(
        units.chain([(None, report["unassigned"].clone())]).collect::<BTreeMap<_, _>>(),
        expected
    );
}

#[test]
#[ignore = "needs ORGTREE_SAMPLES"]
fn auto_finds_the_tree_in_each_file() {
    let server = Server::start();
    let cases = [
        ("sierra-leone-health-units.csv", json!([1, 13, 152, 1166]), None),
        ("bufdir-reporting-units.csv", json!([1, 16, 382]), None),
        (
            "norway-industry-codes.csv",
            json!([1, 22, 87, 287, 651, 736]),
            Some(("DEPTH_LIMIT", 736)),
        ),
        ("indonesia-regions.csv", json!([1, 34, 514, 7230, 83_441]), Some(("NOT_FOUND", 1))),
    ];
    for (name, by_depth, errors) in cases {
        let output = import(&server.org(""), &read_sample(name), "--json --auto --dry-run");
        let summary = parse_summary(&output, errors.is_some().into());
        assert_eq!(summary["readings"][0]["byDepth"], by_depth, "{name}");
        let (code, count) = errors.unwrap_or_default();
        assert_eq!(field_values(&summary["errors"], "code"), vec![code; count], "{name}");
    }
}

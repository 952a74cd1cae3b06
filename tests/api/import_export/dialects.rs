//! Files with other encodings, delimiters and layouts give the same tree as a clean CSV file.

use encoding_rs::{WINDOWS_1251, WINDOWS_1252};

use super::*;

const SHAPES: [(&str, &str); 3] = [
    ("", "code,parent_code,name\nN,,Norge\n03,N,Værøy\n0301,03,Bodø Sør\n301,N,Ålesund\n"),
    ("", "path,name\nN,Norge\nN/03,Værøy\nN/03/0301,Bodø Sør\nN/301,Ålesund\n"),
    ("levels=region,lag&root=Norge", "region,lag,code\nVærøy,Bodø Sør,0301\nÅlesund,,301\n"),
];

fn encode_utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// The same rows in each encoding, CSV dialect and layout, with a label for each.
fn file_variants(csv: &str) -> Vec<(&'static str, Vec<u8>)> {
    let lines = |edit: &dyn Fn(&str) -> String| csv.lines().map(edit).collect::<String>();
    let (header, rows) = csv.split_once('\n').unwrap();
    let (semicolons, tabs) = (csv.replace(',', ";"), csv.replace(',', "\t"));
    let padding = ",".repeat(header.matches(',').count());
    let untidy = format!("\n,Våre lag 2026\n\n{}", lines(&|line| format!(",{line},,\n\n")));
    let excel = format!("sep=;\nVåre lag\n\n{semicolons}").replace('\n', "\r\n");
    vec![
        ("clean", csv.into()),
        ("byte-order mark", format!("\u{feff}{csv}").into()),
        ("Windows-1252", WINDOWS_1252.encode(&semicolons).0.into()),
        (
            "UTF-16LE",
            encode_utf16(&format!("\u{feff}{tabs}").replace('\n', "\r\n"), u16::to_le_bytes),
        ),
        ("UTF-16BE", encode_utf16(&format!("\u{feff}{csv}"), u16::to_be_bytes)),
        ("UTF-16 without a BOM", encode_utf16(csv, u16::to_le_bytes)),
        ("decomposed letters", csv.replace('Å', "A\u{30a}").into()),
        ("semicolons", semicolons.clone().into()),
        ("tabs", tabs.into()),
        ("sep= line", format!("\u{feff}sep=|\n{}", csv.replace(',', "|")).into()),
        ("CRLF", csv.replace('\n', "\r\n").into()),
        ("CR", csv.replace('\n', "\r").into()),
        ("no last line end", csv.trim_end().into()),
        ("title", format!("Våre lag\n{csv}").into()),
        ("padded title", format!("Våre lag{padding}\n{padding}\n{csv}").into()),
        ("title with commas", format!("Lag, regioner, mars 2026\n{semicolons}").into()),
        ("empty rows", lines(&|line| format!("\n{line}\n{padding}\n")).into()),
        ("empty columns", lines(&|line| format!(",{},,\n", line.replace(',', ",,"))).into()),
        ("spaces", lines(&|line| format!(" {} \n", line.replace(',', "\u{a0}, "))).into()),
        ("quoted", lines(&|line| format!("\"{}\"\n", line.replace(',', "\";\""))).into()),
        ("spaced quotes", lines(&|line| format!("\"{}\"\n", line.replace(',', "\", \""))).into()),
        ("upper case", format!("{}\n{rows}", header.to_uppercase().replace('_', " ")).into()),
        ("old Excel", WINDOWS_1252.encode(&excel).0.into()),
        ("workbook", workbooks::xlsx(&[("Ark1", csv)])),
        ("untidy workbook", workbooks::xlsx(&[("Ark1", &untidy)])),
    ]
}

#[test]
fn each_shape_in_each_file_variant_gives_the_same_tree() {
    let cases = SHAPES.iter().enumerate().flat_map(|(shape, (options, csv))| {
        file_variants(csv)
            .into_iter()
            .map(move |(variant, file)| (format!("{shape}: {variant}"), (options, file)))
    });
    let server = Server::start();
    check_each_case(cases, |(options, file)| {
        let org = server.org("");
        import(&org, options, file);
        assert_eq!(format_tree(&org), "Norge(Værøy(Bodø Sør) Ålesund)");
        assert_eq!(read_column(&org, "externalId")[2..], ["0301", "301"]);
    });
}

#[test]
fn json_is_read_with_a_byte_order_mark_and_as_utf16() {
    let json = "\u{feff}\r\n[ {\"Code\": 301, \"Navn\": \" Bodø \"} ]\r\n";
    let server = Server::start();
    for file in [json.into(), encode_utf16(json, u16::to_le_bytes)] {
        let org = org_from_file(&server, file);
        assert_eq!([format_tree(&org), read_column(&org, "externalId").concat()], ["Bodø", "301"]);
    }
}

#[test]
fn separators_and_quotes_inside_a_name_are_preserved() {
    let server = Server::start();
    let cases = [
        ("code;name\nN;Nord, Sør, Øst, Vest", "Nord, Sør, Øst, Vest"),
        ("code,name\nN,\"Nord; \"\"Sør\"\", Øst\"", "Nord; \"Sør\", Øst"),
        ("code\tname\nN\tLaget \"Håp\", Oslo", "Laget \"Håp\", Oslo"),
        ("code,name\nN,'t Hoekje", "'t Hoekje"),
    ];
    check_each_case(cases.map(|case| (case.0, case)), |(file, name)| {
        assert_eq!(format_tree(&org_from_file(&server, file)), name);
    });
}

#[test]
fn other_legacy_encodings_need_the_encoding_option() {
    let text = "path\nРоссия/Московская область\nРоссия/Новосибирская область\n";
    let file = WINDOWS_1251.encode(text).0;
    let server = Server::start();
    let org = server.org("");
    let errors = assert_import_refused(&org, "", &file)["errors"].to_string();
    assert!(errors.contains("`encoding="), "{errors}");
    import(&org, "encoding=windows-1251", &file);
    assert_eq!(format_tree(&org), "Россия(Московская область Новосибирская область)");
}

#[test]
fn the_delimiter_option_allows_an_unusual_delimiter() {
    let server = Server::start();
    let org = server.org("");
    import(&org, "delimiter=:", CLEAN_CSV.replace(',', ":"));
    assert_eq!(format_tree(&org), CLEAN_TREE);
}

//! Whatever a file holds, it is refused or becomes a valid tree.

use std::io::{Cursor, Write};

use clap::Parser;
use uuid::Uuid;
use zip::{CompressionMethod, ZipArchive, ZipWriter, write::SimpleFileOptions};

use super::{Options, ReadReport, read};
use crate::{
    domain::{self, BatchContext, OrgId, Rights, Tree, View, import, integrity},
    files::sheet::{Cell, File, Sheet},
    fuzz,
};

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    options: Options,
}

fn options(words: &str) -> Options {
    Command::parse_from(["import"].into_iter().chain(words.split_whitespace())).options
}

/// A file that is accepted must change nothing when it is imported again.
fn check(file: &[u8], options: &Options) {
    let Ok(desired) = read(file, options, (1 << 20, 1_000), &mut ReadReport::default()) else {
        return;
    };
    let import_into = |tree: &Tree| {
        let (rights, none) = (Rights::unlimited(), Default::default);
        let view = View::new(tree.clone(), rights.clone());
        let plan = import::plan(&view, &desired, OrgId(Uuid::nil()), &none(), Uuid::nil());
        let now = Default::default();
        let context = BatchContext {
            rights,
            grants: Default::default(),
            actor: None,
            now,
            taken_ids: none(),
            with_activities: none(),
        };
        domain::validate_batch(tree, &plan.changes, &context)
    };
    let Some(tree) = import_into(&Tree::default()).tree else { return };
    assert_eq!(integrity::find_problems(&tree), []);
    let again = import_into(&tree);
    assert_eq!((again.errors, again.diffs), (vec![], vec![]));
}

#[test]
fn damaged_text() {
    let utf_16: Vec<u8> = "\u{feff}code\tparent\tname\n1\t\tØst\n2\t1\tÅs\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let files: [&[u8]; 7] = [
        "Tittel\n\nkode;overordnet;navn;status;sort;metadata.a\n1;;Norge;aktiv;1;x\n2;1;\"Øst; sør\";;2;\n".as_bytes(),
        b"sep=,\r\nid,parent,name,metadata,depth\r\na,,S\xf8r,\"{\"\"a\"\":1}\",0\r\nb,a,\xc5s,,1\r\n",
        b"path,name\n/a,A\n/a/b,B\n/a/b/c,C\n",
        b"path,type\nA/B/C,gruppe\nA/B,region\nA/D,region\n",
        b"name,parent\nA,\nB,A\nC,B\n",
        br#"{"name":"A","code":1,"children":[{"name":"B","metadata":[1],"children":[{"name":"C"}]}]}"#,
        &utf_16,
    ];
    for options in [options(""), options("--root R --missing archive")] {
        fuzz::run(2_000, &files, |file| check(file, &options));
    }
}

#[test]
fn damaged_levels_and_codes() {
    let levels = options("--levels a,b,c");
    fuzz::run(1_000, &[b"a,b,c,code\nN,V,B,1\nN,V,,2\nN,,C,3\nN,V,B,4\n"], |file| {
        check(file, &levels)
    });
    let codes = options("--no-header --column path=1 --column name=2 --path-separator . --root R");
    fuzz::run(1_000, &[b"11,A\n11.01,B\n11.01.01,C\n12,D\n"], |file| check(file, &codes));
}

#[test]
fn damaged_workbooks() {
    let row = |code, parent, name| vec![Cell::Number(code), Cell::text(parent), Cell::text(name)];
    let header = vec!["code".into(), "parent".into(), "name".into()];
    let sheet =
        Sheet { name: "Nodes", header, rows: vec![row(1, "", "Norge"), row(2, "1", "Øst")] };
    let (workbook, options) = (File::xlsx(&[sheet]).unwrap().bytes, options(""));
    fuzz::run(100, &[&workbook], |file| check(file, &options));

    // Damage to the archive is caught by its checksums, so the parts are damaged inside it too.
    let mut archive = ZipArchive::new(Cursor::new(&workbook)).unwrap();
    let names = [
        "xl/worksheets/sheet1.xml",
        "xl/sharedStrings.xml",
        "xl/workbook.xml",
        "xl/styles.xml",
        "xl/_rels/workbook.xml.rels",
        "_rels/.rels",
    ];
    let parts = names.map(|name| {
        (name, std::io::read_to_string(archive.by_name(name).unwrap()).unwrap().into_bytes())
    });
    for (target, valid) in &parts {
        fuzz::run(100, &[valid], |damaged| {
            let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
            for (name, part) in &parts {
                zip.start_file(
                    *name,
                    SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
                )
                .unwrap();
                zip.write_all(if name == target { damaged } else { part }).unwrap();
            }
            check(zip.finish().unwrap().get_ref(), &options);
        });
    }
}

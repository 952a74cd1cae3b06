//! Whatever a file holds, it is refused or becomes a valid tree.

use std::io::Cursor;

use clap::Parser;
use uuid::Uuid;
use zip::ZipArchive;

use super::{Destination, Findings, Limits, Options, read};
use crate::{
    domain::{self, BatchContext, OrgId, Rights, Tree, View, import, integrity},
    fuzz,
};

#[path = "../../../tests/api/harness/workbooks.rs"]
mod workbooks;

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
    let (destination, limits) = (
        Destination { name: "R".into(), org: None },
        Limits { max_bytes: 1 << 20, max_nodes: 1_000 },
    );
    let Ok(desired) =
        read(file, options, &destination, limits, &mut Findings::new(Default::default()))
    else {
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
fn damaged_files_of_every_shape() {
    let files = [
        "a;b;c\n1;0;Norge\n10;1;Øst\n301;10;Ås\n",
        "Fylke;Nr;Lag;N\n#adm1;#code;#adm2;#n\nNord;01;Alta;1\n;02;Bodø;2\nSum Nord;;;3\nSør;03;Lista;4\n\nKilde: x\n",
        "Navn\nNorge\n  Nord\n    Alta\n  -- Sør\n",
        "Nivå,Navn\n1,Norge\n2,Nord\n3,Alta\n2,Sør\n",
        "Kode,Navn\n1100,Nord\n1110,Troms\n1111,Ås\n1200,Sør\n1210,Agder\n",
        "x;y\n01;Nord\n01.1;Troms\n01.11;Ås\n02;Sør\n",
        "a;b;n\n1;;Nord\n;11;Alta\n;12;Bodø\n2;;Sør\n",
        "dn;n\nOU=N,DC=x;N\nOU=\\C3\\98st\\, indre,OU=N,DC=x;Ø\nDC=x;x\n",
        "p;Navn\n;Norge\nNorge;Nord\nNorge > Nord;Alta\n",
        r#"{"d":{"u":[{"id":1,"name":"A","sub":[{"name":"B","sub":["C"]}],"up":{"id":0}}]},"m":[[{}]]}"#,
        r#"{"Nord":{"Troms":["Ås",["Bø"]]},"Sør":null}"#,
        r#"{"a":{"name":"A"},"b":{"name":"B","parent":"a"}}"#,
    ];
    let auto = options("--auto");
    fuzz::run(1_500, &files.map(str::as_bytes), |file| check(file, &auto));
    for (shape, file) in
        [("--prefix-lengths 2,3", 4), ("--ldap --column path=dn", 7), ("--children *", 10)]
    {
        let options = options(&format!("{shape} --root R"));
        fuzz::run(300, &[files[file].as_bytes()], |file| check(file, &options));
    }
}

#[test]
fn damaged_workbooks() {
    let rows = "code,parent,name\n1,,Norge\n2,1,Øst\n3,^,  Ås";
    let (sheets, options) = ([("Om", "Lag"), ("Nodes", rows)], options("--auto"));
    let files = [workbooks::xlsx(&sheets), workbooks::ods(&sheets), workbooks::xls(&sheets)];
    fuzz::run(300, &files.each_ref().map(Vec::as_slice), |file| check(file, &options));

    // Damage to a container is mostly caught there, so the parts are damaged inside it too.
    let records = workbooks::xls_records(&sheets);
    fuzz::run(1_000, &[&records], |records| check(&workbooks::xls_container(records), &options));
    for (file, rounds) in [(&files[0], 60), (&files[1], 300)] {
        let mut archive = ZipArchive::new(Cursor::new(file)).unwrap();
        let read_part = |index| {
            let part = archive.by_index(index).unwrap();
            (part.name().unwrap().to_string(), std::io::read_to_string(part).unwrap().into_bytes())
        };
        let count = ZipArchive::new(Cursor::new(file)).unwrap().len();
        let is_read =
            |(name, _): &(String, _)| !name.starts_with("docProps") && !name.contains("theme");
        let parts: Vec<_> = (0..count).map(read_part).filter(is_read).collect();
        for (target, valid) in &parts {
            fuzz::run(rounds, &[valid], |damaged| {
                let parts = parts.iter().map(|(name, part)| {
                    (name.as_str(), if name == target { damaged } else { part })
                });
                check(&workbooks::zip(parts), &options);
            });
        }
    }
}

//! One small file for each kind of case. In a file, `|` ends a line.

use clap::Parser;

use super::{Outcome, ReadingOptions, read_auto};

const THREE: &str = "Norge(Nord(Alta))";
const COUNTIES: &str = "Root(Nord(Alta Bodø) Sør(Mandal))";

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    options: ReadingOptions,
}

fn read(file: &str, given: &str) -> Outcome {
    let words = ["import"].into_iter().chain(given.split_whitespace());
    read_auto(&(file.replace('|', "\n") + "\n"), &Command::parse_from(words).options)
}

/// Writes paths as `Norge(Nord(Alta) Sør)`.
fn format_tree(paths: &[String]) -> String {
    let mut paths: Vec<Vec<_>> = paths.iter().map(|path| path.split(" > ").collect()).collect();
    paths.sort();
    let (mut text, mut depth) = (String::new(), 1);
    for path in paths {
        match path.len() > depth {
            true => text += "(",
            false if !text.is_empty() => text += &(")".repeat(depth - path.len()) + " "),
            false => {}
        }
        text += path[path.len() - 1];
        depth = path.len();
    }
    text + &")".repeat(depth - 1)
}

/// Each case is a file, the options that it is read with, and its tree.
#[track_caller]
fn check(given: &str, cases: &[(&str, &str, &str)]) {
    let fault = |&(file, options, tree): &(&str, &str, &str)| match read(file, given) {
        Outcome::Read(paths, used) if format_tree(&paths) == tree && used == options => None,
        Outcome::Read(paths, used) => Some(format!("{file}\n  {used}\n  {}", format_tree(&paths))),
        Outcome::Refused(readings) => Some(format!("{file}\n  refused: {readings:?}")),
    };
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

/// Each case is a file, and options that must be among the first two readings.
#[track_caller]
fn check_refused(cases: &[(&str, &str)]) {
    let fault = |&(file, options): &(&str, &str)| match read(file, "") {
        Outcome::Refused(readings) if readings.iter().take(2).any(|reading| reading == options) => {
            None
        }
        other => Some(format!("{file}\n  {other:?}")),
    };
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
#[rustfmt::skip]
fn a_column_that_points_at_other_rows_gives_their_parents() {
    check("", &[
        ("Kode;Overordnet;Navn|1;;Norge|10;1;Nord|301;10;Alta", "", THREE),
        ("a;b;c|Norge;;N1|Nord;N1;N2|Alta;N2;N3", "--column name=a --column parent_external_id=b --column external_id=c", THREE),
        ("Kode;Navn;Hører til|1;Norge;|2;Nord;1|3;Alta;2", "--column 'parent_external_id=Hører til'", THREE),
        ("Kode;Overordnet;Navn|1;-1;Norge|10;1;Nord|301;10;Alta", "--no-parent=-1", THREE),
        ("a;b;c|1;;Norge|10;1.0;Nord|301;10.0;Alta", "--column name=c --column parent_external_id=b --column external_id=a", THREE),
        ("Kode;Overordnet;Navn|1;1;Norge|10;1;Nord|301;10;Alta", "--no-parent self", THREE),
        ("Kode;Overordnet;Navn|1;Styret;Norge|10;1;Nord|301;10;Alta", "--no-parent Styret", THREE),
        ("Kode;Overordnet;Navn|1;NULL;Nord|2;;Sør|3;1;Alta|4;1;Bodø|5;2;Mandal", "--no-parent NULL --root Root", COUNTIES),
        ("Kode;Navn;Overordnet|1;Norge;|10;Nord;Norge|301;Alta;Nord", "--column parent_name=Overordnet", THREE),
        ("x;y|Nord;Norge|Alta;Nord|Sør;Norge", "--column name=x --column parent_name=y --no-parent Norge --root Norge", "Norge(Nord(Alta) Sør)"),
        ("id;code;parent;name|7;N;;Norge|8;R;7;Nord|9;A;8;Alta", "--column external_id=id", THREE),
        ("Kode;Overordnet;Overordnet kode;Navn|1;;;Norge|10;Norge;1;Nord|301;Nord;10;Alta", "--column parent_node_id=", THREE),
        ("Kode;Overordnet;Navn;Dybde|1;;Norge;1|10;1;Nord;2|301;10;Alta;3", "--column depth=", THREE),
        ("id;parent;name;Fylke|1;;Norge;Oslo|10;1;Nord;Finnmark|301;10;Alta;Finnmark", "", THREE),
        ("N1;;Norge|N2;N1;Nord|N3;N2;Alta", "--no-header --column name=3 --column parent_external_id=2 --column external_id=1", THREE),
        ("'N1','','Norge'|'N2','N1','Nord, indre'", "--no-header --column name=3 --column parent_external_id=2 --column external_id=1", "Norge(Nord, indre)"),
        (";Nr;Over;Tekst|0;N1;;Norge|1;N2;N1;Nord|2;N3;N2;Alta", "--column name=Tekst --column parent_external_id=Over --column external_id=Nr", THREE),
    ]);
}

#[test]
#[rustfmt::skip]
fn columns_that_group_each_other_are_levels() {
    check("", &[
        ("y;x|Alta;Nord|Bodø;Nord|Mandal;Sør", "--levels x,y --root Root", COUNTIES),
        ("Navn;Krins|Alta;Nord|Mandal;Sør|Bodø;Nord", "--levels Krins,Navn --root Root", COUNTIES),
        ("c;a;b|Alta;Norge;Nord|Bodø;Norge;Nord|Mandal;Norge;Sør|Lista;Norge;Sør", "--levels a,b,c", "Norge(Nord(Alta Bodø) Sør(Lista Mandal))"),
        ("Fylke;Lag|Nord;Alta|Sør;Mandal", "--levels Fylke,Lag --root Root", "Root(Nord(Alta) Sør(Mandal))"),
        ("Nivå 3;Nivå 1;Nivå 2|Alta;Norge;Nord", "--levels 'Nivå 1,Nivå 2,Nivå 3'", THREE),
        ("a;b;c|Norge;;|Norge;Nord;|Norge;Nord;Alta", "--levels a,b,c", THREE),
        ("Fylke;Lag;Leder;Medlemmer;Postnr|Nord;Alta;Kari Test;120;9510|Nord;Bodø;Ola Test;340;8006|Sør;Mandal;Per Test;551;4514", "--levels Fylke,Lag --root Root", COUNTIES),
        ("Nr;Fylke;Lag|1;Nord;Alta|2;Nord;Bodø|3;Sør;Mandal", "--levels Fylke,Lag --root Root", COUNTIES),
        ("Lagsnr;Lag;Fylkesnr;Fylke|5601;Alta;56;Nord|5602;Bodø;56;Nord|4201;Mandal;42;Sør", "--levels Fylke,Lag --level-ids Fylkesnr,Lagsnr --root Root", COUNTIES),
        ("a;b;c;d|56;Nord;5601;Alta|56;Nord;5602;Bodø|42;Sør;4201;Mandal", "--levels b,d --level-ids a,c --root Root", COUNTIES),
        ("Fylkesnr;Fylke;Lagsnr;Lag|1;Nord;1;Alta|1;Nord;2;Bodø|2;Sør;3;Mandal", "--levels Fylke,Lag --column external_id=Lagsnr --root Root", COUNTIES),
        ("a;b;c|71;Nord;Lia|8;Nord;Lia|95;Nord;Alta|12;Sør;Mandal|13;Sør;Lista", "--levels b,c --column external_id=a --root Root", "Root(Nord(Alta Lia Lia) Sør(Lista Mandal))"),
        ("Forbund;Region;Lag|Blind;Øst;Moss|Blind;Vest;Voss|Døv;Øst;Oslo|Døv;Vest;Os|Døv;Vest;Stord", "--levels Forbund,Region,Lag --root Root", "Root(Blind(Vest(Voss) Øst(Moss)) Døv(Vest(Os Stord) Øst(Oslo)))"),
        ("Lag;Gruppe|Alta;Styret|Alta;Barn|Bodø;Styret|Bodø;Barn", "--levels Lag,Gruppe --root Root", "Root(Alta(Barn Styret) Bodø(Barn Styret))"),
        ("Fylke;Kommune|Oslo;Oslo|Nord;Alta|Nord;Bodø", "--levels Fylke,Kommune --root Root", "Root(Nord(Alta Bodø) Oslo(Oslo))"),
        ("Fylke;Lag;År|Nord;Alta;2025|Nord;Alta;2026|Nord;Bodø;2026|Sør;Mandal;2026", "--levels Fylke,Lag --root Root", COUNTIES),
        ("x;y;z|Salg;Butikk;Alta|Salg;Butikk;Bodø|Salg;Nett;Web|IT;Drift;Vakt|IT;Lab;Kjemi", "--levels x,y,z --root Root", "Root(IT(Drift(Vakt) Lab(Kjemi)) Salg(Butikk(Alta Bodø) Nett(Web)))"),
        ("Region;Krets;Lag|Nord;Troms;Alta|Nord;Troms;Bodø|Nord;;Svalbard|Sør;Agder;Lista|Sør;Agder;Mandal", "--levels Region,Krets,Lag --root Root", "Root(Nord(Svalbard Troms(Alta Bodø)) Sør(Agder(Lista Mandal)))"),
        ("Region;Krets;Lag|Nord;Troms;Alta|Nord;Salten;Bodø|Sør;Agder;Mandal", "--levels Region,Krets,Lag --root Root", "Root(Nord(Salten(Bodø) Troms(Alta)) Sør(Agder(Mandal)))"),
        ("Forbund;Region;Lag|TF;Nord;Alta|TF;Nord;Bodø|TF;Sør;Mandal", "--levels Forbund,Region,Lag", "TF(Nord(Alta Bodø) Sør(Mandal))"),
        ("Fylke;Navn|Nord;Alta|Sør;Mandal", "--levels Fylke,Navn --root Root", "Root(Nord(Alta) Sør(Mandal))"),
        ("a;b;c|Norge;NULL;NULL|Norge;Nord;NULL|Norge;Nord;Alta", "--empty NULL --levels a,b,c", THREE),
        ("Fylke;Lag;Kontonr;Kommunenr;Lagsnr|Nord;Alta;1503;5601;7|Nord;Bodø;1504;1804;8|Sør;Mandal;6001;4205;9", "--levels Fylke,Lag --column external_id=Lagsnr --root Root", COUNTIES),
        ("Fylkesnr;Fylke;Lag|3;Nord;Alta|3;Nord;Bodø|4;Nord;Os|5;Sør;Mandal", "--levels Fylke,Lag --level-ids Fylkesnr, --root Root", "Root(Nord Nord(Alta Bodø Os) Sør(Mandal))"),
        ("Nord;Alta|Nord;Bodø|Sør;Mandal", "--no-header --levels 1,2 --root Root", COUNTIES),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_level_that_is_written_once_holds_for_the_rows_below() {
    check("", &[
        ("x;y|Nord;Alta|;Bodø|Sør;Mandal|;Lista", "--levels x,y --fill-down --root Root", "Root(Nord(Alta Bodø) Sør(Lista Mandal))"),
        ("Fylke;Lag|Nord;Alta|;Bodø|Sør;Mandal", "--levels Fylke,Lag --fill-down --root Root", COUNTIES),
        ("Nr;Fylke;Kode;Lag|56;Nord;5601;Alta|;;5602;Bodø|42;Sør;4201;Mandal", "--levels Fylke,Lag --level-ids Nr,Kode --fill-down --root Root", COUNTIES),
        ("Fylke;Lag|Nord;Alta|〃;Bodø|Sør;Mandal", "--empty '〃' --levels Fylke,Lag --fill-down --root Root", COUNTIES),
        ("z;x;y|;Norge;|;;Nord|Alta;;", "--levels x,y,z --fill-down", THREE),
        ("Kode;a;b|56;Nord;|5601;;Alta|5602;;Bodø|42;Sør;|4201;;Mandal", "--levels a,b --fill-down --root Root", COUNTIES),
        ("a;b;Tekst|56;;Nord|;1;Alta|;2;Bodø|42;;Sør|;3;Mandal", "--level-ids a,b --column name=Tekst --root Root", COUNTIES),
    ]);
}

#[test]
#[rustfmt::skip]
fn paths_and_codes_nest() {
    check("", &[
        ("x|Norge > Nord > Alta|Norge > Nord", "--column path=x --path-separator '>'", THREE),
        ("name;path|Norge;/Norge|Nord;/Norge/Nord|Alta;/Norge/Nord/Alta", "--column name=", THREE),
        ("name;path|Norge;/norge|Nord;/norge/nord|Alta;/norge/nord/alta", "", THREE),
        ("Navn;Plassering|Norge;|Nord;Norge|Alta;Norge/Nord|Bodø;Norge/Nord", "--column parent_path=Plassering", "Norge(Nord(Alta Bodø))"),
        ("a;b|1.;Nord|1.1;Alta|1.10;Bodø|2.;Sør|2.1;Mandal", "--column path=a --column name=b --path-separator . --root Root", COUNTIES),
        ("a;b|1-1;Nord|1-1-1;Alta|1-1-2;Bodø|1-2;Sør|1-2-1;Mandal", "--column path=a --column name=b --no-parent 1 --path-separator=- --root Root", COUNTIES),
        ("a;b|56;Nord|5601;Alta|5602;Bodø|42;Sør|4201;Mandal", "--column external_id=a --column name=b --prefix-lengths 2 --root Root", COUNTIES),
        ("Kode;Navn|5600;Nord|5601;Alta|5602;Bodø|4200;Sør|4201;Mandal", "--prefix-lengths 2 --root Root", COUNTIES),
        ("Kode;Navn|A;Norge|A1;Nord|A1B;Alta", "--prefix-lengths 1,2", THREE),
        (r#"x|"OU=Norge,DC=no"|"OU=Nord,OU=Norge,DC=no"|DC=no|"OU=Alta,OU=Nord,OU=Norge,DC=no""#, "--column path=x --ldap", THREE),
        ("Name;Path|Norge;DC=no|Nord;OU=Norge,DC=no|Alta;OU=Nord,OU=Norge,DC=no", "--column parent_path=Path --ldap", THREE),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_outline_shows_depth_by_indentation_or_a_number() {
    check("", &[
        ("Navn|Norge|\tNord|\t\tAlta", "--indent", THREE),
        ("x|Norge|  Nord|    Mo, Rana", "--column name=x --indent", "Norge(Nord(Mo, Rana))"),
        ("Navn|**Norge**|  * Nord", "--indent", "**Norge**(Nord)"),
        ("x|Norge|-- Nord|---- Alta", "--column name=x --indent", THREE),
        ("Navn|Nord|├── Alta|└── Bodø|Sør|└── Mandal", "--indent --root Root", COUNTIES),
        ("Norge|  Nord|    Alta", "--no-header --column name=1 --indent", THREE),
        ("Navn;Type|Nord;region|Alta;lokallag|Bodø;lokallag|Sør;region|Mandal;lokallag", "--column level=Type --column node_type=Type --root Root", COUNTIES),
        ("Nivå;Navn|1;Nord|2;Alta|2;Bodø|1;Sør|2;Mandal", "--column level=Nivå --root Root", COUNTIES),
    ]);
}

#[test]
#[rustfmt::skip]
fn json_is_read_wherever_its_rows_and_children_are() {
    check("", &[
        (r#"{"name":"Liste","count":1,"items":[{"id":"a","name":"Norge"},{"id":"b","name":"Nord","up":"a"},{"id":"c","name":"Alta","up":"b"}]}"#, "--rows items --column parent_external_id=up", THREE),
        (r#"{"data":{"name":"Norge","z":[{"name":"Nord","z":[{"name":"Alta"}]}]}}"#, "--rows data --children z", THREE),
        (r#"{"name":"Norge","regions":[{"name":"Nord","clubs":["Alta"]}]}"#, "--children regions --children clubs", THREE),
        (r#"[{"name":"Norge","members":[{"name":"Kari"}],"units":[{"name":"Nord","units":[{"name":"Alta"}]}]}]"#, "--children units", THREE),
        (r#"[{"f":"Nord","k":[{"n":"Alta"},{"n":"Bodø"}]},{"f":"Sør","k":[{"n":"Mandal"}]}]"#, "--children k --levels f,n --fill-down --root Root", COUNTIES),
        (r#"```json|{"name":"Norge",|  "children":[|    {"name":"Nord"}]}|```"#, "", "Norge(Nord)"),
        (r#"{"name":"Norge","z":{"items":[{"name":"Nord","z":{"items":[{"name":"Alta"}]}}]}}"#, "--children z", THREE),
        (r#"{"Nord":["Alta","Bodø"],"Sør":{"Mandal":[]}}"#, "--children '*' --root Root", COUNTIES),
        (r#"{"N1":{"name":"Norge"},"N2":{"name":"Nord","parent":"N1"},"N3":{"name":"Alta","parent":"N2"}}"#, "--rows '*' --column external_id=key", THREE),
        (r#"[{"id":"a","name":"Norge","children":[{"id":"b"}]},{"id":"b","name":"Nord","parent":{"id":"a"},"children":[{"id":"c"}]},{"id":"c","name":"Alta","parent":{"id":"b"}}]"#, "--children '' --column parent_external_id=parent.id --column parent_node_id=", THREE),
        (r#"{"features":[{"properties":{"fylke":"Nord","navn":"Alta"}},{"properties":{"fylke":"Nord","navn":"Bodø"}},{"properties":{"fylke":"Sør","navn":"Mandal"}}]}"#, "--levels properties.fylke,properties.navn --root Root", COUNTIES),
    ]);
}

#[test]
#[rustfmt::skip]
fn sums_tags_and_notes_are_no_nodes_but_a_unit_called_total_is() {
    check("", &[
        ("Fylke;Lag;N|Nord;Alta;1|Nord;Bodø;2|Nord totalt;;3|Sør;Mandal;4|Sør;Sum;4|;;7", "--skip sums --levels Fylke,Lag --root Root", COUNTIES),
        ("Fylke;Lag;N|I alt;;7|Nord;Alta;1|;Bodø;2|;Sum;3|Sør;Mandal;4", "--skip sums --levels Fylke,Lag --fill-down --root Root", COUNTIES),
        ("Fylke;Lag|#adm1+name;#adm2+name|Nord;Alta|Nord;Bodø|Sør;Mandal||Kilde: registeret", "--skip tags --skip notes --levels Fylke,Lag --root Root", COUNTIES),
        ("Fylke;Lag|Nord;Alta|Nord;Bodø|Sør;Mandal|Skrevet ut 12.03.2026;", "--skip notes --levels Fylke,Lag --root Root", COUNTIES),
        ("Kode;Overordnet;Navn|1;;Norge|2;1;Nord|3;1;Total", "", "Norge(Nord Total)"),
        ("Fylke;Lag;N|Nord;Alta;1|Nord;Total Fitness;1|Sør;Sum turlag;5", "--levels Fylke,Lag --root Root", "Root(Nord(Alta Total Fitness) Sør(Sum turlag))"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_plain_list_stays_flat() {
    check("", &[
        ("Kode;Navn|1;A|2;B|3;C|4;D|5;E|6;F|7;G|8;H|9;I|10;J|11;K|12;L", "--root Root", "Root(A B C D E F G H I J K L)"),
        ("Navn;Medlemmer;Aktiv|Alta;1;Ja|Bodø;12;Ja|Mandal;120;Nei", "--root Root", "Root(Alta Bodø Mandal)"),
        ("id;name;county_id|1;Alta;1|2;Bodø;1|3;Mandal;2", "--root Root", "Root(Alta Bodø Mandal)"),
        ("Navn|Alta|Bodø / Fauske| Mandal|Oslo - Sentrum|Voss", "--root Root", "Root(Alta Bodø / Fauske Mandal Oslo - Sentrum Voss)"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_file_that_can_be_read_in_two_ways_is_refused() {
    check_refused(&[
        ("a;b;c|Alta;Nord;Kyst|Bodø;Sør;Kyst|Voss;Nord;Fjell|Geilo;Sør;Fjell", "--levels b,a --root Root"),
        ("Kode;Navn;x;y|N1;Norge;;|N2;Nord;N1;N1|N3;Alta;N2;N1", "--column parent_external_id=x"),
        ("a;b;c;d|N1;;Norge;Kari Test|N2;N1;Nord;Ola Test", "--column name=c --column parent_external_id=b --column external_id=a"),
        ("Overordnet;Kode;Navn|;10;Nord|10;301;Alta|;302;Bodø", "--fill-down"),
        ("Kode;Overordnet;Navn|1;X;Nord|2;Y;Sør|3;1;Alta", "--no-parent X --no-parent Y --root Root"),
        ("units:|  - name: Norge|    units:|      - name: Nord", "--no-header --column name=1 --root Root"),
        ("Region;Club;Name|Nord;Alta;Kari|Nord;Bodø;Ola|Sør;Mandal;Per", "--levels Region,Club --root Root"),
        ("a;b;c|1;0;Norge|2;1;Nord|3;2;Alta|4;2;Bodø|5;1;Sør|6;2;Lista|7;2;Mandal|8;1;Vest|9;2;Os", "--column level=b --column name=c"),
        ("Navn;Areal|Alta;1|Bodø;1.5|Moss;2|Ski;2.3", "--root Root"),
        ("Navn|1 Nord|1.1 Alta|1.2 Bodø", "--root Root"),
        ("Kode;Navn|3;Oslo|301;Sentrum|11;Rogaland|1101;Sola|1103;Time", "--root Root"),
        ("a;b;c|Nord;Troms;|;Salten;Bodø|Sør;Agder;|;;Lista", "--levels a,b,c --fill-down --root Root"),
        ("Dette er et brev|Det har to linjer|Hilsen oss", "--column 'name=Dette er et brev' --root Root"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_broken_tree_is_refused_and_not_read_in_another_way() {
    check_refused(&[
        ("Kode;Navn;x;Fylke|N1;Norge;;Oslo|N2;Nord;N1;Troms|N3;Alta;N2;Troms|N4;Bodø;N2;Troms|N5;Voss;N9;Oslo", "--column parent_external_id=x"),
        ("Kode;Navn;Mor|10;Nord;|20;Sør;|11;Alta;10|21;Moss;30|22;Ski;30|23;Ås;20", "--column parent_external_id=Mor --root Root"),
        ("Navn;Under|Norge;|Oslo;Norge|Oslo;Oslo|Moss;Norge", "--column parent_name=Under"),
        ("Kode;Overordnet;Navn|1;2;Nord|2;1;Sør", ""),
        ("Kode;Overordnet;Navn|1;;Norge|2;1;Nord|2;1;Sør", ""),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_option_that_is_given_beats_a_guess() {
    let file = "Kode;Lag;Fylke;Overordnet|1;Alta;Nord;|2;Bodø;Nord;1|3;Mandal;Sør;1";
    check("", &[(file, "--column name=Lag", "Alta(Bodø Mandal)")]);
    check("--levels Fylke,Lag --root Alle", &[(file, "--levels Fylke,Lag --root Alle", "Alle(Nord(Alta Bodø) Sør(Mandal))")]);
    check("--column parent_node_id=", &[(file, "--levels Fylke,Lag --column parent_node_id= --root Root", COUNTIES)]);
    check("--column name=Fylke", &[(file, "--column name=Fylke", "Nord(Nord Sør)")]);
    let file = "a;b;c|Alta;Nord;Kari|Bodø;Nord;Ola|Mandal;Sør;Per";
    check("--column name=a", &[(file, "--levels b,a --column name=a --root Root", COUNTIES)]);
}

//! Opening what the command opens, from an ordinary thread.
#![cfg(feature = "sql")]

use std::fs;

use dlx::{Dialect, ErrorKind, Options, Overwrite, Program, Retracted, Schema, Typed, Workspace};

/// A folder with these files.
fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn symbols(program: &mut Program, goal: &str) -> Vec<String> {
    let answers = program.query(goal).unwrap();
    answers
        .typed::<(String,)>()
        .map(|it| it.unwrap().0)
        .collect()
}

#[test]
fn migrations_tables_and_includes_make_one_program() {
    let folder = folder(&[
        ("db/V2__rename.sql", "ALTER TABLE a RENAME TO b;"),
        ("db/V1__start.sql", "CREATE TABLE a (id int);"),
        (
            "db/V10__view.sql",
            "CREATE VIEW v AS\n  SELECT nope FROM b;",
        ),
        ("owner.csv", "Table;Team\nb;sales\n"),
        ("main.dl", ".include \"lib/rules.dl\""),
        ("lib/rules.dl", "team(T) :- base(R, _), owner(R, T)."),
    ]);
    let mut options = Options::default();
    options.header = Some(true);
    let inputs = ["db", "owner.csv", "main.dl"].map(|it| folder.path().join(it));
    let mut program = Program::open(inputs, &options).unwrap();
    assert_eq!(symbols(&mut program, "team(T)"), ["sales"]);
    assert_eq!(program.inputs().count(), 6);

    let warnings = program.take_warnings();
    let place = &warnings[0].labels()[0].place;
    assert!(place.file.ends_with("V10__view.sql") && !warnings[0].is_error());
    assert_eq!((place.line, place.range.unwrap().column), (2, 10));
    assert!(program.take_warnings().is_empty());
}

#[test]
fn an_error_has_each_of_its_messages() {
    let folder = folder(&[("bad.dl", "p(X) :- q(Y).\nq(1).")]);
    let inputs = ["bad.dl", "missing.sql"].map(|it| folder.path().join(it));
    let error = Program::open(inputs, &Options::default()).err().unwrap();
    let errors = error.messages().iter().filter(|it| it.is_error());
    assert_eq!((error.kind(), errors.count()), (ErrorKind::Invalid, 2));
}

#[test]
fn deep_sql_and_long_chains_of_includes_need_no_large_stack() {
    let nested = format!("{}1{}", "(".repeat(900), ")".repeat(900));
    let folder = folder(&[(
        "deep.sql",
        &format!("CREATE VIEW v AS SELECT {nested} AS c;"),
    )]);
    for nth in 0..=200 {
        let text = format!(".include \"{}.dl\"", nth + 1);
        fs::write(folder.path().join(format!("{nth}.dl")), text).unwrap();
    }
    let open = |name| Program::open([folder.path().join(name)], &Options::default());
    assert_eq!(
        symbols(&mut open("deep.sql").unwrap(), "derived(V, 1)"),
        ["v"]
    );
    assert_eq!(open("0.dl").err().unwrap().kind(), ErrorKind::Limit);
}

#[test]
fn every_dialect_is_taken_by_its_name() {
    for dialect in Dialect::all() {
        assert_eq!(dialect.name().parse::<Dialect>().unwrap(), dialect);
        let script = ("t.sql", "CREATE TABLE t (id int);");
        let schema = Schema::from_sql([script], Some(dialect.name())).unwrap();
        let mut program = Program::with_schema(&schema).unwrap();
        assert_eq!(symbols(&mut program, "sql_dialect(D)"), [dialect.name()]);
    }
}

#[test]
fn a_workspace_reads_its_files_again_and_keeps_what_was_typed() {
    let folder = folder(&[("n.dl", "n(a). n(b).")]);
    let (file, typed) = (folder.path().join("n.dl"), |text| Typed { text, line: 1 });
    let (mut workspace, _) = Workspace::open([&file], &Options::default()).unwrap();
    workspace.enter(typed("m(X) :- n(X).")).unwrap();
    assert_eq!(
        workspace.retract(typed("n(a)")).unwrap(),
        Retracted::Facts(1)
    );
    fs::write(&file, "n(a). n(c).").unwrap();
    workspace.reload().unwrap();
    assert_eq!(symbols(workspace.program(), "m(X)"), ["c"]);
}

#[test]
fn an_output_replaces_an_input_only_if_forced() {
    let folder = folder(&[("n.csv", "2\n1\n"), ("p.dl", ".output n")]);
    let inputs = ["p.dl", "n.csv"].map(|it| folder.path().join(it));
    let (mut program, requests) = Program::open_asking(&inputs, &[], &Options::default()).unwrap();
    let mut write = |overwrite| {
        let outcome = program.write_outputs(&requests, folder.path(), overwrite);
        (outcome.is_ok(), fs::read_to_string(&inputs[1]).unwrap())
    };
    assert_eq!(write(Overwrite::Refuse), (false, "2\n1\n".to_owned()));
    assert_eq!(write(Overwrite::Force), (true, "1\n2\n".to_owned()));
}

//! No name in a view is passed over. In each script of the project and of `DLX_SCHEMAS`, the mentions
//! of columns are replaced, one by one, by a word that means nothing. The facts must then have that
//! word, or the view must be opaque.

use std::ops::Range;
use std::path::{Path, PathBuf};

use dlx_syntax::{Fact, Sources, Value};
use regex::Regex;

/// Of a large script, only so many mentions in each view are tried.
const MOST_ROUNDS: usize = 40;
const LARGE_ROUNDS: usize = 8;
const LARGE_SCRIPT: usize = 20_000;

fn scripts_in(folder: &Path, found: &mut Vec<PathBuf>) {
    for path in std::fs::read_dir(folder)
        .unwrap()
        .map(|it| it.unwrap().path())
    {
        if path.is_dir() {
            scripts_in(&path, found);
        } else if path.extension().is_some_and(|it| it == "sql") {
            found.push(path);
        }
    }
}

fn ingest(text: &str) -> Vec<Fact> {
    let mut sources = Sources::default();
    let script = sources.add("script.sql", text);
    dlx_ingest::from_sql(&sources, &[script], None).facts
}

fn of<'f>(facts: &'f [Fact], predicate: &'f str) -> impl Iterator<Item = &'f [Value]> {
    let own = facts.iter().filter(move |it| it.predicate == predicate);
    own.map(|it| &it.args[..])
}

/// Each view that was read whole, with the places in its query where a column is mentioned.
fn mentions(text: &str, facts: &[Fact]) -> Vec<(Value, Vec<Range<usize>>)> {
    let query = Regex::new(r"(?ims)\A[^;]*?\bview\b[^;]*?\bas\b([^;]*?)(;|^go\b|^/|\z)").unwrap();
    let token =
        Regex::new(r#"(?s)--[^\n]*|/\*.*?\*/|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]|[\w$@]+|\S"#)
            .unwrap();
    let leads_to_value = Regex::new(
        r"(?i)^([-+*/=<>|]|where|and|or|not|on|by|when|then|else|select|having|qualify)$",
    )
    .unwrap();
    let starts = Vec::from_iter(
        [0].into_iter()
            .chain(text.match_indices('\n').map(|it| it.0 + 1)),
    );
    let opaque = Vec::from_iter(of(facts, "opaque").map(|it| &it[0]));
    let mut views = Vec::new();
    for view in of(facts, "derived")
        .map(|it| &it[0])
        .filter(|it| !opaque.contains(it))
    {
        let used = of(facts, "uses_column").filter(|it| it[0] == *view);
        let used = Vec::from_iter(used.map(|it| &it[2]));
        let Some([_, _, Value::Int(line)]) = of(facts, "defined_at").find(|it| it[0] == *view)
        else {
            continue;
        };
        let lines = of(facts, "defined_at").filter(|it| it[2] == Value::Int(*line));
        let start = starts[*line as usize - 1];
        let Some(body) = query
            .captures(&text[start..])
            .filter(|_| lines.count() == 1)
        else {
            continue;
        };
        let body = body.get(1).unwrap();
        let tokens = Vec::from_iter(token.find_iter(body.as_str()));
        let is_mention = |around: &&[regex::Match<'_>]| {
            used.contains(&&Value::from(&*around[1].as_str().to_lowercase()))
                && (leads_to_value.is_match(around[0].as_str())
                    || matches!(around[0].as_str(), "," | "(" | "."))
                && !matches!(around[2].as_str(), "(" | "." | ":" | "=" | "-")
        };
        let offset = start + body.start();
        let place =
            |around: &[regex::Match<'_>]| offset + around[1].start()..offset + around[1].end();
        views.push((
            view.clone(),
            tokens.windows(3).filter(is_mention).map(place).collect(),
        ));
    }
    views
}

/// Gives how many mentions were tried, and those that went unnoticed.
fn unnoticed(path: &Path) -> (usize, Vec<String>) {
    let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
    let views = mentions(&text, &ingest(&text));
    let rounds = if text.len() > LARGE_SCRIPT {
        LARGE_ROUNDS
    } else {
        MOST_ROUNDS
    };
    let (mut tried, mut missed) = (0, Vec::new());
    for round in 0..rounds {
        let mut chosen = Vec::from_iter(views.iter().filter_map(|(view, places)| {
            let step = places.len().div_ceil(rounds).max(1);
            Some((view, places.get(round * step)?.clone()))
        }));
        if chosen.is_empty() {
            break;
        }
        chosen.sort_by_key(|it| std::cmp::Reverse(it.1.start));
        let mut changed = text.clone();
        let word = |place: &Range<usize>| format!("nothing{}x", place.start);
        chosen
            .iter()
            .for_each(|(_, place)| changed.replace_range(place.clone(), &word(place)));
        let facts = ingest(&changed);
        let all = String::from_iter(facts.iter().map(Fact::to_string));
        for (view, place) in chosen {
            tried += 1;
            let is_whole = of(&facts, "derived").any(|it| it[0] == *view)
                && of(&facts, "opaque").all(|it| it[0] != *view);
            if is_whole && !all.contains(&word(&place)) {
                missed.push(format!(
                    "{}: `{}` at byte {} of {view}",
                    path.display(),
                    &text[place.clone()],
                    place.start
                ));
            }
        }
    }
    (tried, missed)
}

#[test]
fn every_name_in_a_view_is_resolved_or_the_view_is_opaque() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut scripts = Vec::new();
    for folder in [
        "tests/answers",
        "tests/fd-cases",
        "tests/checks",
        "examples",
    ] {
        scripts_in(&root.join(folder), &mut scripts);
    }
    if let Some(public) = std::env::var_os("DLX_SCHEMAS") {
        scripts_in(Path::new(&public), &mut scripts);
    }
    let (tried, missed): (Vec<_>, Vec<_>) = scripts.iter().map(|it| unnoticed(it)).unzip();
    let (tried, missed) = (tried.iter().sum::<usize>(), missed.concat());
    println!("{tried} mentions in {} scripts", scripts.len());
    assert!(tried > 1000, "only {tried} mentions were found");
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

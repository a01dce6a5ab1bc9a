//! Random views as rules, with unions, negation and recursion. Every FD that the prelude claims
//! is tried on the rows that the same rules derive from random base relations.

use std::collections::BTreeMap;
use std::fs;

use fastrand::Rng;

use crate::support::{Fd, claims, dlx, seeds};

const BASES: usize = 3;
const VIEWS: usize = 40;
const VALUES: usize = 3;

struct Schema {
    arities: Vec<usize>,
    fds: Vec<(usize, Fd)>,
    rules: String,
}

fn atom(relation: usize, args: &[String]) -> String {
    format!("r{relation}({})", args.join(", "))
}

/// A rule for `view` that starts from `first`.
fn rule(rng: &mut Rng, arities: &[usize], view: usize, first: usize) -> String {
    let mut variables: Vec<_> = (0..arities[first]).map(|nth| format!("V{nth}")).collect();
    let mut body = vec![atom(first, &variables)];
    for _ in 0..rng.usize(..3) {
        let other = rng.usize(..view).min(rng.usize(..view));
        let known = |rng: &mut Rng, variables: &[String]| rng.choice(variables).unwrap().clone();
        let (a, b) = (known(rng, &variables), known(rng, &variables));
        let fresh = format!("V{}", variables.len());
        body.push(match rng.usize(..9) {
            0 => format!("{a} = {}", rng.usize(..2)),
            1 => format!("{a} {} {b}", rng.choice(["=", "!="]).unwrap()),
            2 => format!(
                "not {}",
                atom(
                    other,
                    &(0..arities[other])
                        .map(|_| known(rng, &variables))
                        .collect::<Vec<_>>()
                )
            ),
            3 => {
                variables.push(fresh.clone());
                format!("{fresh} = ({a} + 2 * {b}) mod {VALUES}")
            }
            _ => {
                let mut args = vec![a];
                while args.len() < arities[other] {
                    variables.push(format!("V{}", variables.len()));
                    args.push(if rng.usize(..5) == 0 {
                        b.clone()
                    } else {
                        variables[variables.len() - 1].clone()
                    });
                    variables.pop_if(|last| !args.contains(last));
                }
                atom(other, &args)
            }
        });
    }
    // Columns mostly stay where they are, so that branches often agree.
    let column = |nth: usize| match (rng.usize(..12), variables.get(nth)) {
        (0, _) => rng.usize(..2).to_string(),
        (4.., Some(same)) => same.clone(),
        _ => rng.choice(&variables).unwrap().clone(),
    };
    format!(
        "{} :- {}.\n",
        atom(view, &(0..arities[view]).map(column).collect::<Vec<_>>()),
        body.join(", ")
    )
}

/// A recursion whose base has equal columns, and whose step moves columns about and brings in a
/// new one. Some of the base's FDs then come round only thanks to others.
fn shifting_recursion(rng: &mut Rng, arities: &[usize], view: usize) -> String {
    let names = |prefix: &str, count| -> Vec<_> {
        (0..count).map(|nth| format!("{prefix}{nth}")).collect()
    };
    let (base, old) = (atom(0, &names("VB", arities[0])), names("V", arities[view]));
    let mut pick = |options: &[String]| rng.choice(options).unwrap().clone();
    let start: Vec<_> = old
        .iter()
        .map(|_| pick(&["VB0", "VB0", "VB1"].map(String::from)))
        .collect();
    let mut next: Vec<_> = old.iter().map(|_| pick(&old)).collect();
    next[rng.usize(..old.len())] = "VB1".to_owned();
    let (start, next, old) = (atom(view, &start), atom(view, &next), atom(view, &old));
    format!("{start} :- {base}.\n{next} :- {old}, {base}.\n")
}

fn schema(rng: &mut Rng) -> Schema {
    let arities: Vec<_> = (0..BASES + VIEWS).map(|_| rng.usize(2..=4)).collect();
    let (mut fds, mut rules) = (Vec::new(), String::new());
    for (base, &arity) in arities.iter().enumerate().take(BASES) {
        for nth in 0..rng.usize(1..4) {
            let right = rng.usize(1..arity) * usize::from(nth != 2);
            let left: Vec<_> = (0..arity)
                .filter(|&at| {
                    at != right && (at == 0 || at == 1 && right == 0 || rng.usize(..4) == 0)
                })
                .collect();
            let positions: Vec<_> = left.iter().map(|at| (at + 1).to_string()).collect();
            rules += &format!(
                "edb_fd(r{base}, {{{0}}}, {1}, f{base}_{nth}[{0}]).\n",
                positions.join(","),
                right + 1
            );
            fds.push((base, Fd { left, right }));
        }
    }
    for view in BASES..BASES + VIEWS {
        if view % 4 == 0 {
            rules += &shifting_recursion(rng, &arities, view);
            continue;
        }
        let source = rng.usize(..view).min(rng.usize(..view));
        rules += &rule(rng, &arities, view, source);
        for _ in 0..rng.usize(..3) {
            let first = rng.choice([source, source, view, view, 0]).unwrap();
            rules += &rule(rng, &arities, view, first);
        }
    }
    Schema {
        arities,
        fds,
        rules,
    }
}

fn instance(rng: &mut Rng, schema: &Schema) -> String {
    let mut facts = String::new();
    for base in 0..BASES {
        let mut rows: Vec<Vec<String>> = Vec::new();
        for _ in 0..12 {
            rows.push(
                (0..schema.arities[base])
                    .map(|_| rng.usize(..VALUES).to_string())
                    .collect(),
            );
            if !schema
                .fds
                .iter()
                .all(|(relation, fd)| *relation != base || fd.holds_in(&rows))
            {
                rows.pop();
            }
        }
        facts.extend(rows.iter().map(|row| atom(base, row) + ".\n"));
    }
    facts
}

#[test]
fn no_rows_refute_a_claim() {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, mut tried) = (scratch.path(), 0);
    for seed in seeds(12) {
        let mut rng = Rng::with_seed(seed);
        let schema = schema(&mut rng);
        fs::write(folder.join("views.dl"), &schema.rules).unwrap();
        fs::write(
            folder.join("facts.dl"),
            dlx(folder, &["ingest", "--rules", "views.dl"]),
        )
        .unwrap();
        let claims = claims(folder, &["prelude.dl", "facts.dl"]);
        // With these names, a variable that is used once draws no warning.
        let outputs: String = claims
            .keys()
            .map(|view| format!(".output {view}\n"))
            .collect();
        let program = schema.rules.replace('V', "_V") + &outputs;
        for _ in 0..6 {
            let data = instance(&mut rng, &schema);
            fs::write(folder.join("run.dl"), format!("{program}{data}")).unwrap();
            let mut rows: BTreeMap<_, Vec<Vec<_>>> = BTreeMap::new();
            let output = dlx(folder, &["run", "run.dl", "--format", "dl"]);
            for (view, row) in output
                .lines()
                .filter_map(|line| line.strip_suffix(").")?.split_once('('))
            {
                rows.entry(view).or_default().push(row.split(',').collect());
            }
            for (view, rows) in rows.iter().filter(|(_, rows)| rows.len() > 1) {
                for fd in &claims[*view] {
                    assert!(
                        fd.holds_in(rows),
                        "seed {seed}: {view} breaks {fd:?} in\n{}{data}",
                        schema.rules
                    );
                    tried += 1;
                }
            }
        }
    }
    println!("{tried} claims tried");
    assert!(tried > 1000);
}

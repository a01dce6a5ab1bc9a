//! The questions and proofs, as a program gets them.
#![cfg(feature = "sql")]

use dlx::proofs::{Detail, Ground, Obstacle};
use dlx::questions::{Around, Column, EdgeKind, Node, ObjectKind, Operation, SchemaFact, Severity};
use dlx::{ErrorKind, Program, Schema, Value};

const HOTEL: &str = "\
CREATE TABLE guest (id int PRIMARY KEY, mail text NOT NULL);
CREATE TABLE stay (id int PRIMARY KEY, guest int REFERENCES guest ON DELETE CASCADE);
CREATE VIEW contact AS SELECT DISTINCT id, mail AS address FROM guest;
CREATE VIEW ids AS SELECT id FROM contact;
CREATE VIEW ( ;";

fn program(sql: &str) -> Program {
    let schema = Schema::from_sql([("hotel.sql", sql)], Some("postgres")).unwrap();
    Program::with_schema(&schema).unwrap()
}

fn column(relation: &str, name: &str) -> Column {
    Column {
        relation: relation.to_owned(),
        name: name.to_owned(),
    }
}

fn rows(program: &mut Program, goal: &str) -> Vec<Vec<Value>> {
    program.query(goal).unwrap().rows().collect()
}

#[test]
fn an_impact_is_a_tree_with_places_and_caveats() {
    let sql = HOTEL.replace("DISTINCT ", "");
    let impact = program(&sql).impact("GUEST.mail").unwrap();
    assert_eq!(impact.tree.root, Node::Column(column("guest", "mail")));
    let [branch] = &impact.tree.branches[..] else {
        panic!("{impact:?}");
    };
    assert_eq!(branch.node, Node::Column(column("contact", "address")));
    assert_eq!(impact.tree.above(branch), &impact.tree.root);
    assert_eq!(branch.place.as_ref().unwrap().to_string(), "hotel.sql:3");
    assert_eq!(impact.affected[0].kind, ObjectKind::View);
    assert_eq!(impact.broken_by_drop[0].name, "ids");
    assert_eq!(impact.caveats[0].place.as_ref().unwrap().line, 5);
}

#[test]
fn effects_keys_lineage_and_graphs_are_data() {
    let mut hotel = program(HOTEL);
    let effects = hotel.effects("guest", Operation::Delete).unwrap();
    let tables = Vec::from_iter(effects.tables.iter().map(|it| &it.name));
    assert_eq!(tables, ["guest", "stay"]);

    let keys = hotel.keys("contact").unwrap();
    assert_eq!(keys.keys, [["id"]]);
    assert_eq!(keys.fds[0].to_string(), "id → address");

    let lineage = hotel.lineage("contact").unwrap();
    assert_eq!(lineage.columns[1].base_columns, [column("guest", "mail")]);

    let around = Around {
        object: "stay",
        depth: Some(1),
    };
    let graph = hotel.graph(Some(around)).unwrap();
    let [edge] = &graph.edges[..] else {
        panic!("{graph:?}");
    };
    assert_eq!(graph.objects[edge.from].name, "guest");
    assert_eq!(
        (Some(edge.to), &edge.kind),
        (graph.centre, &EdgeKind::Cascades)
    );
    assert!(hotel.details().unwrap()["contact"].columns[1].is_not_null);
}

#[test]
fn a_diff_names_what_is_lost_and_why() {
    let mut new = program(&HOTEL.replace(" NOT NULL", ""));
    let diff = program(HOTEL).diff(&mut new).unwrap();
    assert!(diff.does_harm() && diff.removed.is_empty());
    let [of_view, of_table] = &diff.lost[..] else {
        panic!("{diff:?}");
    };
    assert_eq!(
        of_view.fact,
        SchemaFact::NotNull(column("contact", "address"))
    );
    assert_eq!(*of_view.causes, *std::slice::from_ref(&of_table.fact));
}

#[test]
fn asking_leaves_the_program_as_it_was() {
    let mut hotel = program(HOTEL);
    hotel.load("own.dl", "silenced(own, all).").unwrap();
    let goals = [
        "cover_fd(R, L, C)",
        "silenced(C, S)",
        "other_fact(F)",
        "asked_about(R, C)",
    ];
    let state = |program: &mut Program| goals.map(|goal| rows(program, goal));
    let (before, findings) = (state(&mut hotel), hotel.check(&[]).unwrap());
    assert_eq!(findings.open[0].code, "needless_distinct");
    assert_eq!(findings.worst(), Some(Severity::Note));

    assert_eq!(
        hotel.check(&["needless_distinct"]).unwrap().silenced,
        findings.open
    );
    hotel.keys("ids").unwrap();
    hotel
        .diff(&mut program(
            &HOTEL.replace("mail text", "mail text UNIQUE"),
        ))
        .unwrap();
    hotel.keys("nothing").unwrap_err();
    hotel.canceller().cancel();
    let error = hotel.impact("guest").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert_eq!(state(&mut hotel), before);
    assert_eq!(hotel.check(&[]).unwrap(), findings);
}

#[test]
fn a_question_needs_the_prelude() {
    let error = Program::new().check(&[]).unwrap_err();
    assert!(error.messages()[0].text().contains("needs the prelude"));
}

#[test]
fn a_proof_has_facts_and_rules_and_a_refusal_its_obstacle() {
    let mut program = Program::new();
    let rules = "edge(a, b).\nsink(X) :- edge(_, X), not edge(X, _).";
    program.load("sink.dl", rules).unwrap();
    let proof = program.why("sink(_)", Detail::Short).unwrap();
    let [conclusion, edge, _] = &proof.steps[..] else {
        panic!("{proof:?}");
    };
    assert_eq!(conclusion.fact.as_ref().unwrap().args, ["b".into()]);
    assert!(matches!(&conclusion.ground, Ground::Rule(rule) if rule.place.line == 2));
    assert_eq!((edge.depth, &edge.ground), (1, &Ground::Stated));

    assert!(program.why_not("sink(b)").unwrap().holds);
    let refusal = &program.why_not("sink(a)").unwrap().refusals[0];
    assert!(matches!(&refusal.obstacle, Obstacle::Literal(it) if it.contains("edge")));
}

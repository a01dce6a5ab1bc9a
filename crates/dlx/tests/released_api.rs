//! The supported API, as an embedding program uses it.

use dlx::{ErrorKind, Limits, Program, Value};

fn numbers(program: &mut Program, goal: &str) -> Vec<i64> {
    let answers = program.query(goal).unwrap();
    answers.typed::<(i64,)>().map(|it| it.unwrap().0).collect()
}

#[test]
fn a_call_that_fails_changes_nothing() {
    let mut program = Program::new();
    program.load("a.dl", "n(1).").unwrap();
    let error = program.load("b.dl", "n(2).\nm(X) :- n(Y).").unwrap_err();
    assert!(error.to_string().contains("b.dl:2:3"), "{error}");
    program.load("c.dl", "n(3). .include 'a.dl'").unwrap_err();
    program
        .add_facts("n", [vec![4.into()], vec![4.into(), 5.into()]])
        .unwrap_err();
    program.add_facts("n", [(5.0,), (f64::NAN,)]).unwrap_err();
    program.add_facts("No name", [(6,)]).unwrap_err();
    assert_eq!(numbers(&mut program, "n(X)"), [1]);
    let answers = program.query("n(X)").unwrap();
    assert_eq!(
        answers
            .typed::<(String,)>()
            .next()
            .unwrap()
            .unwrap_err()
            .kind(),
        ErrorKind::Invalid
    );
}

#[test]
fn a_registered_function_gives_a_value_or_none_or_an_error_on_any_thread() {
    let mut program = Program::new();
    program.set_threads(2.try_into().unwrap());
    let half = |args: &[Value]| match args {
        [Value::Int(int)] => Ok((int % 2 == 0).then(|| Value::Int(int / 2))),
        _ => Err("it takes an integer".to_owned()),
    };
    program.register("half", 1, half).unwrap();
    program.register("half", 1, half).unwrap_err();
    program.register("abs", 1, half).unwrap_err();
    program
        .add_facts("n", (1..=200_000).map(|it| (it,)))
        .unwrap();
    assert_eq!(
        numbers(&mut program, "n(_X), Y = half(_X)"),
        Vec::from_iter(1..=100_000)
    );
    let error = program.query("Y = half(a)").err().unwrap();
    assert!(
        error
            .to_string()
            .contains("`half` failed: it takes an integer"),
        "{error}"
    );
}

#[test]
fn an_endless_query_is_cancelled_or_reaches_a_limit_and_the_program_goes_on() {
    let mut program = Program::new();
    let (canceller, (started, has_started)) = (program.canceller(), std::sync::mpsc::channel());
    program
        .register("next", 1, move |args| {
            _ = started.send(());
            Ok(Some(
                Value::List(None, args.to_vec()).to_string().len().into(),
            ))
        })
        .unwrap();
    program
        .load("n.dl", "n(0). n(Y) :- n(X), Y = X + next(X). m(7).")
        .unwrap();
    program.set_limits(Limits {
        rounds: u64::MAX,
        ..Limits::DEFAULT
    });
    std::thread::spawn(move || has_started.recv().map(|()| canceller.cancel()));
    assert_eq!(
        program.query("n(X)").err().unwrap().kind(),
        ErrorKind::Cancelled
    );
    program.set_limits(Limits {
        rounds: 100,
        ..Limits::DEFAULT
    });
    assert_eq!(
        program.query("n(X)").err().unwrap().kind(),
        ErrorKind::Limit
    );
    assert_eq!(numbers(&mut program, "m(X)"), [7]);
}

#[test]
fn deep_terms_reach_a_limit_on_an_ordinary_stack() {
    let mut program = Program::new();
    let error = program
        .load("deep.dl", &format!("p({}).", "[".repeat(100_000)))
        .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    program.load("wrap.dl", "p([]). p([X]) :- p(X).").unwrap();
    assert_eq!(
        program.query("p(X)").err().unwrap().kind(),
        ErrorKind::Limit
    );
}

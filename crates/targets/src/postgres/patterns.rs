//! Regular expressions. PostgreSQL's own differ in syntax and in which match they prefer, so the
//! engine's automaton goes into the script, as integers for `runtime/patterns.sql` to follow.

use dlx_syntax::Value;
use regex_automata::PatternID;
use regex_automata::nfa::thompson::{NFA, State, Transition};
use regex_automata::util::interpolate;
use regex_automata::util::look::Look;
use regex_automata::util::primitives::StateID;

use super::dialect::literal;
use crate::dialect::{Argument, listed};

/// The `regex` crate's own bound.
const MOST_BYTES: usize = 10 << 20;

/// Each pattern, with the code of its automaton.
#[derive(Default)]
pub struct Patterns(Vec<(String, Vec<usize>)>);

fn constant_text<'a>(argument: &'a Argument, what: &str) -> Result<&'a str, String> {
    match &argument.constant {
        Some(Value::Symbol(text)) => Ok(text),
        _ => Err(format!(
            "for PostgreSQL, {what} must be written out as a symbol"
        )),
    }
}

impl Patterns {
    pub fn call(&mut self, name: &str, args: &[Argument]) -> Result<String, String> {
        let pattern = constant_text(&args[1], "a regular expression")?;
        let nfa = NFA::compiler()
            .configure(NFA::config().nfa_size_limit(Some(MOST_BYTES)))
            .build(pattern);
        let nfa =
            nfa.map_err(|_| format!("{} is not a regular expression", Value::from(pattern)))?;
        let number = match self.0.iter().position(|it| it.0 == pattern) {
            Some(number) => number,
            None => {
                self.0.push((pattern.to_owned(), code(&nfa)?));
                self.0.len() - 1
            }
        };
        let template = match args.get(2) {
            Some(new) => format!(", {}", template(&nfa, constant_text(new, "a replacement")?)),
            None => String::new(),
        };
        Ok(format!(
            "dlx_{name}({}, dlx_pattern({number}){template})",
            args[0].sql
        ))
    }

    /// The body of `dlx_pattern`.
    pub fn select(&self) -> String {
        let case = |(number, (_, code)): (usize, &(String, Vec<usize>))| {
            format!(
                "WHEN number = {number} THEN '{{{}}}'\n",
                listed(code, usize::to_string).replace(' ', "")
            )
        };
        format!(
            "SELECT CASE {}WHEN true THEN NULL::int[] END",
            String::from_iter(self.0.iter().enumerate().map(case))
        )
    }
}

/// Two arrays: the texts of a replacement, and the numbers of the groups that stand between them.
fn template(nfa: &NFA, new: &str) -> String {
    let (mut last, mut texts, mut groups) = (String::new(), Vec::new(), Vec::new());
    let add_group = |group, text: &mut String| {
        if group < nfa.group_info().group_len(PatternID::ZERO) {
            texts.push(std::mem::take(text));
            groups.push(group);
        }
    };
    interpolate::string(
        new,
        add_group,
        |name| nfa.group_info().to_index(PatternID::ZERO, name),
        &mut last,
    );
    texts.push(last);
    format!(
        "ARRAY[{}], '{{{}}}'",
        listed(&texts, |it| literal(it)),
        listed(&groups, usize::to_string)
    )
}

/// The first state's place, the numbers of slots and of choices, and then the states:
///
/// | State | Integers |
/// |---|---|
/// | match | 0 |
/// | byte | 1, the number of ranges, and for each its least byte, its greatest, and the next state |
/// | choice | 2, its own number, the number of next states, and those in order of preference |
/// | capture | 3, the slot, the next state |
/// | assertion | 4, its kind, the next state |
fn code(nfa: &NFA) -> Result<Vec<usize>, String> {
    let write = |places: &[usize]| {
        let place = |id: StateID| places.get(id.as_usize()).copied().unwrap_or(0);
        let ranges = |all: &[Transition]| {
            let parts = all
                .iter()
                .flat_map(|it| [it.start.into(), it.end.into(), place(it.next)]);
            [1, all.len()].into_iter().chain(parts).collect()
        };
        let (mut code, mut starts) = (
            vec![place(nfa.start_anchored()), nfa.group_info().slot_len(), 0],
            Vec::new(),
        );
        for state in nfa.states() {
            let mut choice = |all: &[StateID]| {
                code[2] += 1;
                [2, code[2], all.len()]
                    .into_iter()
                    .chain(all.iter().copied().map(place))
                    .collect()
            };
            let integers: Vec<usize> = match state {
                State::Match { .. } => vec![0],
                State::Fail => ranges(&[]),
                State::ByteRange { trans } => ranges(&[*trans]),
                State::Sparse(sparse) => ranges(&sparse.transitions),
                State::Dense(dense) => {
                    let step = |byte| {
                        dense.matches_byte(byte).map(|next| Transition {
                            start: byte,
                            end: byte,
                            next,
                        })
                    };
                    ranges(&Vec::from_iter((0..=u8::MAX).filter_map(step)))
                }
                State::Union { alternates } => choice(alternates),
                State::BinaryUnion { alt1, alt2 } => choice(&[*alt1, *alt2]),
                State::Capture { next, slot, .. } => vec![3, slot.as_usize(), place(*next)],
                State::Look { look, next } => vec![4, assertion(*look)?, place(*next)],
            };
            // SQL's arrays count from 1.
            starts.push(code.len() + 1);
            code.extend(integers);
        }
        Ok::<_, String>((code, starts))
    };
    Ok(write(&write(&[])?.1)?.0)
}

fn assertion(look: Look) -> Result<usize, String> {
    let known = [
        Look::Start,
        Look::End,
        Look::StartLF,
        Look::EndLF,
        Look::WordAscii,
        Look::WordAsciiNegate,
    ];
    let kind = known.iter().position(|&it| it == look);
    kind.ok_or(
        r"for PostgreSQL, a pattern's assertions are ^, $, \A, \z, (?-u:\b) and (?-u:\B)"
            .to_owned(),
    )
}

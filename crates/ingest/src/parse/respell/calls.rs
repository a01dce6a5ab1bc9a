//! Respellings of calls, of their windows, and of literals and types.

use sqlparser::tokenizer::Token;

use super::{Clause, Site, keywords};
use crate::parse::cursor::{Cursor, is_any};
use crate::parse::{attempt, marker};

fn closes(cursor: &Cursor<'_>) -> bool {
    *cursor.peek() == Token::RParen
}

/// A frame's EXCLUDE becomes the last item before the frame.
pub fn frame_exclusion(site: &mut Site<'_, '_>) -> Option<()> {
    let is_column =
        site.follows("BY") || !site.follows_operand() && *site.previous != Token::LParen;
    (is_any(site.caller, "OVER AS") && site.rest.at_any("ROWS RANGE GROUPS") && !is_column)
        .then_some(())?;
    let frame = site.rest.take_until(|it| closes(it) || it.at("EXCLUDE"));
    site.rest.eat("EXCLUDE").then_some(())?;
    if !site.rest.eat("NO OTHERS") {
        let kinds = [
            ("CURRENT ROW", "current_row"),
            ("GROUP", "group"),
            ("TIES", "ties"),
        ];
        let (_, kind) = kinds.into_iter().find(|it| site.rest.eat(it.0))?;
        let has_items = site.clause == Clause::Arrangement;
        site.out.words(if has_items { "," } else { "PARTITION BY" });
        site.out
            .name(marker::EXCLUDE)
            .words("(")
            .string(kind)
            .words(")");
    }
    site.write(frame, Clause::None);
    Some(())
}

pub fn special_calls(site: &mut Site<'_, '_>) -> Option<()> {
    let mut rest = site.rest;
    if rest.eat("NEXT VALUE FOR") || rest.eat("PREVIOUS VALUE FOR") {
        let sequence = rest.path().ok()?.join(".");
        site.out.words(if site.rest.at("NEXT") {
            "nextval ("
        } else {
            "lastval ("
        });
        site.out.string(&sequence).words(")");
    } else if site.is_call("NTH_VALUE") {
        let arguments = rest.take(1).at("NTH_VALUE").then(|| rest.group().ok())??;
        match () {
            () if rest.eat("FROM FIRST") => site.out.words("nth_value ("),
            // No function of that name is known, so nothing is claimed of it.
            () if rest.eat("FROM LAST") => site.out.name("nth_value from last").words("("),
            () => return None,
        };
        rest.at_any("OVER IGNORE RESPECT").then_some(())?;
        site.write(arguments, Clause::None).words(")");
    } else {
        return None;
    }
    site.rest = rest;
    Some(())
}

/// A type that sqlparser cannot read becomes a name, which no known type has.
pub fn unknown_type(site: &mut Site<'_, '_>) -> Option<()> {
    let start = site.rest;
    if site.follows("AS") && is_any(site.caller, "CAST TRY_CAST SAFE_CAST") {
        site.rest
            .take_until(|it| closes(it) || it.at_any("FORMAT DEFAULT"));
    } else if *site.previous == Token::DoubleColon {
        site.rest.path().ok()?;
        let has_parameters = site.rest.group().is_ok();
        (site.rest.eat("WITH LOCAL TIME ZONE") || has_parameters).then_some(())?;
    }
    let written = start.up_to(&site.rest);
    (written.tokens.len() > 1).then_some(())?;
    match attempt(written, |it| it.parse_data_type()) {
        Ok(_) => site.out.copy(written),
        Err(_) => site.out.name(&written.text()),
    };
    Some(())
}

/// The words and labels among the arguments of the XML functions become strings.
pub fn xml_labels(site: &mut Site<'_, '_>) -> Option<()> {
    let (rest, is_first) = (site.rest, *site.previous == Token::LParen);
    let is_in = |names| is_any(site.caller, names);
    match () {
        () if is_first && is_in("xmlelement xmlpi") && matches!(rest.peek(), Token::Word(_)) => {
            site.put_as_string(1 + usize::from(rest.at("NAME")))
        }
        () if is_first && is_in("xmlserialize") && rest.at_any("DOCUMENT CONTENT") => {
            site.put_as_string(1);
            site.put(0, ",")
        }
        () if rest.at("AS") && is_in("xmlattributes xmlforest xmlcolattval xmlserialize") => {
            let label = { rest }.take_until(|it| closes(it) || *it.peek() == Token::Comma);
            site.out.words(",");
            site.put_as_string(label.tokens.len())
        }
        () => None,
    }
}

/// Where `any(x)` is an aggregate, it is a quantifier only of LIKE or of a subquery.
pub fn any_as_function(site: &mut Site<'_, '_>) -> Option<()> {
    let is_quantifier = || site.follows("LIKE ILIKE") || site.rest.after(1).at_query();
    (site.is_call("ANY SOME") && !is_quantifier()).then_some(())?;
    site.put_token(1, keywords::plain(site.rest.peek()))
}

/// sqlparser takes `E'…'` only from PostgreSQL. The token has the escapes' values already.
pub fn escape_string(site: &mut Site<'_, '_>) -> Option<()> {
    let Token::EscapedStringLiteral(text) = site.rest.peek() else {
        return None;
    };
    site.put_token(1, Token::SingleQuotedString(text.clone()))
}

//! What may be missing from an answer, because part of the schema was not understood.

use dlx_syntax::Value;

use super::analysis::Analysis;
use super::objects::Objects;
use super::values::words;
use crate::error::Error;
use crate::place::Place;

/// A part of the schema that may hide more than an answer shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Caveat {
    /// The object that is opaque, as dynamic SQL is; or `None` for a statement that was not read.
    pub object: Option<String>,
    /// What could not be understood.
    pub reason: String,
    /// Where the object or the statement stands.
    pub place: Option<Place>,
}

/// The statements that were not read.
pub fn unread(analysis: &mut Analysis<'_>) -> Result<Vec<Caveat>, Error> {
    let caveat = |[file, line, reason]: [Value; 3]| Caveat {
        object: None,
        reason: words(&reason),
        place: Place::of(&Value::list([file, line])),
    };
    Ok(analysis.rows("unparsed")?.into_iter().map(caveat).collect())
}

/// The objects of a predicate like `opaque` that pass a test, and all statements that were not read.
pub fn caveats(
    analysis: &mut Analysis<'_>,
    objects: &Objects,
    predicate: &str,
    matters: impl Fn(&Value) -> bool,
) -> Result<Vec<Caveat>, Error> {
    let opaque = analysis.rows(predicate)?.into_iter();
    let opaque = opaque.filter(|[object, _]| matters(object));
    let opaque = opaque.map(|[object, reason]| Caveat {
        object: Some(words(&object)),
        reason: words(&reason),
        place: objects.place(&object).cloned(),
    });
    Ok(opaque.chain(unread(analysis)?).collect())
}

//! What each of two versions of a schema lacks of the other.

use std::collections::BTreeMap;
use std::sync::Arc;

use dlx_syntax::Value;

use super::analysis::Analysis;
use super::caveats::{Caveat, unread};
use super::objects::Objects;
use super::schema_fact::SchemaFact;
use super::values::{column, items, owner, words};
use crate::error::Error;
use crate::place::Place;
use crate::program::Program;

/// What a new version of a schema adds, removes and breaks. Objects and columns are matched by name.
/// Each list is in order of object.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diff {
    /// The objects, columns, types and dependencies that only the old version has.
    pub removed: Vec<Difference>,
    /// Those that only the new one has.
    pub added: Vec<Difference>,
    /// The keys, FDs, NOT NULLs and foreign keys that can only now be proved.
    pub gained: Vec<Difference>,
    /// Those that held, and can no longer be proved.
    pub lost: Vec<Difference>,
    /// The references that worked, and no longer do.
    pub broken: Vec<BrokenReference>,
    /// The statements of the new version that were not read.
    pub caveats: Vec<Caveat>,
}

/// Something that only one version has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// What. The FDs with one left side are one fact.
    pub fact: SchemaFact,
    /// Where it is defined; for a guarantee, where its object stands in the new version.
    pub place: Option<Place>,
    /// For a guarantee that a view has lost, those that the tables beneath it have lost.
    pub causes: Arc<[SchemaFact]>,
}

/// A reference that the new version breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BrokenReference {
    /// The object that refers.
    pub object: String,
    /// What is wrong.
    pub reason: String,
    /// Where it refers, or else where it was defined.
    pub place: Option<Place>,
}

impl Diff {
    /// Whether a guarantee is lost or a reference breaks.
    pub fn does_harm(&self) -> bool {
        !self.lost.is_empty() || !self.broken.is_empty()
    }
}

impl Program {
    /// Compares this version of a schema with a new one. To try a migration, open that with the old
    /// inputs and the migration after them.
    pub fn diff(&mut self, new: &mut Program) -> Result<Diff, Error> {
        let (old, new) = (&mut Analysis::of(self)?, &mut Analysis::of(new)?);
        let (old_objects, new_objects) = (Objects::of(old)?, Objects::of(new)?);
        let old_facts = old.rows::<1>("schema_fact")?;
        old.tell("other_fact", new.rows::<1>("schema_fact")?)?;
        new.tell("other_fact", old_facts)?;
        for version in [&mut *old, &mut *new] {
            let doubts = version.rows::<2>("in_doubt")?;
            version.tell("asked_about", doubts)?;
        }

        let [removed, mut lost] = lacked(new, &old_objects, &new_objects)?;
        let [added, gained] = lacked(old, &new_objects, &new_objects)?;
        let mut causes = BTreeMap::<_, Vec<_>>::new();
        for [view, fact] in new.rows("lacked_upstream")? {
            causes
                .entry(words(&view))
                .or_default()
                .push(SchemaFact::of(&fact));
        }
        for own in lost.chunk_by_mut(|a, b| a.fact.object() == b.fact.object()) {
            let shared = Arc::from(causes.remove(own[0].fact.object()).unwrap_or_default());
            own.iter_mut()
                .for_each(|it| it.causes = Arc::clone(&shared));
        }
        let broken = |[object, place, reason]: [Value; 3]| BrokenReference {
            object: words(&object),
            reason: words(&reason),
            place: Place::of(&place).or_else(|| old_objects.place(&object).cloned()),
        };
        Ok(Diff {
            removed,
            added,
            gained,
            lost,
            broken: Vec::from_iter(new.rows("newly_broken")?.into_iter().map(broken)),
            caveats: unread(new)?,
        })
    }
}

/// The structure and the guarantees that a version lacks. Structure is shown where it is
/// `defined`, and guarantees where they stand in the `latest` version.
fn lacked(
    version: &mut Analysis<'_>,
    defined: &Objects,
    latest: &Objects,
) -> Result<[Vec<Difference>; 2], Error> {
    let mut facts: Vec<(Value, bool)> = Vec::new();
    for [fact, class] in version.rows("lacked_fact")? {
        match (facts.last_mut(), &fact) {
            (Some((Value::List(Some(before), fd), _)), Value::List(Some(kind), parts))
                if before == "fd" && kind == "fd" && parts.len() == 3 && fd[..2] == parts[..2] =>
            {
                fd.push(parts[2].clone());
            }
            _ => facts.push((fact, class == "guarantee".into())),
        }
    }
    facts.sort_by_cached_key(|(fact, _)| (owner(fact).clone(), defined.kind(fact) != "key"));
    let mut classes = [Vec::new(), Vec::new()];
    for (fact, is_guarantee) in facts {
        let node = match (defined.kind(&fact), &items(&fact)[..]) {
            ("column" | "type" | "not_null", [relation, name, ..]) => column(relation, name),
            _ => owner(&fact).clone(),
        };
        let objects = if is_guarantee { latest } else { defined };
        classes[usize::from(is_guarantee)].push(Difference {
            fact: SchemaFact::of(&fact),
            place: objects.place(&node).cloned(),
            causes: Arc::default(),
        });
    }
    Ok(classes)
}

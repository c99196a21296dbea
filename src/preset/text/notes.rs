//! The notes of a step as TOML. A key with a list has a value for each note, and a key with one value is for them all.

use std::collections::BTreeSet;

use super::values::{Node, TomlSource, value_to_toml};
use crate::files::Error;
use crate::kit::{PARTS, ParamIndex, Patch, catalog};
use crate::params::Controls;
use crate::sequencer::{Condition, MAX_NOTES, Note, Step, StepValues};

const MAX_PASSES: u8 = 64;
/// The value in a lane or among locks that leaves the part's own in force.
pub const GAP: &str = "-";

pub fn note_keys() -> impl Iterator<Item = &'static str> {
    StepValues::LIST.iter().map(|control| control.key).chain(["condition", "locks"])
}

/// The part whose track is being read, and the patch that says which keys it has.
#[derive(Clone, Copy)]
pub struct TrackOwner<'a> {
    pub part: usize,
    pub patch: &'a Patch,
}

impl TomlSource<'_> {
    /// Reads a table, or a list of them, as changes to the `base` notes, of which there is at least one.
    pub(super) fn read_step(
        &self,
        name: &str,
        node: &Node,
        base: &[Note],
        owner: TrackOwner,
    ) -> Result<Step, Error> {
        let (tables, base) = match node.get_ref().as_array() {
            Some(_) => (self.list(name, node, 1..=MAX_NOTES)?, &base[..1]),
            None => (std::slice::from_ref(node), base),
        };
        let mut step = Step::new();
        for table in tables {
            self.read_fields(name, table, &[], &mut [], &Vec::from_iter(note_keys()))?;
            step.extend(self.read_notes(name, table, base, owner)?);
        }
        if step.len() > MAX_NOTES {
            return Err(self.error(node, format_args!("a step may have {MAX_NOTES} notes")));
        }
        Ok(step)
    }

    /// Reads the keys of a table that are about notes, and passes over the others.
    pub(super) fn read_notes(
        &self,
        name: &str,
        node: &Node,
        base: &[Note],
        owner: TrackOwner,
    ) -> Result<Step, Error> {
        let mut fields = self.table(name, node)?;
        fields.retain(|(key, _)| note_keys().any(|own| own == key));
        let locks = fields.iter().position(|(key, _)| key == "locks").map(|index| fields.remove(index).1);
        let locks = locks.map(|locks| self.table("locks", locks)).transpose()?.unwrap_or_default();
        let count = self.note_count(fields.iter().chain(&locks))?.unwrap_or(base.len());
        let read_note = |index: usize| {
            let mut note = base.get(index).unwrap_or(&base[0]).clone();
            for (key, node) in &fields {
                self.read_value(key, item(node, index), &mut note)?;
            }
            for (key, node) in &locks {
                let param = self.lockable_param(key, node, owner, "lock")?;
                match self.value_or_gap(param, item(node, index), owner)? {
                    Some(value) => note.lock(param, value).map_err(|error| self.error(node, error))?,
                    None => note.unlock(|own| own == param),
                }
            }
            Ok(note)
        };
        (0..count).map(read_note).collect()
    }

    /// Returns the length of the lists among some fields, if there are any.
    fn note_count<'a>(
        &self,
        fields: impl Iterator<Item = &'a (String, &'a Node<'a>)>,
    ) -> Result<Option<usize>, Error> {
        let mut first = None;
        for (key, node) in fields.filter(|(_, node)| node.get_ref().is_array()) {
            let count = self.list(key, node, 1..=MAX_NOTES)?.len();
            let (first_key, first_count) = *first.get_or_insert((key, count));
            if count != first_count {
                let cause = format_args!(
                    "`{key}` has {count} values and `{first_key}` has {first_count}; each list needs one for every note"
                );
                return Err(self.error(node, cause));
            }
        }
        Ok(first.map(|(_, count)| count))
    }

    fn read_value(&self, key: &str, node: &Node, note: &mut Note) -> Result<(), Error> {
        if let Some(index) = StepValues::LIST.iter().position(|control| control.key == key) {
            note.values.set(index, self.value(key, &StepValues::LIST[index], node)?);
            return Ok(());
        }
        let cause = format_args!(
            "a condition is \"always\", \"first\", \"fill\" or \"A:B\" with A up to B up to {MAX_PASSES}, and may start with \"not\""
        );
        note.condition =
            node.get_ref().as_str().and_then(parse_condition).ok_or_else(|| self.error(node, cause))?;
        Ok(())
    }

    /// Finds the parameter of a lane or a lock. `what` says which of the two it is for.
    pub(super) fn lockable_param(
        &self,
        key: &str,
        node: &Node,
        owner: TrackOwner,
        what: &str,
    ) -> Result<ParamIndex, Error> {
        let id = PARTS[owner.part].section().id_of(key);
        let param = owner.patch.find(&id).map_err(|error| self.error(node, error))?;
        if catalog().locking_part(param) != Some(owner.part) {
            return Err(self
                .error(node, format_args!("`{id}` acts on more than one hit, so it cannot have a {what}")));
        }
        Ok(param)
    }

    pub(super) fn value_or_gap(
        &self,
        param: ParamIndex,
        node: &Node,
        owner: TrackOwner,
    ) -> Result<Option<f32>, Error> {
        match node.get_ref().as_str() {
            Some(GAP | ".") => Ok(None),
            _ => self.value(&owner.patch.id_of(param), catalog().control(param), node).map(Some),
        }
    }
}

/// Returns a note's value: its item of a list, or else the one value.
fn item<'a, 'b>(node: &'a Node<'b>, index: usize) -> &'a Node<'b> {
    node.get_ref().as_array().map_or(node, |list| &list[index])
}

fn parse_condition(text: &str) -> Option<Condition> {
    let text = text.trim().to_lowercase();
    let (holds, rest) = text
        .strip_prefix("not")
        .or_else(|| text.strip_prefix('!'))
        .map_or((true, &*text), |rest| (false, rest.trim()));
    match rest {
        "always" => holds.then_some(Condition::Always),
        "first" => Some(Condition::First { holds }),
        "fill" => Some(Condition::Fill { holds }),
        _ => {
            let (a, b) = rest.split_once(':').or_else(|| rest.split_once("of"))?;
            let (a, b) = (a.trim().parse().ok()?, b.trim().parse().ok()?);
            (1 <= a && a <= b && b <= MAX_PASSES).then_some(Condition::Pass { a, b, holds })
        }
    }
}

pub fn condition_text(condition: Condition) -> String {
    let (holds, text) = match condition {
        Condition::Always => (true, "always".to_owned()),
        Condition::Pass { a, b, holds } => (holds, format!("{a}:{b}")),
        Condition::First { holds } => (holds, "first".to_owned()),
        Condition::Fill { holds } => (holds, "fill".to_owned()),
    };
    format!("{}{text}", if holds { "" } else { "not " })
}

/// Returns the key of a lane or a lock. That of a family which the part only keeps has the family's name in it.
pub fn locked_key(param: ParamIndex, patch: &Patch) -> String {
    match patch.id_of(param).split_once('.') {
        Some((_, kept)) if !patch.plays(param) => format!("\"{kept}\""),
        _ => catalog().control(param).key.to_owned(),
    }
}

pub fn value_or_gap_to_toml(param: ParamIndex, value: Option<f32>) -> String {
    value.map_or(format!("\"{GAP}\""), |value| value_to_toml(catalog().control(param), value))
}

/// Returns "key = value" for each key in which some notes differ from a base, which has no locks.
pub fn differences(notes: &[Note], base: &Note, patch: &Patch) -> Vec<String> {
    let are_identical = notes.len() > 1 && notes.iter().all(|note| *note == notes[0]);
    let field = |key: &str, text_of: &dyn Fn(&Note) -> String| {
        let texts = Vec::from_iter(notes.iter().map(text_of));
        // Identical notes need one list all the same, to say how many there are.
        if texts.iter().any(|text| *text != texts[0])
            || (are_identical && key == StepValues::velocity.control().key)
        {
            Some(format!("{key} = [{}]", texts.join(", ")))
        } else {
            texts.first().filter(|&text| *text != text_of(base)).map(|text| format!("{key} = {text}"))
        }
    };
    let values = StepValues::LIST.iter().enumerate();
    let values = values.map(|(index, control)| {
        field(control.key, &|note| value_to_toml(control, note.values.values()[index]))
    });
    let condition = field("condition", &|note| format!("\"{}\"", condition_text(note.condition)));
    let locked = BTreeSet::from_iter(notes.iter().flat_map(Note::locks).map(|lock| lock.param));
    let locks = locked.into_iter().map(|param| {
        field(&format!("locks.{}", locked_key(param, patch)), &|note| {
            value_or_gap_to_toml(param, note.lock_on(param))
        })
    });
    values.chain([condition]).chain(locks).flatten().collect()
}

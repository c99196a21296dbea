//! Patterns and the chain as TOML. `docs/sequencer.md` describes the text.

use std::fmt::Write;

use toml::de::DeValue;

use super::notes::{TrackOwner, differences, locked_key, note_keys, value_or_gap_to_toml};
use super::values::{Node, TomlSource, value_to_toml};
use crate::files::Error;
use crate::kit::{PARTS, Patch, catalog, find_part};
use crate::params::{Control, Controls, FromValue};
use crate::sequencer::{
    ChainLink, Lane, MAX_LANES, MAX_LINK_BARS, MAX_LINKS, MAX_PATTERNS, MAX_STEPS, Note, Order, Song, Step,
    Track, TrackValues, euclid,
};

/// The velocities of `X` and `o`.
const ACCENT: u8 = 127;
const GHOST: u8 = 45;

const PATTERN: Control = Control::whole("Pattern", [1, MAX_PATTERNS as u32], 1).key("pattern");
const BARS: Control = Control::whole("Bars", [1, MAX_LINK_BARS], 1).key("bars");
const ORDER: Control = Control::choice("Order", Order::NAMES, 0).key("order");
const EUCLID: [Control; 3] = [
    Control::whole("Hits", [0, MAX_STEPS as u32], 4).key("hits"),
    Control::whole("Length", [1, MAX_STEPS as u32], 16).key("length"),
    Control::whole("Rotate", [0, MAX_STEPS as u32], 0).key("rotate"),
];

impl TomlSource<'_> {
    pub(super) fn read_chain(&self, node: &Node) -> Result<Vec<ChainLink>, Error> {
        let link = |node: &Node| {
            let mut values = [PATTERN.default, BARS.default];
            match node.get_ref() {
                DeValue::Table(_) => self.read_fields("chain", node, &[PATTERN, BARS], &mut values, &[])?,
                _ => values[0] = self.value("chain", &PATTERN, node)?,
            }
            Ok(ChainLink { pattern: values[0] as usize - 1, bars: values[1] as u32 })
        };
        self.list("chain", node, 0..=MAX_LINKS)?.iter().map(link).collect()
    }

    pub(super) fn read_patterns(&self, node: &Node, song: &mut Song, patch: &Patch) -> Result<(), Error> {
        for (number, tracks) in self.table("pattern", node)? {
            let pattern =
                PATTERN.parse(&number).map_err(|error| self.error(tracks, Error::new(error).at("pattern")))?
                    as usize
                    - 1;
            for (id, node) in self.table(&format!("pattern.{number}"), tracks)? {
                let part = find_part(&id).map_err(|error| self.error(node, error))?;
                song.patterns[pattern].tracks[part] = self.read_track(node, TrackOwner { part, patch })?;
            }
        }
        Ok(())
    }

    fn read_track(&self, node: &Node, owner: TrackOwner) -> Result<Track, Error> {
        let id = PARTS[owner.part].id;
        let mut track = Track::default();
        let other_keys = Vec::from_iter(note_keys().chain(["steps", "euclid", "step", "lanes"]));
        let mut values = track.values.values();
        self.read_fields(id, node, TrackValues::LIST, &mut values, &other_keys)?;
        track.values = TrackValues::read(values);
        let usual = self.read_notes(id, node, &[track.usual], owner)?;
        track.usual = usual[0].clone();
        track.usual.unlock(|_| true);

        let fields = self.table(id, node)?;
        let field = |key: &str| fields.iter().find(|(name, _)| name == key).map(|(_, node)| *node);
        match (field("steps"), field("euclid")) {
            (Some(_), Some(node)) => {
                return Err(self.error(node, "a track takes `steps` or `euclid`, not both"));
            }
            (Some(node), None) => track.steps = self.read_steps(node, &usual)?,
            (None, Some(node)) => {
                let mut values = EUCLID.map(|control| control.default);
                self.read_fields("euclid", node, &EUCLID, &mut values, &[])?;
                let [hits, length, rotation] = values.map(|value| value as usize);
                if hits > length {
                    return Err(self.error(node, format_args!("{hits} hits do not fit in {length} steps")));
                }
                track.steps = euclid(hits, length, rotation)
                    .map(|is_hit| if is_hit { usual.clone() } else { Step::new() })
                    .collect();
            }
            (None, None) => {}
        }
        for (number, node) in
            field("step").map(|node| self.table("step", node)).transpose()?.unwrap_or_default()
        {
            let step = number
                .parse::<usize>()
                .ok()
                .and_then(|number| track.steps.get_mut(number.checked_sub(1)?))
                .filter(|step| !step.is_empty());
            let step = step.ok_or_else(|| {
                self.error(node, format_args!("`{id}` has no hit on step {number}; steps count from 1"))
            })?;
            *step = self.read_step(&format!("step.{number}"), node, step, owner)?;
        }
        for (key, node) in
            field("lanes").map(|node| self.table("lanes", node)).transpose()?.unwrap_or_default()
        {
            if track.lanes.len() == MAX_LANES {
                return Err(self.error(node, format_args!("a track may have {MAX_LANES} lanes")));
            }
            track.lanes.push(self.read_lane(&key, node, owner)?);
        }
        Ok(track)
    }

    fn read_steps(&self, node: &Node, usual: &[Note]) -> Result<Vec<Step>, Error> {
        let text = node
            .get_ref()
            .as_str()
            .ok_or_else(|| self.error(node, "`steps` must be text in quotes, such as \"x... x...\""))?;
        let letters = text.chars().filter(|letter| !letter.is_whitespace() && *letter != '|');
        let step = |letter: char| match letter {
            '.' | '-' => Ok(Step::new()),
            'x' | 'X' | 'o' => Ok(usual.iter().map(|note| with_letter(note, letter)).collect()),
            _ => Err(self.error(
                node,
                format_args!("`{letter}` is not a step; use x, X (accent), o (ghost) or . (rest)"),
            )),
        };
        let steps = letters.take(MAX_STEPS + 1).map(step).collect::<Result<Vec<_>, _>>()?;
        if steps.len() > MAX_STEPS {
            return Err(self.error(node, format_args!("a track may have {MAX_STEPS} steps")));
        }
        Ok(steps)
    }

    fn read_lane(&self, key: &str, node: &Node, owner: TrackOwner) -> Result<Lane, Error> {
        let param = self.lockable_param(key, node, owner, "lane")?;
        let id = owner.patch.id_of(param);
        let control = catalog().control(param);
        let mut order = [ORDER.default];
        let mut list = node;
        if let DeValue::Table(_) = node.get_ref() {
            self.read_fields(&id, node, &[ORDER], &mut order, &["values"])?;
            let values = self.table(&id, node)?.into_iter().find(|(key, _)| key == "values");
            list =
                values.ok_or_else(|| self.error(node, format_args!("the lane of `{id}` has no `values`")))?.1;
        }
        let order = Order::from_value(order[0]);
        let value = |node: &Node| match order {
            Order::Range => self.value(&id, control, node).map(Some),
            _ => self.value_or_gap(param, node, owner),
        };
        let values = self
            .list(&id, list, if order == Order::Range { 2..=2 } else { 1..=MAX_STEPS })?
            .iter()
            .map(value);
        Ok(Lane { param, control, order, values: values.collect::<Result<_, _>>()? })
    }
}

fn with_letter(usual: &Note, letter: char) -> Note {
    let mut note = usual.clone();
    note.values.velocity = match letter {
        'X' => ACCENT,
        'o' => GHOST,
        _ => usual.values.velocity,
    };
    note
}

/// Returns the chain's text for the top of a preset, which is empty if there is no chain.
pub fn write_chain(song: &Song) -> String {
    let links: Vec<_> = song
        .chain
        .iter()
        .map(|link| format!("    {{ pattern = {}, bars = {} }},\n", link.pattern + 1, link.bars))
        .collect();
    if links.is_empty() { String::new() } else { format!("chain = [\n{}]\n", links.concat()) }
}

pub fn write_patterns(song: &Song, patch: &Patch) -> String {
    let mut text = String::new();
    for (number, pattern) in (1..).zip(song.patterns.iter()) {
        for (part, track) in
            PARTS.iter().zip(&pattern.tracks).filter(|(_, track)| **track != Track::default())
        {
            let _ =
                writeln!(text, "\n[pattern.{number}.{}]\n{}", part.id, track_lines(track, patch).join("\n"));
        }
    }
    text
}

fn track_lines(track: &Track, patch: &Patch) -> Vec<String> {
    let mut letters = String::new();
    let mut details = Vec::new();
    for (index, step) in track.steps.iter().enumerate() {
        letters.extend((index > 0 && index % 4 == 0).then_some(' '));
        let is_its_letter = |letter: &char| {
            let velocity = with_letter(&track.usual, *letter).values.velocity;
            step.iter().all(|note| note.values.velocity == velocity)
        };
        let letter = ['x', 'X', 'o'].into_iter().find(is_its_letter).unwrap_or('x');
        letters.push(if step.is_empty() { '.' } else { letter });
        let fields = differences(step, &with_letter(&track.usual, letter), patch);
        details.extend(
            (!fields.is_empty()).then(|| format!("step.{} = {{ {} }}", index + 1, fields.join(", "))),
        );
    }
    let lanes = track.lanes.iter().map(|lane| {
        let values = Vec::from_iter(lane.values.iter().map(|&value| value_or_gap_to_toml(lane.param, value)));
        let key = locked_key(lane.param, patch);
        match lane.order {
            Order::Forward => format!("lanes.{key} = [{}]", values.join(", ")),
            order => format!(
                "lanes.{key} = {{ order = \"{}\", values = [{}] }}",
                Order::NAMES[order as usize],
                values.join(", ")
            ),
        }
    });
    let values = TrackValues::LIST
        .iter()
        .zip(track.values.values())
        .filter(|(control, value)| *value != control.default);
    let values =
        values.map(|(control, value)| format!("{} = {}", control.key, value_to_toml(control, value)));
    let usual = differences(std::slice::from_ref(&track.usual), &Track::default().usual, patch);
    [format!("steps = \"{letters}\"")]
        .into_iter()
        .chain(values)
        .chain(usual)
        .chain(details)
        .chain(lanes)
        .collect()
}

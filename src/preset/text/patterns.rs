//! Patterns and the chain as TOML. `docs/sequencer.md` describes the text.

use std::fmt::Write;

use toml::de::DeValue;

use super::values::{Node, TomlSource, value_to_toml};
use crate::files::Error;
use crate::kit::{PARTS, Patch, catalog, find_part};
use crate::params::{Control, Controls, FromValue};
use crate::sequencer::{
    ChainLink, Condition, Lane, MAX_LANES, MAX_LINK_BARS, MAX_LINKS, MAX_PATTERNS, MAX_STEPS, Order, Song,
    Step, StepValues, Track, TrackValues, euclid,
};

const MAX_PASSES: u8 = 64;
const GAP: &str = "-";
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
                song.patterns[pattern].tracks[part] = self.read_track(part, node, patch)?;
            }
        }
        Ok(())
    }

    fn read_track(&self, part: usize, node: &Node, patch: &Patch) -> Result<Track, Error> {
        let id = PARTS[part].id;
        let mut track = Track::default();
        let step_keys = StepValues::LIST.iter().map(|control| control.key).chain(["condition"]);
        let own_keys = ["steps", "euclid", "step", "lanes"];
        let mut values = track.values.values();
        self.read_fields(
            id,
            node,
            TrackValues::LIST,
            &mut values,
            &step_keys.chain(own_keys).collect::<Vec<_>>(),
        )?;
        track.values = TrackValues::read(values);
        let track_keys: Vec<_> =
            TrackValues::LIST.iter().map(|control| control.key).chain(own_keys).collect();
        track.usual = self.read_step(id, node, track.usual, &track_keys)?;

        let fields = self.table(id, node)?;
        let field = |key: &str| fields.iter().find(|(name, _)| name == key).map(|(_, node)| *node);
        match (field("steps"), field("euclid")) {
            (Some(_), Some(node)) => {
                return Err(self.error(node, "a track takes `steps` or `euclid`, not both"));
            }
            (Some(node), None) => track.steps = self.read_steps(node, track.usual)?,
            (None, Some(node)) => {
                let mut values = EUCLID.map(|control| control.default);
                self.read_fields("euclid", node, &EUCLID, &mut values, &[])?;
                let [hits, length, rotation] = values.map(|value| value as usize);
                if hits > length {
                    return Err(self.error(node, format_args!("{hits} hits do not fit in {length} steps")));
                }
                track.steps =
                    euclid(hits, length, rotation).map(|is_hit| is_hit.then_some(track.usual)).collect();
            }
            (None, None) => {}
        }
        for (number, node) in
            field("step").map(|node| self.table("step", node)).transpose()?.unwrap_or_default()
        {
            let step = number
                .parse::<usize>()
                .ok()
                .and_then(|number| track.steps.get_mut(number.checked_sub(1)?)?.as_mut());
            let step = step.ok_or_else(|| {
                self.error(node, format_args!("`{id}` has no hit on step {number}; steps count from 1"))
            })?;
            *step = self.read_step(&format!("step.{number}"), node, *step, &[])?;
        }
        for (key, node) in
            field("lanes").map(|node| self.table("lanes", node)).transpose()?.unwrap_or_default()
        {
            if track.lanes.len() == MAX_LANES {
                return Err(self.error(node, format_args!("a track may have {MAX_LANES} lanes")));
            }
            track.lanes.push(self.read_lane(part, &key, node, patch)?);
        }
        Ok(track)
    }

    fn read_steps(&self, node: &Node, usual: Step) -> Result<Vec<Option<Step>>, Error> {
        let text = node
            .get_ref()
            .as_str()
            .ok_or_else(|| self.error(node, "`steps` must be text in quotes, such as \"x... x...\""))?;
        let letters = text.chars().filter(|letter| !letter.is_whitespace() && *letter != '|');
        let step = |letter: char| match letter {
            '.' | '-' => Ok(None),
            'x' | 'X' | 'o' => Ok(Some(with_letter(usual, letter))),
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

    fn read_step(&self, name: &str, node: &Node, mut step: Step, other_keys: &[&str]) -> Result<Step, Error> {
        let mut values = step.values.values();
        self.read_fields(name, node, StepValues::LIST, &mut values, &[other_keys, &["condition"]].concat())?;
        step.values = StepValues::read(values);
        if let Some((_, node)) = self.table(name, node)?.into_iter().find(|(key, _)| key == "condition") {
            let cause = format_args!(
                "a condition is \"always\", \"first\", \"fill\" or \"A:B\" with A up to B up to {MAX_PASSES}, and may start with \"not\""
            );
            step.condition =
                node.get_ref().as_str().and_then(parse_condition).ok_or_else(|| self.error(node, cause))?;
        }
        Ok(step)
    }

    fn read_lane(&self, part: usize, key: &str, node: &Node, patch: &Patch) -> Result<Lane, Error> {
        let id = PARTS[part].section().id_of(key);
        let param = patch.find(&id).map_err(|error| self.error(node, error))?;
        if catalog().locking_part(param) != Some(part) {
            return Err(
                self.error(node, format_args!("`{id}` acts on more than one hit, so it cannot have a lane"))
            );
        }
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
        let value = |node: &Node| match node.get_ref().as_str() {
            Some(GAP | ".") if order != Order::Range => Ok(None),
            _ => self.value(&id, control, node).map(Some),
        };
        let values = self
            .list(&id, list, if order == Order::Range { 2..=2 } else { 1..=MAX_STEPS })?
            .iter()
            .map(value);
        Ok(Lane { param, control, order, values: values.collect::<Result<_, _>>()? })
    }
}

fn with_letter(usual: Step, letter: char) -> Step {
    let velocity = match letter {
        'X' => ACCENT,
        'o' => GHOST,
        _ => usual.values.velocity,
    };
    Step { values: StepValues { velocity, ..usual.values }, ..usual }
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

/// Returns "key = value" for each value that differs from its base.
fn differences(controls: &[Control], values: &[f32], base: &[f32]) -> Vec<String> {
    let differing = controls.iter().zip(values).zip(base).filter(|((_, value), base)| value != base);
    differing
        .map(|((control, value), _)| format!("{} = {}", control.key, value_to_toml(control, *value)))
        .collect()
}

fn step_differences(step: Step, base: Step) -> Vec<String> {
    let mut fields = differences(StepValues::LIST, &step.values.values(), &base.values.values());
    fields.extend(
        (step.condition != base.condition)
            .then(|| format!("condition = \"{}\"", condition_text(step.condition))),
    );
    fields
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
    let blank = Track::default();
    let mut letters = String::new();
    let mut details = Vec::new();
    for (index, step) in track.steps.iter().enumerate() {
        letters.extend((index > 0 && index % 4 == 0).then_some(' '));
        let is_its_letter = |letter: &char| {
            step.is_some_and(|step| with_letter(track.usual, *letter).values.velocity == step.values.velocity)
        };
        let letter =
            ['x', 'X', 'o'].into_iter().find(is_its_letter).unwrap_or(if step.is_some() { 'x' } else { '.' });
        letters.push(letter);
        let fields = step
            .map(|step| step_differences(step, with_letter(track.usual, letter)))
            .filter(|fields| !fields.is_empty());
        details.extend(fields.map(|fields| format!("step.{} = {{ {} }}", index + 1, fields.join(", "))));
    }
    let lanes = track.lanes.iter().map(|lane| {
        let values: Vec<_> = lane
            .values
            .iter()
            .map(|value| value.map_or(format!("\"{GAP}\""), |value| value_to_toml(lane.control, value)))
            .collect();
        let key = match patch.id_of(lane.param).split_once('.') {
            Some((_, kept)) if !patch.plays(lane.param) => format!("\"{kept}\""),
            _ => lane.control.key.to_owned(),
        };
        match lane.order {
            Order::Forward => format!("lanes.{key} = [{}]", values.join(", ")),
            order => format!(
                "lanes.{key} = {{ order = \"{}\", values = [{}] }}",
                Order::NAMES[order as usize],
                values.join(", ")
            ),
        }
    });
    let values = differences(TrackValues::LIST, &track.values.values(), &blank.values.values());
    [
        vec![format!("steps = \"{letters}\"")],
        values,
        step_differences(track.usual, blank.usual),
        details,
        lanes.collect(),
    ]
    .concat()
}

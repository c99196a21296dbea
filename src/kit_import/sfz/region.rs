//! A region of an SFZ file: the opcodes that a drum kit needs, and how it plays with the controllers at rest.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::controllers::{Controllers, Curve};
use crate::dsp::db_to_gain;
use crate::kit_import::drum::Source;
use crate::preset::SampleFile;

/// The opcodes that change nothing for a drum that Squall plays, so that leaving them out needs no word.
const HARMLESS: [&str; 18] = [
    "label_cc#",
    "bend_up",
    "bend_down",
    "off_mode",
    "off_time",
    "off_shape",
    "lochan",
    "hichan",
    "sw_lokey",
    "sw_hikey",
    "sw_label",
    "global_label",
    "region_label",
    "polyphony",
    "rt_decay",
    "note_selfmask",
    "note_polyphony",
    "sample_quality",
];
const MAX_ENTRIES: usize = 256;

/// What a controller can change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Amplitude,
    Volume,
    Pan,
    Tune,
    Offset,
    Delay,
}

#[derive(Clone, Copy, Default)]
struct Modulation {
    depth: Option<f32>,
    curve: u32,
}

/// Why an opcode was not used.
pub enum Unused {
    Opcode,
    Value,
}

/// A header's opcodes. Each header starts as a copy of the one above it.
#[derive(Clone)]
pub struct Region {
    pub sample: Rc<str>,
    pub labels: [Rc<str>; 2],
    pub keys: [i32; 2],
    velocities: [f32; 2],
    /// The velocities over which the region fades in, and those over which it fades out.
    fades: [[f32; 2]; 2],
    pub sequence_length: u32,
    pub sequence_position: u32,
    pub random: [f32; 2],
    /// The values that each controller must have.
    conditions: BTreeMap<u32, [f32; 2]>,
    pub switch: Option<i32>,
    pub default_switch: Option<i32>,
    pub is_on_attack: bool,
    /// The volumes and the amplitudes of the global, the master, the group and the region, which add up.
    volumes_db: [f32; 4],
    amplitudes: [f32; 4],
    pan: f32,
    cents: f32,
    transpose: f32,
    key_centre: i32,
    cents_per_key: f32,
    velocity_tracking: f32,
    velocity_curve: Curve,
    offset: f32,
    end: Option<f32>,
    delay_seconds: f32,
    modulations: BTreeMap<(Target, u32), Modulation>,
    pub group: i64,
    pub off_by: Option<i64>,
    /// Whether the region says that it ends with its key, and that it loops until then.
    pub is_gated: bool,
    is_looped: bool,
    loop_frames: [Option<f32>; 2],
    pub release_seconds: f32,
}

impl Default for Region {
    fn default() -> Self {
        Self {
            sample: "".into(),
            labels: ["".into(), "".into()],
            keys: [0, 127],
            velocities: [0.0, 127.0],
            fades: [[0.0; 2], [127.0; 2]],
            sequence_length: 1,
            sequence_position: 1,
            random: [0.0, 1.0],
            conditions: BTreeMap::new(),
            switch: None,
            default_switch: None,
            is_on_attack: true,
            volumes_db: [0.0; 4],
            amplitudes: [100.0; 4],
            pan: 0.0,
            cents: 0.0,
            transpose: 0.0,
            key_centre: 60,
            cents_per_key: 100.0,
            velocity_tracking: 100.0,
            velocity_curve: Curve::default(),
            offset: 0.0,
            end: None,
            delay_seconds: 0.0,
            modulations: BTreeMap::new(),
            group: 0,
            off_by: None,
            is_gated: false,
            is_looped: false,
            loop_frames: [None; 2],
            release_seconds: 0.0,
        }
    }
}

/// Reads the number that a value starts with, as players do.
pub fn number(value: &str) -> Result<f32, Unused> {
    let after = value.trim_start_matches(|letter: char| letter.is_ascii_digit() || "+-.".contains(letter));
    value[..value.len() - after.len()]
        .parse()
        .ok()
        .filter(|number: &f32| number.is_finite())
        .ok_or(Unused::Value)
}

/// Reads a key's number or its name, where `c4` is 60.
fn key(value: &str) -> Result<i32, Unused> {
    let value = value.to_lowercase();
    let Some(step) = value.chars().next().and_then(|letter| "c d ef g a b".find(letter)) else {
        return number(&value).map(|key| key.clamp(-1.0, 1_000.0) as i32);
    };
    let octave = value[1..].trim_start_matches(['#', '♯', 'b', '♭']);
    let accidental = i32::from(value.contains(['#', '♯'])) - i32::from(value[1..].contains(['b', '♭']));
    Ok(step as i32 + accidental + 12 * (number(octave)?.clamp(-2.0, 10.0) as i32 + 1))
}

/// Splits an opcode such as `locc64` into `locc#` and 64.
pub fn split_number(opcode: &str) -> (String, u32) {
    let stem = opcode.trim_end_matches(|letter: char| letter.is_ascii_digit());
    opcode[stem.len()..].parse().map_or((opcode.to_owned(), 0), |number| (format!("{stem}#"), number))
}

impl Region {
    /// Applies an opcode. `key_offset` is added to every key.
    pub fn set(&mut self, opcode: &str, value: &str, key_offset: i32) -> Result<(), Unused> {
        let (name, index) = split_number(opcode);
        let key = || key(value).map(|key| if key < 0 { key } else { key + key_offset });
        let whole = || value.parse::<i64>().or_else(|_| number(value).map(|number| number as i64));
        let number = || number(value);
        let scope =
            ["global_", "master_", "group_"].iter().position(|scope| name.starts_with(scope)).unwrap_or(3);
        if self.conditions.len() + self.modulations.len() >= MAX_ENTRIES && name.ends_with("cc#") {
            return Err(Unused::Opcode);
        }
        match name.as_str() {
            // A region whose key cannot be read must not play on all of them.
            "key" | "lokey" | "hikey" if key().is_err() => {
                self.keys = [128, -1];
                return Err(Unused::Value);
            }
            "key" => {
                self.keys = [key()?; 2];
                self.key_centre = key()?;
            }
            "lokey" => self.keys[0] = key()?,
            "hikey" => self.keys[1] = key()?,
            "pitch_keycenter" => self.key_centre = key()?,
            "master_label" => self.labels[0] = value.into(),
            "group_label" => self.labels[1] = value.into(),
            "lovel" => self.velocities[0] = number()?,
            "hivel" => self.velocities[1] = number()?,
            "xfin_lovel" => self.fades[0][0] = number()?,
            "xfin_hivel" => self.fades[0][1] = number()?,
            "xfout_lovel" => self.fades[1][0] = number()?,
            "xfout_hivel" => self.fades[1][1] = number()?,
            "seq_length" => self.sequence_length = number()?.clamp(1.0, 100.0) as u32,
            "seq_position" => self.sequence_position = number()?.clamp(1.0, 100.0) as u32,
            "lorand" => self.random[0] = number()?,
            "hirand" => self.random[1] = number()?,
            "locc#" | "lohdcc#" | "hicc#" | "hihdcc#" => {
                let value = number()? * if name.contains("hd") { 127.0 } else { 1.0 };
                self.conditions.entry(index).or_insert([0.0, 127.0])[usize::from(name.starts_with("hi"))] =
                    value;
            }
            "sw_last" => self.switch = Some(key()?),
            "sw_default" => self.default_switch = Some(key()?),
            "trigger" | "on_locc#" | "on_hicc#" | "start_locc#" | "start_hicc#" => {
                self.is_on_attack = matches!(value, "attack" | "first");
                return if self.is_on_attack { Ok(()) } else { Err(Unused::Opcode) };
            }
            "volume" | "gain" | "global_volume" | "master_volume" | "group_volume" => {
                self.volumes_db[scope] = number()?
            }
            "amplitude" | "global_amplitude" | "master_amplitude" | "group_amplitude" => {
                self.amplitudes[scope] = number()?
            }
            "pan" => self.pan = number()?,
            "tune" | "pitch" => self.cents = number()?,
            "transpose" => self.transpose = number()?,
            "pitch_keytrack" => self.cents_per_key = number()?,
            "amp_veltrack" => self.velocity_tracking = number()?,
            "amp_velcurve_#" => self.velocity_curve.set(index, number()?),
            "offset" => self.offset = number()?,
            "end" => self.end = Some(number()?),
            "delay" => self.delay_seconds = number()?,
            "group" | "polyphony_group" => self.group = whole()?,
            "off_by" | "offby" => self.off_by = Some(whole()?).filter(|&group| group != 0),
            "loop_mode" | "loopmode" => {
                self.is_looped = value.starts_with("loop_");
                self.is_gated = value != "one_shot";
            }
            "loop_start" | "loopstart" => self.loop_frames[0] = Some(number()?),
            "loop_end" | "loopend" => self.loop_frames[1] = Some(number()?),
            "ampeg_release" => self.release_seconds = number()?,
            _ if HARMLESS.contains(&name.as_str()) || name.starts_with("hint_") => {}
            _ => return self.set_modulation(&name, index, number()),
        }
        Ok(())
    }

    fn set_modulation(
        &mut self,
        name: &str,
        controller: u32,
        value: Result<f32, Unused>,
    ) -> Result<(), Unused> {
        let (target, kind) = name
            .rsplit_once('_')
            .filter(|(_, kind)| matches!(*kind, "cc#" | "oncc#" | "curvecc#"))
            .ok_or(Unused::Opcode)?;
        let target = match target {
            "amplitude" => Target::Amplitude,
            "volume" | "gain" => Target::Volume,
            "pan" => Target::Pan,
            "tune" | "pitch" => Target::Tune,
            "offset" => Target::Offset,
            "delay" => Target::Delay,
            _ => return Err(Unused::Opcode),
        };
        let (value, modulation) = (value?, self.modulations.entry((target, controller)).or_default());
        if kind == "curvecc#" {
            modulation.curve = value as u32
        } else {
            modulation.depth = Some(value)
        }
        Ok(())
    }

    /// A crossfade becomes a switch in its middle.
    pub fn velocities(&self) -> RangeInclusive<f32> {
        let [rise, fall] = self.fades.map(|[from, to]| 0.5 * (from + to.max(from)));
        self.velocities[0].max(rise.floor() + f32::from(rise > 0.0))..=self.velocities[1].min(fall)
    }

    pub fn depends_on(&self, controller: u32) -> bool {
        self.conditions.contains_key(&controller)
    }

    pub fn plays_with(&self, controllers: &Controllers) -> bool {
        self.conditions
            .iter()
            .all(|(&number, &[low, high])| (low..=high).contains(&controllers.value(number).floor()))
    }

    /// Returns whether the region only stops others.
    pub fn is_silent(&self) -> bool {
        self.sample.starts_with('*') || self.end.is_some_and(|end| end < 0.0)
    }

    /// Returns how the region plays its file on a key, at a velocity up to 127.
    pub fn source(&self, file: SampleFile, key: u8, velocity: f32, controllers: &Controllers) -> Source {
        let amounts = |target: Target| {
            let own = self.modulations.range((target, 0)..=(target, u32::MAX));
            own.filter_map(|(&(_, number), own)| Some(own.depth? * controllers.shaped(number, own.curve)))
        };
        let sum = |target: Target| amounts(target).sum::<f32>();
        let curve = |velocity: f32| self.velocity_curve.at(velocity).unwrap_or((velocity / 127.0).powi(2));
        let tracking = (self.velocity_tracking / 100.0).clamp(-1.0, 1.0);
        let by_velocity =
            1.0 - tracking.abs() * if tracking < 0.0 { curve(velocity) } else { 1.0 - curve(velocity) };
        let amplitude = self
            .amplitudes
            .into_iter()
            .chain(amounts(Target::Amplitude))
            .map(|percent| percent / 100.0)
            .product::<f32>();
        let volume_db = (self.volumes_db.iter().sum::<f32>() + sum(Target::Volume)).clamp(-144.0, 48.0);
        let cents =
            self.cents + sum(Target::Tune) + self.cents_per_key * (i32::from(key) - self.key_centre) as f32;
        let within =
            |value: f32, low: f32, high: f32| if value.is_nan() { 0.0 } else { value.clamp(low, high) };
        let [loop_start, loop_end] = self.loop_frames.map(|frame| frame.filter(|_| self.is_looped));
        Source {
            file,
            gain: within(by_velocity * amplitude.abs() * db_to_gain(volume_db), 0.0, 1_000.0),
            pan: within((self.pan + sum(Target::Pan)) / 100.0, -1.0, 1.0),
            semitones: within(self.transpose + cents / 100.0, -48.0, 48.0),
            delay_seconds: within(self.delay_seconds + sum(Target::Delay), 0.0, 10.0),
            start_frame: (self.offset + sum(Target::Offset)) as usize,
            end_frame: self.end.map(|last| (last as usize).saturating_add(1)),
            looped: loop_end
                .map(|last| loop_start.unwrap_or(0.0) as usize..(last as usize).saturating_add(1)),
        }
    }
}

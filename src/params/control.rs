//! The declaration of one control.

use super::{Group, Prominence, Role};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    None,
    Hertz,
    Seconds,
    Decibels,
    Semitones,
    Octaves,
    BeatsPerMinute,
    /// A multiplier, shown as "1.5 x".
    Factor,
    /// A plain ratio, usually from 0 to 1, that is shown as a percentage.
    Ratio,
    /// A MIDI key number.
    Key,
}

impl Unit {
    /// The unit of the plain numbers in presets and on the command line.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Hertz => "Hz",
            Self::Seconds => "s",
            Self::Decibels => "dB",
            Self::Semitones => "st",
            Self::Octaves => "oct",
            Self::BeatsPerMinute => "BPM",
            Self::Factor => "x",
            Self::Ratio => "ratio",
            Self::Key => "key",
        }
    }
}

/// How values are spread along a knob or an automation lane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    Linear,
    /// Equal steps are equal ratios.
    Logarithmic,
    /// A scale that gives small values high of the room, in a range that starts at zero.
    Cubic,
    Whole,
    /// The value is an index into these names.
    Choice(&'static [&'static str]),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Control {
    /// The last part of the control's id. [`controls!`](super::controls) fills it in from the field name.
    pub key: &'static str,
    pub name: &'static str,
    pub help: &'static str,
    pub unit: Unit,
    pub scale: Scale,
    pub min: f32,
    pub max: f32,
    pub default: f32,
    pub automatable: bool,
    /// Whether a hit can have a value of its own, from a lane.
    pub lockable: bool,
    pub group: Group,
    pub prominence: Prominence,
    pub role: Role,
    pub short_name: Option<&'static str>,
    /// The name that hosts are given, if it was released under another. Scripts find a parameter by that name.
    pub host_name: Option<&'static str>,
    /// For a logarithmic control that can transpose a sample, the value at which the sample has its own pitch.
    pub own_pitch: Option<f32>,
}

const SWITCH: &[&str] = &["off", "on"];

impl Control {
    /// The lowest level, which stands for silence.
    pub const SILENCE_DB: f32 = -72.0;

    pub const fn new(
        name: &'static str,
        unit: Unit,
        scale: Scale,
        [min, max]: [f32; 2],
        default: f32,
    ) -> Self {
        assert!(min <= default && default <= max, "the default is out of range");
        Self {
            key: "",
            name,
            help: "",
            unit,
            scale,
            min,
            max,
            default,
            automatable: true,
            lockable: true,
            group: Group::More,
            prominence: Prominence::InGroup,
            role: Role::Timbre,
            short_name: None,
            host_name: None,
            own_pitch: None,
        }
    }

    pub const fn hertz(name: &'static str, range: [f32; 2], default: f32) -> Self {
        Self::new(name, Unit::Hertz, Scale::Logarithmic, range, default)
    }

    pub const fn seconds(name: &'static str, range: [f32; 2], default: f32) -> Self {
        let scale = if range[0] > 0.0 { Scale::Logarithmic } else { Scale::Cubic };
        Self::new(name, Unit::Seconds, scale, range, default)
    }

    pub const fn factor(name: &'static str, range: [f32; 2], default: f32) -> Self {
        Self::new(name, Unit::Factor, Scale::Logarithmic, range, default)
    }

    pub const fn semitones(name: &'static str, range: [f32; 2], default: f32) -> Self {
        Self::new(name, Unit::Semitones, Scale::Linear, range, default)
    }

    pub const fn octaves(name: &'static str, range: [f32; 2], default: f32) -> Self {
        Self::new(name, Unit::Octaves, Scale::Logarithmic, range, default)
    }

    /// A filter's Q.
    pub const fn quality(name: &'static str, range: [f32; 2], default: f32) -> Self {
        Self::new(name, Unit::None, Scale::Logarithmic, range, default)
    }

    /// A level from silence to +12 dB.
    pub const fn level(name: &'static str, default: f32) -> Self {
        Self::decibels(name, [Self::SILENCE_DB, 12.0], default)
    }

    pub const fn decibels(name: &'static str, range: [f32; 2], default: f32) -> Self {
        Self::new(name, Unit::Decibels, Scale::Linear, range, default)
    }

    /// A ratio from 0 to 1.
    pub const fn amount(name: &'static str, default: f32) -> Self {
        Self::new(name, Unit::Ratio, Scale::Linear, [0.0, 1.0], default)
    }

    /// A ratio from -1 to 1.
    pub const fn bipolar(name: &'static str, default: f32) -> Self {
        Self::new(name, Unit::Ratio, Scale::Linear, [-1.0, 1.0], default)
    }

    pub const fn whole(name: &'static str, [min, max]: [u32; 2], default: u32) -> Self {
        Self::new(name, Unit::None, Scale::Whole, [min as f32, max as f32], default as f32)
    }

    pub const fn midi_key(name: &'static str, default: u8) -> Self {
        Self::new(name, Unit::Key, Scale::Whole, [0.0, 127.0], default as f32).role(Role::Playing)
    }

    pub const fn choice(name: &'static str, names: &'static [&'static str], default: usize) -> Self {
        Self::new(name, Unit::None, Scale::Choice(names), [0.0, (names.len() - 1) as f32], default as f32)
    }

    pub const fn switch(name: &'static str, default: bool) -> Self {
        Self::choice(name, SWITCH, default as usize)
    }

    pub const fn help(mut self, help: &'static str) -> Self {
        self.help = help;
        self
    }

    pub const fn key(mut self, key: &'static str) -> Self {
        self.key = key;
        self
    }

    pub const fn not_automatable(mut self) -> Self {
        self.automatable = false;
        self
    }

    pub const fn not_lockable(mut self) -> Self {
        self.lockable = false;
        self
    }

    pub const fn group(mut self, group: Group) -> Self {
        self.group = group;
        self
    }

    /// Makes the control a main one. Ranks count from 1, across all the models of a family, and are the order of a
    /// part's knobs.
    pub const fn main(mut self, rank: u8) -> Self {
        self.prominence = Prominence::Main { rank };
        self
    }

    pub const fn separate(mut self) -> Self {
        self.prominence = Prominence::Separate;
        self
    }

    pub const fn role(mut self, role: Role) -> Self {
        self.role = role;
        self
    }

    pub const fn short_name(mut self, name: &'static str) -> Self {
        self.short_name = Some(name);
        self
    }

    pub const fn host_name(mut self, name: &'static str) -> Self {
        self.host_name = Some(name);
        self
    }

    pub const fn own_pitch(mut self, value: f32) -> Self {
        self.own_pitch = Some(value);
        self
    }

    /// Returns the control as semitones from a sample's own pitch. Each position is the same pitch in both.
    pub fn in_semitones(&self) -> Option<Self> {
        let own = self.own_pitch?;
        let [min, max] = [self.min, self.max].map(|value| 12.0 * (value / own).log2());
        Some(Self {
            unit: Unit::Semitones,
            scale: Scale::Linear,
            min,
            max,
            default: 0.0,
            own_pitch: None,
            ..*self
        })
    }

    /// The control's caption on its card: its short name, or else its name without the card's title.
    pub fn caption(&self) -> &'static str {
        let without_title = || self.name.strip_prefix(self.group.title())?.strip_prefix(' ');
        self.short_name.or_else(without_title).unwrap_or(self.name)
    }

    /// The gain that the value of a [`level`](Self::level) control stands for.
    pub fn gain(decibels: f32) -> f32 {
        if decibels <= Self::SILENCE_DB { 0.0 } else { crate::dsp::db_to_gain(decibels) }
    }

    pub fn choices(&self) -> Option<&'static [&'static str]> {
        match self.scale {
            Scale::Choice(names) => Some(names),
            _ => None,
        }
    }

    pub fn is_switch(&self) -> bool {
        self.choices() == Some(SWITCH)
    }

    pub fn is_stepped(&self) -> bool {
        matches!(self.scale, Scale::Whole | Scale::Choice(_))
    }

    /// The nearest value that the control can take.
    pub fn constrain(&self, value: f32) -> f32 {
        if self.is_stepped() { value.round() } else { value }.clamp(self.min, self.max)
    }

    /// Where `value` lies along the control, from 0 to 1.
    pub fn position(&self, value: f32) -> f32 {
        let [value, min, max] = [value, self.min, self.max].map(f64::from);
        let position = match self.scale {
            Scale::Logarithmic => (value / min).ln() / (max / min).ln(),
            Scale::Cubic => ((value - min) / (max - min)).cbrt(),
            _ => (value - min) / (max - min),
        };
        position.clamp(0.0, 1.0) as f32
    }

    /// The inverse of [`position`](Self::position).
    pub fn value_at(&self, position: f32) -> f32 {
        let [position, min, max] = [position, self.min, self.max].map(f64::from);
        let value = match self.scale {
            Scale::Logarithmic => min * (max / min).powf(position),
            Scale::Cubic => min + (max - min) * position.powi(3),
            Scale::Linear => min + (max - min) * position,
            Scale::Whole | Scale::Choice(_) => (min + (max - min) * position).round(),
        };
        self.constrain(value as f32)
    }

    /// `value`, moved along a continuous control by a share of its travel.
    ///
    /// A result within rounding of an end, the default or zero is made exactly that, since such a value often
    /// switches a stage off.
    pub fn shifted(&self, value: f32, offset: f32) -> f32 {
        const ROUNDING: f32 = 2e-6;
        if offset == 0.0 {
            return value;
        }
        let range = self.max - self.min;
        let (shifted, scale) = match self.scale {
            Scale::Logarithmic => {
                let shifted = value * (self.max / self.min).powf(offset);
                (shifted, shifted)
            }
            Scale::Cubic => {
                let position = ((value - self.min) / range).cbrt() + offset;
                let shifted = self.min + range * if position < ROUNDING { 0.0 } else { position.powi(3) };
                (shifted, shifted)
            }
            _ => (value + range * offset, range),
        };
        let is_near = |exact: &f32| (shifted - exact).abs() < ROUNDING * scale;
        [self.min, self.max, self.default, 0.0]
            .into_iter()
            .find(is_near)
            .unwrap_or(shifted)
            .clamp(self.min, self.max)
    }

    /// The value a `share` of the way along the control from one value to another. Each value of
    /// a stepped control gets an equal share.
    pub fn between(&self, from: f32, to: f32, share: f32) -> f32 {
        let (low, high) = (from.min(to), from.max(to));
        if self.is_stepped() {
            (low + (high - low + 1.0) * share).floor()
        } else {
            self.value_at(crate::dsp::lerp(self.position(low), self.position(high), share))
        }
        .clamp(low, high)
    }

    /// The value a `fraction` of the way through a glide. Stepped controls do not glide.
    pub fn glide(&self, from: f32, to: f32, fraction: f32) -> f32 {
        if self.is_stepped() || fraction >= 1.0 {
            to
        } else if self.scale == Scale::Logarithmic {
            from * (to / from).powf(fraction)
        } else if self.unit == Unit::Decibels {
            // An even glide in decibels would crowd nearly all the change in gain into one end.
            let [from, to] = [from, to].map(crate::dsp::db_to_gain);
            20.0 * crate::dsp::lerp(from, to, fraction).log10()
        } else {
            crate::dsp::lerp(from, to, fraction)
        }
    }
}

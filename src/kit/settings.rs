//! The controls that belong to no model: the instrument's own, the master section's, and those of every part.

use super::key_maps::KeyMapChoice;
use super::parts::{PART_COUNT, PART_IDS};
use crate::dsp::ReverbSettings;
use crate::params::{Control, Controls, FromValue, Group, Role, controls};

pub const EXTRA_OUTPUTS: usize = 16;
pub const MAX_POLYPHONY: usize = 16;

/// What the keyboard plays.
#[derive(Clone, Copy, PartialEq)]
pub enum KeyMode {
    Kit,
    Multi,
    Part(usize),
}

const KEYS_CHOICES: [&str; PART_COUNT + 2] = {
    let mut names = ["kit"; PART_COUNT + 2];
    names[1] = "multi";
    names.split_at_mut(2).1.copy_from_slice(&PART_IDS);
    names
};

impl FromValue for KeyMode {
    fn from_value(value: f32) -> Self {
        match value as usize {
            0 => Self::Kit,
            1 => Self::Multi,
            choice => Self::Part(choice - 2),
        }
    }
}

controls! {
    pub struct Globals {
        keys: KeyMode = Control::choice("Keys", &KEYS_CHOICES, 0)
            .help("What the keyboard plays: the kit, one part at any pitch, or the kit on channel 10 and a part on each other channel."),
        seed: usize = Control::whole("Seed", [0, 9_999_999], 1).help("Picks the performance: the same seed gives the same noise and variation."),
        key_map: KeyMapChoice = Control::choice("Key Map", KeyMapChoice::NAMES, 0).not_automatable()
            .help("Which key plays which drum of the kit."),
        mpe: bool = Control::switch("MPE", false)
            .help("Takes channels 2 to 16 as one note each, for an MPE controller that does not announce itself."),
    }
}

controls! {
    /// The controls of a part that say when it plays and where it goes.
    pub struct Routing {
        key: u8 = Control::midi_key("Key", 0).separate().help("The key that plays the part in the kit."),
        channel: u8 = Control::whole("Channel", [0, 16], 0).separate().help("The MIDI channel that plays the part when `keys` is `multi`; 0 for none."),
        polyphony: usize = Control::whole("Polyphony", [1, MAX_POLYPHONY as u32], 8).separate().help("How many hits can sound at once. One more fades the quietest that is dying away, or else the oldest."),
        choke: u8 = Control::whole("Choke Group", [0, 8], 0).separate().help("A hit stops the other parts with the same number; 0 for none."),
        mute: bool = Control::switch("Mute", false).separate().help("Silences the part."),
        solo: bool = Control::switch("Solo", false).separate().not_lockable().help("Silences every part that is not soloed."),
        output: usize = Control::whole("Output", [0, EXTRA_OUTPUTS as u32], 0).separate().help("Where new hits go: 0 is the main pair, 1 to 16 the extra pairs."),
    }
}

const LEADER_CHOICES: [&str; PART_COUNT + 1] = {
    let mut names = ["none"; _];
    names.split_at_mut(1).1.copy_from_slice(&PART_IDS);
    names
};

/// No host has this control.
pub const FOLLOWS: Control = Control::choice("Follows", &LEADER_CHOICES, 0)
    .key("follows")
    .separate()
    .not_automatable()
    .not_lockable()
    .help("Layers the part on another: it is struck whenever that part is.");

const fn knob(name: &'static str) -> Control {
    Control::amount(name, 0.5)
        .separate()
        .role(Role::Knob)
        .not_lockable()
        .help("For a model of another family than the part's own: the position of one of its main controls.")
}

controls! {
    #[allow(dead_code, reason = "they are read as a list")]
    pub struct Knobs {
        knob_1: f32 = knob("Knob 1"),
        knob_2: f32 = knob("Knob 2"),
        knob_3: f32 = knob("Knob 3"),
        knob_4: f32 = knob("Knob 4"),
        knob_5: f32 = knob("Knob 5"),
        knob_6: f32 = knob("Knob 6"),
        knob_7: f32 = knob("Knob 7"),
        knob_8: f32 = knob("Knob 8"),
    }
}

controls! {
    /// What each note passes through after its voice.
    pub struct StripSettings {
        level: f32 = Control::level("Level", 0.0).group(Group::Mix).help("The level of the part."),
        pan: f32 = Control::bipolar("Pan", 0.0).group(Group::Mix).help("From left to right."),
        tune: f32 = Control::semitones("Tune", [-48.0, 48.0], 0.0).group(Group::Tone).help("Moves every frequency of the part."),
        velocity: f32 = Control::amount("Velocity Sensitivity", 0.8).short_name("Sensitivity").host_name("Velocity").group(Group::Play).help("The sensitivity to velocity: how much softer hits lose in level and brightness."),
        variation: f32 = Control::amount("Variation", 0.2).group(Group::Play).help("How much hits differ in level and length, and drums in pitch."),
        drive: f32 = Control::amount("Drive", 0.0).group(Group::Tone).help("Saturation, from clean to fuzz."),
        tone: f32 = Control::bipolar("Tone", 0.0).group(Group::Tone).help("Below zero a low-pass closes; above zero a high-pass opens."),
        tone_resonance: f32 = Control::amount("Tone Resonance", 0.0).group(Group::Tone).help("The peak at the tone filter's cutoff."),
        fit_morph: f32 = Control::amount("Fit Morph", 0.0).short_name("Morph").group(Group::Tone).help("From a fitted drum's own tables to those that it morphs to."),
    }
}

controls! {
    /// How much of a part's bus goes to each send, in the order of the engine's list of them.
    #[allow(dead_code, reason = "buses read them as a list")]
    pub struct SendLevels {
        reverb_send: f32 = Control::amount("Reverb Send", 0.0).group(Group::Mix).help("How much goes to the reverb."),
        gated_send: f32 = Control::amount("Gated Send", 0.0).group(Group::Mix).help("How much goes to the gated reverb."),
        delay_send: f32 = Control::amount("Delay Send", 0.0).group(Group::Mix).help("How much goes to the delay."),
        cloud_send: f32 = Control::amount("Cloud Send", 0.0).group(Group::Mix).help("How much goes to the cloud's `live` source."),
    }
}

pub const SEND_COUNT: usize = SendLevels::LIST.len();
/// The sends that return to the main output. They come first in the list of sends.
pub const RETURNS: [&str; 3] = ["reverb", "gated", "delay"];
pub const CLOUD_SEND: usize = RETURNS.len();

controls! {
    pub struct MasterSettings {
        level: f32 = Control::level("Level", 0.0).separate().help("The level of every output."),
        ceiling: bool = Control::switch("Ceiling", true).group(Group::Output).help("Keeps every output under full scale. It changes nothing below -1 dBFS."),
        reverb_level: f32 = Control::level("Reverb Level", 0.0).group(Group::Reverb).help("The level of the reverb in the main output."),
        reverb_decay: f32 = Control::seconds("Reverb Decay", [0.1, 30.0], 0.9).group(Group::Reverb).help("How long the reverb takes to fall 60 dB."),
        reverb_size: f32 = Control::factor("Reverb Size", [0.1, ReverbSettings::MAX_SIZE], 0.7).group(Group::Reverb).help("From a box to a hall."),
        reverb_damping: f32 = Control::hertz("Reverb Damping", [500.0, 20_000.0], 8_000.0).group(Group::Reverb).help("Above this the reverb dies away faster."),
        reverb_predelay: f32 = Control::seconds("Reverb Pre-delay", [0.0, ReverbSettings::MAX_PREDELAY_SECONDS], 0.0).group(Group::Reverb).help("An extra gap before the reverb."),
        reverb_gate: bool = Control::switch("Reverb Gate", false).group(Group::Reverb).help("Cuts the reverb short after each hit that is sent to it."),
        reverb_gate_time: f32 = Control::seconds("Reverb Gate Time", [0.02, 4.0], 0.25).group(Group::Reverb).help("How long the gate stays open."),
    }
}

controls! {
    /// What Squall FX does with its input.
    pub struct InputSettings {
        level: f32 = Control::level("Level", 0.0).group(Group::Input).help("In Squall FX, the level at which the input passes through. The master section does not touch it."),
        cloud_send: f32 = Control::amount("Cloud Send", 1.0).group(Group::Input).help("How much of it goes to the cloud's `live` source, whatever that level."),
        auto_freeze: f32 = Control::decibels("Auto Freeze", [Control::SILENCE_DB, 0.0], Control::SILENCE_DB).group(Group::Input).help("Pauses the cloud's recording while the input is below this, so that its last sound is held."),
    }
}

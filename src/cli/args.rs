//! The command line's grammar.

use std::path::PathBuf;

use clap::builder::ArgPredicate;
use clap::{Args, Parser, value_parser};

use crate::codecs::wav::Depth;
use crate::kit::MACROS;
use crate::library::EFFECT_PRESET;
use crate::params::{Control, FromValue};
use crate::voices::Articulation;

/// A synthesized drum kit. This command renders it without a DAW.
#[derive(Parser)]
#[command(name = "squall", version)]
pub enum Command {
    /// Play a preset into a WAV file
    Render(Box<Render>),
    /// Turn a recording of a drum into a synthesized one
    Fit(Fit),
    /// Make a preset of a folder of drums, some files, an SFZ kit or a Hydrogen kit
    Kit(Kit),
    /// Run the window without a host, on JACK or the system's audio
    #[cfg(feature = "standalone")]
    #[command(disable_help_flag = true)]
    Open {
        /// The audio and MIDI options that `squall open --help` lists
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// List the factory's presets and your own
    Presets {
        /// List only those that have each of these in their name, tags, category or description
        #[arg(value_name = "WORD")]
        search: Vec<String>,
    },
    /// List every control
    Params {
        /// List the keys of the models that this preset's parts play
        #[arg(default_value = "init")]
        preset: PathBuf,
        /// Print an array of {id, name, unit, min, max, default, choices}
        #[arg(long)]
        json: bool,
    },
    /// Change a preset, pack it with its samples as one .vstpreset or back into .toml, or turn a MIDI file into patterns
    Convert {
        /// A preset's name, or a .toml, .vstpreset or MIDI file
        preset: PathBuf,
        /// The file to write; its extension picks the format
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
        /// For a MIDI file, the preset that gives the sound and says what each key plays [default: init]
        #[arg(long, value_name = "PRESET")]
        into: Option<PathBuf>,
        /// Write a .vstpreset for Squall FX, as is done anyway for the category `effect`
        #[arg(long)]
        effect: bool,
        #[command(flatten)]
        changes: Box<Changes>,
    },
    /// Give a preset a macro that leads to another preset, or to a variation of itself
    Morph(Morph),
    /// Sample a preset: velocity layers and round robins as WAV files, with an SFZ map
    Pack(Pack),
    /// Copy the plugins and the presets of an unpacked archive to where hosts look for them
    Install {
        /// The folder that holds Squall.vst3 and Squall.clap [default: the one that holds this command]
        folder: Option<PathBuf>,
    },
}

#[derive(Args)]
pub struct Render {
    /// A preset's name, or a .toml or .vstpreset file; with --input, the default is effect/cloud
    #[arg(default_value = "init", default_value_if("input", ArgPredicate::IsPresent, EFFECT_PRESET))]
    pub preset: PathBuf,
    /// The file to write
    #[arg(short, long, value_name = "OUT.wav")]
    pub output: PathBuf,
    /// Process an audio file, as Squall FX processes a track
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
    /// Switch cloud.freeze on at this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub freeze_at: Option<f64>,
    /// Play a Standard MIDI File, with its tempo map
    #[arg(long, value_name = "FILE")]
    pub midi: Option<PathBuf>,
    /// Strike a part at time zero (velocity 1-127, default 127); repeatable
    #[arg(long, value_name = "PART[:VELOCITY]", value_parser = with_velocity)]
    pub hit: Vec<(String, f32)>,
    /// Send a MIDI note, by number or name, at time zero; repeatable
    #[arg(long, value_name = "KEY[:VELOCITY]", value_parser = note)]
    pub note: Vec<(u8, f32)>,
    /// How many bars of the sequencer to play [default: the chain, or 4; with --seconds, as many as fit]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub bars: Option<u32>,
    /// The bar at which the sequencer starts [default: 1]
    #[arg(long, value_name = "N", conflicts_with = "midi", value_parser = value_parser!(u32).range(1..=1_000_000))]
    pub start_bar: Option<u32>,
    /// The tempo [default: the preset's sequencer.tempo]
    #[arg(long, value_name = "BPM", conflicts_with = "midi", value_parser = tempo, allow_negative_numbers = true)]
    pub bpm: Option<f64>,
    /// Also write the sequencer's hits as a Standard MIDI File
    #[arg(long, value_name = "FILE")]
    pub midi_out: Option<PathBuf>,
    /// How long --hit and --note are held [default: the sound's natural length]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub hold: Option<f64>,
    /// The exact length [default: until the tail has died away]
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    pub seconds: Option<f64>,
    /// Write exactly the bars, with the tail wrapped round to the start
    #[arg(long = "loop", conflicts_with = "seconds")]
    pub is_loop: bool,
    #[command(flatten)]
    pub changes: Changes,
    /// Pick another performance; the same as --set seed=N
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub seed: Option<String>,
    #[command(flatten)]
    pub format: Format,
    /// How many frames the engine is asked for at a time; it does not change the sound
    #[arg(long, value_name = "FRAMES", default_value_t = 512, value_parser = value_parser!(u32).range(1..=1 << 20))]
    pub block: u32,
    /// Also write DIR/<part>.wav, without the sends, for each part that sounds
    #[arg(long, value_name = "DIR")]
    pub stems: Option<PathBuf>,
    /// With --stems, also write reverb.wav, gated.wav, delay.wav and input.wav, so that the files add up to the mix
    #[arg(long, requires = "stems")]
    pub returns: bool,
}

/// What can be changed in a preset as it is loaded.
#[derive(Args)]
pub struct Changes {
    /// Take the patterns, the chain and the tempo of another preset
    #[arg(long, value_name = "PRESET")]
    pub patterns: Option<PathBuf>,
    /// Give a part a sound from another preset, as in tom=kick/boom or tom=groove/house:kick; repeatable
    #[arg(long, value_name = "PART=PRESET[:PART]", value_parser = assignment)]
    pub part: Vec<(String, String)>,
    /// Swap the sounds of two parts, as in kick=tom; repeatable
    #[arg(long, value_name = "PART=PART", value_parser = assignment)]
    pub swap: Vec<(String, String)>,
    /// Give a part the next drum of its kind from its kit, or one further on or back, as in kick:-2; repeatable
    #[arg(long, value_name = "PART[:STEPS]", value_parser = with_steps)]
    pub next: Vec<(String, i32)>,
    /// Look for missing samples in a folder
    #[arg(long, value_name = "DIR")]
    pub find_samples: Option<PathBuf>,
    /// Give a part a sample, as in kick=thud.wav; repeat it for round robin, or for layers as in kick:1-63=soft.wav
    #[arg(long, value_name = "PART[:LOW-HIGH]=FILE", value_parser = assignment)]
    pub sample: Vec<(String, String)>,
    /// Change a control, as in kick.decay=0.3 or tom.model=cloud; repeatable
    #[arg(long, value_name = "ID=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Add a route with a depth from -1 to 1, as in lfo_1:cloud.position=0.3; repeatable
    #[arg(long, value_name = "SOURCE:ID=DEPTH")]
    pub route: Vec<String>,
    /// Tune the pitched parts by a Scala scale (.scl) or keyboard mapping (.kbm); give it twice for both
    #[arg(long, value_name = "FILE")]
    pub tuning: Vec<PathBuf>,
}

#[derive(Args)]
pub struct Morph {
    /// The sound with the macro at 0: a preset's name, or a .toml or .vstpreset file
    pub preset: PathBuf,
    /// The preset to write
    #[arg(short, long, value_name = "OUT.toml")]
    pub output: PathBuf,
    /// The sound with the macro at 1
    #[arg(long, value_name = "PRESET", required_unless_present = "variation")]
    pub to: Option<PathBuf>,
    /// In place of --to, lead to a random variation; the number picks which
    #[arg(long, value_name = "N", conflicts_with = "to")]
    pub variation: Option<u64>,
    /// The macro, whose routes are replaced [default: the first that has none]
    #[arg(long = "macro", value_name = "1-8", value_parser = value_parser!(u8).range(1..=MACROS as i64))]
    pub number: Option<u8>,
    /// Fit the drums whose models or samples differ, even if neither is a fit, so that they morph too
    #[arg(long, conflicts_with = "variation")]
    pub fit: bool,
}

#[derive(Args)]
pub struct Fit {
    /// A recording of one hit; several are one drum struck with different force
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The preset to write
    #[arg(short, long, value_name = "OUT.toml")]
    pub output: PathBuf,
    /// The part that is to play it, such as snare [default: a guess]
    #[arg(long)]
    pub part: Option<String>,
    /// The preset that it is added to [default: init]
    #[arg(long, value_name = "PRESET")]
    pub into: Option<PathBuf>,
    /// The way of playing the part that it is for, such as side_stick or bell
    #[arg(long, value_name = "NAME", default_value = "plain", requires = "part", value_parser = articulation)]
    pub articulation: Articulation,
    /// The part's key that it is for, in semitones from its own; the lowest tom is -7
    #[arg(long, value_name = "N", default_value_t = 0, requires = "part", allow_negative_numbers = true, value_parser = value_parser!(i16).range(-60..=60))]
    pub semitones: i16,
    /// Keep the part's fitted drum, and let its fit_morph lead to this one
    #[arg(long, requires_all = ["part", "into"])]
    pub morph: bool,
}

#[derive(Args)]
pub struct Kit {
    /// A folder, some audio files, an .sfz, an .h2drumkit or a drumkit.xml
    #[arg(required = true, value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// The preset to write: a .toml with its samples beside it, or a .vstpreset that holds them
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// Make every drum a synthesized one, so that the preset holds no audio
    #[arg(long)]
    pub fit: bool,
    /// The preset whose drums it replaces; the patterns and the effects stay [default: init]
    #[arg(long, value_name = "PRESET")]
    pub into: Option<PathBuf>,
}

#[derive(Args)]
pub struct Pack {
    /// A preset's name, or a .toml or .vstpreset file
    pub preset: PathBuf,
    /// The folder to write
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// How many velocities to sample
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u8).range(1..=32))]
    pub layers: u8,
    /// How many takes of each, which the player goes through in turn
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u8).range(1..=32))]
    pub rounds: u8,
    #[command(flatten)]
    pub format: Format,
}

#[derive(Args, Clone, Copy)]
pub struct Format {
    /// The sample rate [default: 48000, or that of a render's --input]
    #[arg(long, value_name = "HZ", value_parser = value_parser!(u32).range(RATES[0] as i64..=RATES[1] as i64))]
    pub rate: Option<u32>,
    /// The bit depth; 32 is floating point
    #[arg(long, value_name = "16|24|32", default_value = "24", value_parser = depth)]
    pub bits: Depth,
}

const RATES: [u32; 2] = [8_000, 384_000];

impl Format {
    /// The rate that was asked for, or else the allowed rate nearest to the input's.
    pub fn rate_for(&self, input_rate: Option<f64>) -> u32 {
        self.rate.or(input_rate.map(|rate| (rate.round() as u32).clamp(RATES[0], RATES[1]))).unwrap_or(48_000)
    }
}

impl Render {
    pub fn has_notes(&self) -> bool {
        self.midi.is_some() || !self.hit.is_empty() || !self.note.is_empty()
    }

    pub fn asks_for_bars(&self) -> bool {
        self.bars.is_some() || self.start_bar.is_some() || self.midi_out.is_some()
    }
}

fn tempo(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|tempo| (10.0..=999.0).contains(tempo))
        .ok_or("expected 10 to 999 beats per minute")
}

fn with_velocity(text: &str) -> Result<(String, f32), &'static str> {
    let (name, velocity) = text.split_once(':').unwrap_or((text, "127"));
    match velocity.trim().parse::<u8>() {
        Ok(velocity @ 1..=127) => Ok((name.to_owned(), f32::from(velocity) / 127.0)),
        _ => Err("the velocity must be a whole number from 1 to 127"),
    }
}

fn with_steps(text: &str) -> Result<(String, i32), &'static str> {
    let (name, steps) = text.split_once(':').unwrap_or((text, "1"));
    let steps = steps.trim().parse::<i32>().ok().filter(|steps| (-1_000..=1_000).contains(steps));
    Ok((name.to_owned(), steps.ok_or("the steps must be a whole number from -1000 to 1000")?))
}

fn note(text: &str) -> Result<(u8, f32), String> {
    let (key, velocity) = with_velocity(text)?;
    let key = Control::midi_key("Key", 0).parse(&key).map_err(|error| error.to_string())?;
    Ok((key as u8, velocity))
}

fn articulation(text: &str) -> Result<Articulation, String> {
    let control = Control::choice("Articulation", Articulation::NAMES, 0);
    control.parse(text).map(Articulation::from_value).map_err(|error| error.to_string())
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|seconds: &f64| seconds.is_finite() && *seconds >= 0.0)
        .ok_or("expected a number of seconds, zero or more")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (id, value) = text.split_once('=').ok_or("expected an id, `=` and a value")?;
    Ok((id.to_owned(), value.to_owned()))
}

fn depth(text: &str) -> Result<Depth, &'static str> {
    match text {
        "16" => Ok(Depth::Int16),
        "24" => Ok(Depth::Int24),
        "32" => Ok(Depth::Float32),
        _ => Err("expected 16, 24 or 32"),
    }
}

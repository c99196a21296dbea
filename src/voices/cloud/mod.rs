//! A cloud of grains.
//!
//! ```text
//! start mask ─ travel ─ end mask ─ scheduler ─ up to 2,432 × [ source × envelope ─ pan ] ─ attack, release ─ out
//! ```
//!
//! After Alberto de Campo's chapter "Microsound" in *The SuperCollider Book*, which builds on Curtis
//! Roads's work. A grain keeps the settings that it started with. Softer notes are darker.

mod mask;
mod presentation;
mod scheduler;
mod settings;
mod spawner;

use crate::dsp::{ArEnvelope, BLOCK_FRAMES, GrainPlayer, OnePole, Random, Stereo, VelocityFilter};
use crate::params::{Control, Controls, Field, Group, Role, UnusedControls};
use crate::voices::common::{NATURAL_SECONDS, drawn_envelope};
use crate::voices::{
    BuiltIn, Drawing, Handle, Hit, Model, PlotItem, PlotKind, SamplePurpose, SampleSpec, Voice, VoiceAssets,
    VoiceInputs,
};
use mask::{Mask, Tendency};
use scheduler::GrainScheduler;
use settings::{GrainSource, Settings, Travel};
pub use spawner::GRAIN_CAPACITY;
use spawner::{ENVELOPE_DRAWING, GrainSpawner, NoteState};

pub const MODELS: &[Model] = &[Model::of::<Cloud>("cloud")];
pub const SAMPLES: &[SampleSpec] = &[
    SampleSpec::new("sample", Some(BuiltIn::Phrase))
        .purpose(SamplePurpose::Grains)
        .needs(Settings::source.control(), &[GrainSource::Sample as u8, GrainSource::Filtered as u8]),
    SampleSpec::new("frozen", None).purpose(SamplePurpose::Frozen),
];
/// The engine reads this control, since the sends are recorded whether or not a note sounds.
pub const FREEZE: Control = Control::switch("Freeze", false)
    .key("freeze")
    .group(Group::Source)
    .role(Role::Freeze)
    .not_lockable()
    .help("Stops recording the sends and the input, and keeps what is there. It is saved with the sound.");
pub const DRONE: Control = Control::switch("Drone", false)
    .key("drone")
    .group(Group::Note)
    .role(Role::Drone)
    .not_lockable()
    .help("Sounds whenever none of the cloud's keys is held.");
/// The stored masks, and then the envelope.
pub const DRAWINGS: &[Drawing] = &{
    let mut drawings = [drawn_envelope(Settings::custom_envelope.control()); ENVELOPE_DRAWING + 1];
    drawings.split_at_mut(ENVELOPE_DRAWING).0.copy_from_slice(mask::STORED);
    drawings
};

const DC_CUT_HZ: f32 = 10.0;

/// The start mask and the end mask, as they are heard.
fn masks(c: &Settings, assets: &VoiceAssets) -> [Mask; 2] {
    let mut random = Random::new(c.random_mask as u64);
    [(c.start_mask, c.start()), (c.end_mask, c.end())].map(|(number, own)| {
        let stored = number.checked_sub(1).and_then(|index| assets.drawing(index).try_into().ok());
        let mask = stored.map_or(own, Mask::from_values);
        if c.randomise > 0.0 { mask.towards(Mask::random(&mut random), c.randomise) } else { mask }
    })
}

/// Returns the start mask and the end mask as they are stored, from a value for each of the model's controls.
pub fn masks_to_store(values: impl IntoIterator<Item = f32>, assets: &VoiceAssets) -> [Vec<f32>; 2] {
    masks(&Settings::read(values), assets).map(|mask| {
        let controls = mask::STORED[0].kind.controls();
        controls.iter().zip(mask.values()).map(|(control, value)| control.constrain(value)).collect()
    })
}

/// All of a cloud but its grains.
struct CloudState {
    settings: Settings,
    note: NoteState,
    random: Random,
    /// The scheduler, which is made with the first settings.
    scheduler: Option<GrainScheduler>,
    /// How many times the travel time has passed.
    travelled: f64,
    wanted_work: Option<f32>,
    /// The DC cuts, which are put in once a grain may add an offset.
    dc_cuts: Option<[OnePole; 2]>,
    velocity_filter: VelocityFilter,
    envelope: ArEnvelope,
}

impl CloudState {
    fn new(seed: u64) -> Self {
        Self {
            settings: Settings::read([]),
            note: NoteState::default(),
            random: Random::new(seed),
            scheduler: None,
            travelled: 0.0,
            wanted_work: None,
            dc_cuts: None,
            velocity_filter: VelocityFilter::default(),
            envelope: ArEnvelope::default(),
        }
    }

    fn mask(&self, assets: &VoiceAssets) -> Mask {
        let c = &self.settings;
        let [start, end] = masks(c, assets);
        let share = match c.travel {
            Travel::Off => 0.0,
            Travel::Once => self.travelled.min(1.0) as f32,
            Travel::Loop => self.travelled.fract() as f32,
            Travel::ThereAndBack => 1.0 - (1.0 - (self.travelled % 2.0) as f32).abs(),
            Travel::Morph => c.morph,
        };
        start.towards(end, share)
    }
}

pub struct Cloud {
    rate: f32,
    state: CloudState,
    grains: GrainPlayer,
}

impl Cloud {
    fn start_grains(&mut self, inputs: &VoiceInputs) {
        let state = &mut self.state;
        let c = &state.settings;
        let seconds = BLOCK_FRAMES as f64 / f64::from(self.rate);
        let spawner = GrainSpawner::new(c, inputs, self.rate, state.mask(inputs.assets), state.note);
        let grains_per_frame = f64::from(spawner.grains_per_second) / f64::from(self.rate);
        state.scheduler.get_or_insert_default().run(
            BLOCK_FRAMES,
            grains_per_frame,
            c.scatter,
            &mut state.random,
            |onset, random| {
                let (grain, gap) = spawner.spawn(onset, random);
                grain.into_iter().for_each(|grain| self.grains.start(grain));
                gap
            },
        );
        state.wanted_work = Some(spawner.wanted_work);
        if spawner.may_add_offset {
            state.dc_cuts.get_or_insert_with(|| [OnePole::new(DC_CUT_HZ, self.rate); 2]);
        }
        state.travelled += seconds / f64::from(c.travel_time);
        state.note.scanned_seconds += seconds * f64::from(c.scan);
    }
}

impl Voice for Cloud {
    type Controls = Settings;
    const PLAYS_GRAINS: bool = true;
    const PLOT: PlotKind = PlotKind::Grains;

    fn unused(c: &Settings) -> UnusedControls {
        presentation::unused(c)
    }

    fn sample_pitches(c: &Settings) -> &'static [Field<Settings>] {
        match c.source {
            GrainSource::Sample | GrainSource::Live => {
                &[Settings::frequency, Settings::end_frequency, Settings::rate]
            }
            GrainSource::Filtered => &[Settings::rate],
            GrainSource::Sine | GrainSource::Fm | GrainSource::Glisson => &[],
        }
    }

    fn plays_live_buffer(c: &Settings) -> bool {
        c.source == GrainSource::Live
    }

    fn handles(c: &Settings, assets: &VoiceAssets) -> Vec<Handle> {
        presentation::handles(c, masks(c, assets))
    }

    fn new(rate: f32, seed: u64) -> Self {
        Self { rate, state: CloudState::new(seed), grains: GrainPlayer::new(GRAIN_CAPACITY) }
    }

    fn grains(&mut self) -> Option<&mut GrainPlayer> {
        Some(&mut self.grains)
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let state = &mut self.state;
        state.settings = *c;
        state.scheduler.get_or_insert_with(|| {
            let grid = hit.time.struck_at.filter(|_| hit.time.keeps_to_beat).zip(c.sync.0);
            GrainScheduler::after(
                grid.map_or(0.0, |(beat, per_beat)| f64::from(-beat * per_beat).rem_euclid(1.0)),
            )
        });
        state.note.pitch = hit.bent_pitch(c.bend_range);
        state.note.beats_per_second = hit.time.beats_per_second;
        state.velocity_filter.set(hit.softness, self.rate);
        state.envelope.set(c.attack, c.release, self.rate);
    }

    fn release(&mut self) {
        self.state.envelope.release();
    }

    fn natural_seconds(&self) -> Option<f32> {
        let c = &self.state.settings;
        Some(match c.travel {
            Travel::Off | Travel::Morph => NATURAL_SECONDS + c.attack,
            Travel::Once | Travel::Loop => c.travel_time,
            Travel::ThereAndBack => 2.0 * c.travel_time,
        })
    }

    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo) {
        if self.grains.needs_block() {
            self.start_grains(inputs);
            self.grains.render_block(&inputs.grain_inputs(ENVELOPE_DRAWING));
        }
        self.grains.play(out);
        if let Some(dc_cuts) = &mut self.state.dc_cuts {
            // A live cloud may drone for hours on nothing, and must then be truly silent.
            let is_live = self.state.settings.source == GrainSource::Live;
            out.map(|frame| {
                if is_live && frame == [0.0; 2] && dc_cuts.iter().all(OnePole::is_quiet) {
                    return frame;
                }
                [0, 1].map(|side| dc_cuts[side].high(frame[side]))
            });
        }
        self.state.velocity_filter.process(out);
        self.state.envelope.process(out);
    }

    fn plot(&self, assets: &VoiceAssets, item: &mut dyn FnMut(PlotItem)) {
        let Tendency { centre, spread } = self.state.mask(assets).frequency;
        let pitch = self.state.note.pitch;
        item(PlotItem::Band {
            low_hz: pitch * centre / spread.exp2(),
            high_hz: pitch * centre * spread.exp2(),
        });
        self.grains.for_each_pitch(|hz| item(PlotItem::Grain { hz }));
    }

    fn wanted_work(&self) -> Option<f32> {
        self.state.wanted_work
    }

    fn live_reach_seconds(&self, assets: &VoiceAssets) -> Option<f32> {
        let CloudState { settings, note, .. } = &self.state;
        (settings.source == GrainSource::Live)
            .then(|| spawner::live_reach_seconds(settings, &self.state.mask(assets), note.pitch))
    }

    fn is_done(&self) -> bool {
        self.state.envelope.is_done()
    }
}

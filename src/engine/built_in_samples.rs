//! The samples that parts start with. Squall's own voices play them, one at a time, into a reverb.

use std::sync::Arc;

use super::input::key_map::KeyMap;
use super::input::seeds::{EventTime, HitSeeds, seed_of};
use super::mixer::sends::ReverbSendSettings;
use super::mixer::settings::MixerSettings;
use super::notes::note_start::NoteStart;
use super::notes::voice_renderer::VoiceRenderer;
use crate::dsp::{Reverb, Sample, Stereo, soft_limit};
use crate::kit::{Assets, PartParams, Patch, SendLevels, catalog};
use crate::voices::BuiltIn;

const RATE: f32 = 48_000.0;
const PEAK: f32 = 0.8;
/// The end is faded over this many frames.
const FADE_FRAMES: usize = 2_400;

struct Recipe {
    seconds: f32,
    /// The values that differ from `init`, as `--set` takes them.
    settings: &'static [(&'static str, &'static str)],
    /// The time and the key of each note. No note is let go, and none chokes another.
    notes: &'static [(f32, u8)],
}

/// The recipes, in the order of [`BuiltIn`].
const RECIPES: [Recipe; 4] = [
    Recipe {
        seconds: 0.6,
        settings: &[("clap.frequency", "1400"), ("clap.bandwidth", "2"), ("clap.reverb_send", "0.5")],
        notes: &[(0.0, 39)],
    },
    Recipe {
        seconds: 0.45,
        settings: &[("open_hat.decay", "0.42"), ("open_hat.pitch", "1480"), ("open_hat.pan", "0")],
        notes: &[(0.0, 46)],
    },
    Recipe {
        seconds: 2.0,
        settings: &[
            ("keys", "bass"),
            ("bass.model", "pluck"),
            ("bass.decay", "3"),
            ("bass.damping", "0.45"),
            ("bass.pick", "3500"),
        ],
        notes: &[(0.0, 57), (0.25, 64), (0.5, 69), (0.75, 72), (1.0, 71), (1.25, 76)],
    },
    Recipe {
        seconds: 2.0,
        settings: &[],
        notes: &[
            (0.0, 36),
            (0.25, 42),
            (0.5, 38),
            (0.75, 42),
            (1.0, 36),
            (1.25, 36),
            (1.25, 46),
            (1.5, 38),
            (1.75, 45),
        ],
    },
];

/// The left and the right channel of a whole sample.
struct Channels([Vec<f32>; 2]);

impl Channels {
    fn silent(frames: usize) -> Self {
        Self([vec![0.0; frames], vec![0.0; frames]])
    }

    fn stereo(&mut self) -> Stereo<'_> {
        let [left, right] = &mut self.0;
        Stereo::new(left, right)
    }
}

pub fn render_built_in_sample(which: BuiltIn) -> Sample {
    let recipe = &RECIPES[which as usize];
    let (patch, assets) = (recipe.patch(), Arc::new(Assets::default()));
    let mut mix = Channels::silent(recipe.frames());
    let mut send = Channels::silent(recipe.frames());
    for part in &catalog().parts {
        if let Some(mut sum) = recipe.render_part(part, &patch, &assets) {
            mix.stereo().add(&sum.stereo());
            let level = patch.get(part.sends[SendLevels::reverb_send]);
            sum.stereo().map(|frame| frame.map(|sample| level * sample));
            send.stereo().add(&sum.stereo());
        }
    }
    let mut reverb = Reverb::new(RATE);
    reverb.set(ReverbSendSettings::of_reverb(&MixerSettings::of(&patch)).reverb);
    reverb.process(&mut send.stereo());
    mix.stereo().add(&send.stereo());
    mix.stereo().map(|frame| frame.map(soft_limit));
    normalised(mix)
}

fn normalised(mut mix: Channels) -> Sample {
    let gain = 0.5 * PEAK / mix.stereo().peak().max(1e-6);
    let [left, right] = &mix.0;
    let [mid, side] = [1.0, -1.0].map(|sign: f32| {
        let fade = |frame: usize| ((left.len() - 1 - frame) as f32 / FADE_FRAMES as f32).min(1.0);
        (0..left.len()).map(|frame| (left[frame] + sign * right[frame]) * gain * fade(frame)).collect()
    });
    Sample::new(RATE.into(), mid, Some(side))
}

impl Recipe {
    fn frames(&self) -> usize {
        (self.seconds * RATE) as usize
    }

    fn patch(&self) -> Patch {
        let mut patch = Patch::default();
        for (id, text) in self.settings {
            let param = catalog().find(id).expect("a recipe names a control");
            patch.set_text(param, text).expect("a recipe gives a value");
        }
        patch
    }

    /// Returns the sum of a part's notes, if it has any.
    fn render_part(&self, part: &PartParams, patch: &Patch, assets: &Arc<Assets>) -> Option<Channels> {
        let key_map = KeyMap::new(patch);
        let mut seeds = HitSeeds::new(part.spec.id);
        let mut sum = None;
        for &(seconds, key) in self.notes {
            let Some(stroke) = key_map.strokes(0, key).on(part.index) else { continue };
            let seed = seeds.seed_for_hit(seed_of(patch), key, EventTime::default());
            let start = NoteStart { seed, ..NoteStart::new(0, key, stroke, 1.0) };
            let frames = (seconds * RATE) as usize..self.frames();
            let mut note = Channels::silent(frames.len());
            VoiceRenderer::of_start(part.index, start, patch, assets, RATE).render(&mut note.stereo());
            sum.get_or_insert_with(|| Channels::silent(self.frames()))
                .stereo()
                .slice(frames)
                .add(&note.stereo());
        }
        sum
    }
}

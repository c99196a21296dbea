//! Describes a performance and renders it, always under the allocation guard.

use std::path::Path;
use std::sync::Arc;

use super::measure::Sound;
use crate::dsp::{Sample, SampleMapping, Stereo};
use crate::engine::{Action, Engine, Event, Notes, Outputs, Position, STEM_COUNT, Transport};
use crate::kit::{Assets, EXTRA_OUTPUTS, PARTS, Patch, Route, RouteTable, Source, catalog};
use crate::library;
use crate::preset::Preset;
use crate::threads::Handoff;
use crate::voices::fitted::{FittedDrum, Pairing, Table};

// With this feature the framework installs an allocator of its own.
#[cfg(not(feature = "assert_process_allocs"))]
#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

/// Panics if `work` allocates or frees.
pub fn guarded(work: impl FnOnce()) {
    assert_no_alloc::reset_violation_count();
    assert_no_alloc::assert_no_alloc(work);
    assert_eq!(assert_no_alloc::violation_count(), 0, "the audio thread used the heap");
}

pub fn part_index(id: &str) -> usize {
    PARTS.iter().position(|part| part.id == id).unwrap()
}

/// Reads a preset from text that lacks its first line.
pub fn preset_of(text: &str) -> Preset {
    Preset::from_toml(format!("format = 3\n{text}").as_bytes()).unwrap()
}

fn parse(patch: &Patch, id: &str, value: impl ToString) -> (usize, f32) {
    let param = patch.find(id).unwrap();
    (param, catalog().params[param].control.parse(&value.to_string()).unwrap())
}

/// Returns a take for each model of each part, with the part's id and a label. Each take is dry, without variation, and
/// quick enough to show its sound in half a second.
pub fn every_model() -> impl Iterator<Item = (Take, &'static str, String)> {
    PARTS.iter().flat_map(|part| {
        part.home.family.spec().models.iter().map(move |model| {
            let id = format!("{}.model", part.id);
            let take =
                if catalog().find(&id).is_some() { Take::dry().set(&id, model.name) } else { Take::dry() };
            (take.set("deep_note.land_time", 0.3), part.id, format!("{} ({})", part.id, model.name))
        })
    })
}

#[derive(Clone)]
pub struct Take {
    pub patch: Patch,
    pub assets: Assets,
    pub actions: Vec<(f64, Action)>,
    /// Other assets, and the time of the first block to have them.
    pub swap: Option<(f64, Assets)>,
    pub rate: f32,
    /// The sizes of the blocks, which are used in turn and then repeated.
    pub blocks: Vec<usize>,
    /// Where in the song the render starts, or `None` for a stopped transport.
    pub start_seconds: Option<f64>,
    pub tempo: f64,
    /// The time of the first block to have another tempo, and that tempo.
    pub tempo_change: Option<(f64, f64)>,
    pub beats_per_bar: f64,
    /// How many notes are meant to go non-finite.
    pub runaways: usize,
    /// What goes into the engine, as into Squall FX.
    pub input: Option<Sound>,
}

impl Take {
    pub fn of(preset: &str) -> Self {
        Self::with(&library::load(Path::new(preset)).unwrap())
    }

    pub fn with(preset: &Preset) -> Self {
        Self {
            patch: preset.patch.clone(),
            assets: preset.assets().0,
            swap: None,
            actions: Vec::new(),
            rate: 48_000.0,
            blocks: vec![512],
            start_seconds: Some(0.0),
            tempo: 120.0,
            tempo_change: None,
            beats_per_bar: 4.0,
            runaways: 0,
            input: None,
        }
    }

    /// `init` without reverb or variation.
    pub fn dry() -> Self {
        PARTS.iter().fold(Self::of("init"), |take, part| {
            take.set(&format!("{}.reverb_send", part.id), 0).set(&format!("{}.variation", part.id), 0)
        })
    }

    pub fn set(mut self, id: &str, value: impl ToString) -> Self {
        let (param, value) = parse(&self.patch, id, value);
        self.patch.set(param, value);
        self
    }

    /// Gives a slot a sample. `id` is the slot's id, such as `cloud.sample`.
    pub fn sample(self, id: &str, sound: &Sound) -> Self {
        self.mapped_sample(id, sound, SampleMapping::default())
    }

    pub fn mapped_sample(mut self, id: &str, sound: &Sound, mapping: SampleMapping) -> Self {
        let (_, place) = self.patch.sample_ids().into_iter().find(|(slot, _)| slot == id).unwrap();
        let [mid, side] = [1.0, -1.0]
            .map(|sign| sound.left.iter().zip(&sound.right).map(|(l, r)| 0.5 * (l + sign * r)).collect());
        self.assets.set_sample(
            place,
            Arc::new(Sample::new(sound.rate.into(), mid, Some(side)).with_mapping(mapping)),
        );
        self
    }

    /// Makes a part play one table.
    pub fn table(mut self, part: &str, table: Table) -> Self {
        let family = self.patch.family(part_index(part));
        self.assets.of_mut(family.part, family.family).tables = vec![FittedDrum::new(table).into()];
        self.with_part(part, "model=fitted tone=0 pan=0")
    }

    /// Gives a part's first table another to morph to.
    pub fn morph_table(mut self, part: &str, table: Table) -> Self {
        let family = self.patch.family(part_index(part));
        let own = self.assets.of_mut(family.part, family.family);
        own.morph_tables = vec![FittedDrum::new(table).into()];
        own.pairings = vec![Pairing::new([&own.tables[0], &own.morph_tables[0]].map(Clone::clone)).into()];
        self
    }

    pub fn drawing(mut self, id: &str, points: &[f32]) -> Self {
        let (_, place) = self.patch.drawing_ids().into_iter().find(|(drawing, _)| drawing == id).unwrap();
        self.assets.set_drawing(place, points);
        self
    }

    pub fn route(mut self, source: &str, target: &str, depth: f32) -> Self {
        let mut modulation = self.assets.routes.modulation;
        modulation.routes.push(Route {
            source: Source::find(source).unwrap(),
            target: Route::find_target(target, &self.patch).unwrap(),
            depth,
        });
        self.assets.routes = RouteTable::new(&modulation);
        self
    }

    /// Makes `sampler_a` play a sound as it is, at any velocity.
    pub fn playing(sound: &Sound) -> Self {
        let take = Self::dry().set("master.ceiling", false).sample("sampler_a.sample", sound);
        take.with_part("sampler_a", "level=0 velocity=0").rate(sound.rate)
    }

    /// Sets several controls of a part, written as "key=value key=value".
    pub fn with_part(self, part: &str, settings: &str) -> Self {
        let pairs = settings.split_whitespace().map(|pair| pair.split_once('=').unwrap());
        pairs.fold(self, |take, (key, value)| take.set(&format!("{part}.{key}"), value))
    }

    pub fn input(self, sound: &Sound) -> Self {
        Self { input: Some(sound.clone()), rate: sound.rate, ..self }
    }

    pub fn rate(self, rate: f32) -> Self {
        Self { rate, ..self }
    }

    pub fn blocks(self, blocks: &[usize]) -> Self {
        Self { blocks: blocks.to_vec(), ..self }
    }

    pub fn at(mut self, seconds: f64, action: Action) -> Self {
        self.actions.push((seconds, action));
        self
    }

    pub fn hit(self, part: &str) -> Self {
        self.hit_at(0.0, part, 127)
    }

    pub fn hit_at(self, seconds: f64, part: &str, velocity: u8) -> Self {
        self.at(seconds, Action::Strike { part: part_index(part), velocity: f32::from(velocity) / 127.0 })
    }

    pub fn note(self, seconds: f64, key: u8) -> Self {
        self.note_on_channel(seconds, 0, key)
    }

    pub fn note_on_channel(self, seconds: f64, channel: u8, key: u8) -> Self {
        self.at(seconds, Action::note_on(channel, key, 1.0))
    }

    pub fn note_off(self, seconds: f64, key: u8) -> Self {
        self.at(seconds, Action::NoteOff(Notes::on(0, key)))
    }

    pub fn controller(self, seconds: f64, number: u8, value: u8) -> Self {
        self.at(seconds, Action::Controller { channel: 0, number, value: f32::from(value) / 127.0 })
    }

    pub fn automate(self, seconds: f64, id: &str, value: impl ToString) -> Self {
        let (param, value) = parse(&self.patch, id, value);
        self.at(seconds, Action::Set { param, value })
    }

    /// Renders the main output, with no other output connected.
    pub fn render(&self, seconds: f64) -> Sound {
        self.render_with(seconds, 0, 0).remove(0)
    }

    /// Renders the main output, and then each extra output.
    pub fn render_outputs(&self, seconds: f64) -> Vec<Sound> {
        self.render_with(seconds, EXTRA_OUTPUTS, 0)
    }

    /// Renders each part by itself.
    pub fn render_stems(&self, seconds: f64) -> Vec<Sound> {
        self.render_mix_and_stems(seconds).1
    }

    pub fn render_mix_and_stems(&self, seconds: f64) -> (Sound, Vec<Sound>) {
        let mut sounds = self.render_with(seconds, 0, PARTS.len());
        (sounds.remove(0), sounds)
    }

    /// Renders the mix, and then each part and each return.
    pub fn render_with_returns(&self, seconds: f64) -> Vec<Sound> {
        self.render_with(seconds, 0, STEM_COUNT)
    }

    /// The ids of the parts that sound.
    pub fn parts_heard(&self) -> Vec<&'static str> {
        self.render_stems(0.1)
            .iter()
            .zip(PARTS)
            .filter(|(stem, _)| stem.peak() > 0.0)
            .map(|(_, part)| part.id)
            .collect()
    }

    fn render_with(&self, seconds: f64, extras: usize, stems: usize) -> Vec<Sound> {
        let frame_at = |seconds: f64| (seconds * f64::from(self.rate)).round() as i64;
        let first = frame_at(self.start_seconds.unwrap_or(0.0));
        let frames = frame_at(seconds) as usize;
        let mut actions: Vec<_> =
            self.actions.iter().map(|&(seconds, action)| (frame_at(seconds) - first, action)).collect();
        actions.sort_by_key(|(frame, _)| *frame);
        let mut actions = actions.into_iter().filter(|(frame, _)| *frame >= 0).peekable();

        // The engine must overwrite whatever it is given.
        let mut sounds = vec![
            Sound { left: vec![0.5; frames], right: vec![0.5; frames], rate: self.rate };
            1 + extras + stems
        ];
        let handoff = Handoff::new(self.assets.clone());
        let mut swap = self.swap.clone();
        let mut engine = Engine::new(self.rate, self.patch.clone(), handoff.current());
        let mut start = 0;
        let mut runaways = 0;
        let mut blocks = self.blocks.iter().cycle();
        while start < frames {
            let end = frames.min(start + blocks.next().unwrap());
            let mut pairs = sounds
                .iter_mut()
                .map(|sound| Stereo::new(&mut sound.left[start..end], &mut sound.right[start..end]));
            let mut outputs = Outputs::new(pairs.next().unwrap());
            if let Some(input) = &self.input {
                let mut frames = input.left.iter().zip(&input.right).skip(start);
                outputs.main.fill(|| frames.next().map_or([0.0; 2], |(left, right)| [*left, *right]));
                outputs.has_input = true;
            }
            outputs.extras[..extras].fill_with(|| pairs.next());
            outputs.stems.fill_with(|| pairs.next());
            let due = std::iter::from_fn(|| actions.next_if(|(frame, _)| *frame < end as i64));
            let events = due.map(|(frame, action)| Event { frame: frame as usize - start, action });
            let frame = first + start as i64;
            let now = frame as f64 / f64::from(self.rate);
            let (since, tempo) =
                self.tempo_change.filter(|&(seconds, _)| seconds <= now).unwrap_or((now, self.tempo));
            let beat = (since * self.tempo + (now - since) * tempo) / 60.0;
            let position = self.start_seconds.map(|_| Position { frame, beat, bar_line: 0.0, bar: 0 });
            let transport = Transport {
                position,
                beats_per_minute: tempo,
                beats_per_bar: Some(self.beats_per_bar),
                loop_beats: None,
            };
            if let Some((_, assets)) = swap.take_if(|(seconds, _)| frame_at(*seconds) <= frame) {
                handoff.send(assets);
            }
            guarded(|| {
                handoff.receive().into_iter().for_each(|assets| engine.replace_assets(assets));
                engine.process(events, &transport, &mut outputs);
            });
            start = end;
            runaways += outputs.runaways;
        }
        assert_eq!(runaways, self.runaways, "notes ran away");
        sounds
    }
}

//! The engine as two VST3 and CLAP plugins, on nice-plug: the instrument, and Squall FX with its audio input.

#[allow(unsafe_code, reason = "it implements the two formats' C interfaces")]
pub(crate) mod adapter;
pub(crate) mod bar_counter;
pub(crate) mod bridge;
pub(crate) mod edits;
mod events;
mod frozen;
mod layouts;
mod mailbox;
mod names;
mod params;
#[allow(unsafe_code, reason = "it calls the window systems")]
pub(crate) mod platform;
pub(crate) mod player;
mod remote;
pub(crate) mod shared;
#[cfg(feature = "standalone")]
mod signals;
#[cfg(feature = "standalone")]
mod standalone;
mod timeline;
pub(crate) mod window;

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use nice_plug::prelude::*;

#[cfg(feature = "standalone")]
pub use standalone::run_standalone;

use crate::dsp::Stereo;
use crate::engine::Outputs;
use crate::preset::vstpreset;
use player::Player;
use shared::Shared;
use timeline::Timeline;

type Instrument = Squall<false>;
type Effect = Squall<true>;

struct Squall<const IS_EFFECT: bool> {
    shared: Arc<Shared>,
    /// The player, which is made at activation. Only the audio thread touches it after that.
    player: Option<Player>,
    timeline: Timeline,
    /// A buffer that stands in for the right channel on a mono track.
    spare_channel: Vec<f32>,
}

impl<const IS_EFFECT: bool> Default for Squall<IS_EFFECT> {
    fn default() -> Self {
        Self {
            shared: Shared::lent(),
            player: None,
            timeline: Timeline::default(),
            spare_channel: Vec::new(),
        }
    }
}

impl<const IS_EFFECT: bool> Plugin for Squall<IS_EFFECT> {
    const NAME: &'static str = name(IS_EFFECT);
    const VENDOR: &'static str = "Squall";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] =
        if IS_EFFECT { layouts::EFFECT } else { layouts::INSTRUMENT };
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::Basic;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// Ardour sends every parameter and all 2,080 MIDI controllers in one block when it loads.
    const INPUT_EVENT_CAPACITY: usize = 8_192;

    /// The adapter opens the window itself.
    type Editor = ();
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.shared.params.clone()
    }

    fn activate(
        &mut self,
        layout: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let is_mono = layout.main_output_channels == Some(layouts::MONO);
        self.shared.is_mono.store(is_mono, Ordering::Relaxed);
        self.spare_channel = vec![0.0; if is_mono { config.max_buffer_size as usize } else { 0 }];
        let is_usable = (1_000.0..=1_600_000.0).contains(&config.sample_rate);
        self.player = None;
        self.player = is_usable.then(|| Player::new(config.sample_rate, Arc::clone(&self.shared))).flatten();
        self.player.is_some()
    }

    fn deactivate(&mut self) {
        self.player = None;
    }

    fn reset(&mut self) {
        if let Some(player) = &mut self.player {
            player.reset();
        }
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        #[cfg(feature = "standalone")]
        if !self.shared.standalone.should_play() {
            return ProcessStatus::Error("the window was closed");
        }
        let Some(player) = &mut self.player else { return ProcessStatus::Normal };
        let (main, is_mono) = match main.as_slice() {
            [left, right] => (Stereo::new(left, right), false),
            [only] => (Stereo::new(only, &mut self.spare_channel), true),
            _ => return ProcessStatus::Normal,
        };
        if is_mono {
            main.right.copy_from_slice(main.left);
        }
        let transport = self.timeline.transport(
            context.transport(),
            self.shared.take_block_start(),
            self.shared.is_in_ardour.load(Ordering::Relaxed),
        );
        let api = context.plugin_api();
        let context = RefCell::new(context);
        // A host that has no room for a note cannot be helped from here.
        let mut send =
            |event| _ = events::outgoing(event).map(|note| context.borrow_mut().try_send_event(note));
        let mut outputs = Outputs { midi: Some(&mut send), has_input: IS_EFFECT, ..Outputs::new(main) };
        for (extra, (output, buffer)) in outputs.extras.iter_mut().zip(aux.outputs.iter_mut()).enumerate() {
            *output = stereo(buffer).filter(|_| self.shared.is_connected(extra + 1));
        }
        let notes = std::iter::from_fn(|| context.borrow_mut().next_event())
            .filter_map(|event| events::translate(event, api));
        let must_keep_processing = player.process(notes, &transport, &mut outputs);
        if is_mono {
            outputs.main.map(|[left, right]| [0.5 * (left + right); 2]);
        }
        if must_keep_processing { ProcessStatus::KeepAlive } else { ProcessStatus::Normal }
    }
}

const fn name(is_effect: bool) -> &'static str {
    if is_effect { "Squall FX" } else { "Squall" }
}

fn stereo<'a>(buffer: &'a mut Buffer) -> Option<Stereo<'a>> {
    match buffer.as_slice() {
        [left, right] => Some(Stereo::new(left, right)),
        _ => None,
    }
}

impl<const IS_EFFECT: bool> ClapPlugin for Squall<IS_EFFECT> {
    const CLAP_ID: &'static str = if IS_EFFECT { "squall.effect" } else { "squall.instrument" };
    const CLAP_DESCRIPTION: Option<&'static str> = Some(if IS_EFFECT {
        "A granular effect with freeze and feedback"
    } else {
        env!("CARGO_PKG_DESCRIPTION")
    });
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = if IS_EFFECT {
        &[ClapFeature::AudioEffect, ClapFeature::Granular, ClapFeature::Stereo, ClapFeature::Mono]
    } else {
        &[
            ClapFeature::Instrument,
            ClapFeature::Synthesizer,
            ClapFeature::Drum,
            ClapFeature::DrumMachine,
            ClapFeature::Stereo,
        ]
    };

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote::declare(&self.shared.params, IS_EFFECT, context);
    }
}

impl<const IS_EFFECT: bool> Vst3Plugin for Squall<IS_EFFECT> {
    const VST3_CLASS_ID: [u8; 16] =
        if IS_EFFECT { vstpreset::EFFECT_CLASS } else { vstpreset::INSTRUMENT_CLASS };
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = if IS_EFFECT {
        &[Vst3SubCategory::Fx, Vst3SubCategory::Delay]
    } else {
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Drum, Vst3SubCategory::Synth]
    };
}

//! The engine as a VST3 and CLAP plugin, on nice-plug.

#[allow(unsafe_code, reason = "it implements the two formats' C interfaces")]
mod adapter;
pub(crate) mod bridge;
mod events;
mod frame;
pub(crate) mod handoff;
mod layouts;
mod params;
mod remote;
pub(crate) mod shared;
mod timeline;
mod window;

use std::cell::RefCell;
use std::sync::Arc;

use nice_plug::prelude::*;

use crate::dsp::Stereo;
use crate::engine::{Action, Engine, Event, Outputs};
use shared::{HostCall, Shared};
use timeline::Timeline;
use window::{Watch, Window};

struct Squall {
    shared: Arc<Shared>,
    /// Made at activation. Only the audio thread touches it after that.
    engine: Option<Engine>,
    timeline: Timeline,
    watch: Option<Watch>,
}

impl Default for Squall {
    fn default() -> Self {
        Self { shared: Shared::for_new_instance(), engine: None, timeline: Timeline::default(), watch: None }
    }
}

impl Plugin for Squall {
    const NAME: &'static str = "Squall";
    const VENDOR: &'static str = "Squall";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");

    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = layouts::LAYOUTS;
    const MIDI_INPUT: MidiConfig = MidiConfig::MidiCCs;
    const MIDI_OUTPUT: MidiConfig = MidiConfig::Basic;
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;
    /// Ardour sends every parameter and all 2,080 MIDI controllers in one block when it loads.
    const INPUT_EVENT_CAPACITY: usize = 8_192;

    type Editor = Window;
    type SysExMessage = ();
    type BackgroundTask = HostCall;

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let shared = Arc::clone(&self.shared);
        Box::new(move |call| shared.call_host(call))
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        let (editor, watch) =
            Window::create(Arc::clone(&self.shared), Arc::new(move |call| executor.execute_gui(call)))?;
        self.watch = Some(watch);
        Some(editor)
    }

    fn params(&self) -> Arc<dyn Params> {
        self.shared.params.clone()
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let is_usable = (1_000.0..=1_600_000.0).contains(&config.sample_rate);
        self.engine = is_usable.then(|| {
            Engine::new(config.sample_rate, self.shared.params.playing_patch(), self.shared.assets.current())
        });
        is_usable
    }

    fn reset(&mut self) {
        if let Some(engine) = &mut self.engine {
            engine.reset();
        }
    }

    fn process(
        &mut self,
        main: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let (Some(engine), Some(main)) = (&mut self.engine, stereo(main)) else {
            return ProcessStatus::Normal;
        };
        let transport = self.timeline.transport(context.transport(), self.shared.take_block_start());
        let context = RefCell::new(context);
        // A host that has no room for a note cannot be helped from here.
        let mut send =
            |event| _ = events::outgoing(event).map(|note| context.borrow_mut().try_send_event(note));
        let mut outputs = Outputs { midi: Some(&mut send), ..Outputs::new(main) };
        for (extra, (output, buffer)) in outputs.extras.iter_mut().zip(aux.outputs.iter_mut()).enumerate() {
            *output = stereo(buffer).filter(|_| self.shared.is_connected(extra + 1));
        }
        if let Some(assets) = self.shared.assets.receive() {
            engine.replace_assets(assets);
        }

        // The framework ends a block at each change of a parameter, so changes belong to frame 0.
        let changes = self
            .shared
            .params
            .take_changes()
            .map(|(param, value)| Event { frame: 0, action: Action::Set { param, value } });
        let notes = std::iter::from_fn(|| context.borrow_mut().next_event()).filter_map(events::translate);
        let (events, watch) =
            (changes.chain(notes), self.watch.as_ref().filter(|watch| watch.state.is_open()));
        match watch {
            Some(watch) => watch.repaint.request_repaint_with(engine.process_monitored(
                events,
                &transport,
                &mut outputs,
                &self.shared.monitor,
            )),
            None => engine.process(events, &transport, &mut outputs),
        }

        // A CLAP host would take a gap before a reverb or a slow attack for the end of the sound,
        // and it need not wake the plugin when its transport starts or a pad is clicked.
        if engine.is_silent() && !engine.is_armed() && watch.is_none() {
            ProcessStatus::Normal
        } else {
            ProcessStatus::KeepAlive
        }
    }
}

/// Runs the window until it is closed, and says whether it could.
#[cfg(feature = "standalone")]
pub fn run_standalone(options: Vec<String>) -> bool {
    nice_export_standalone_with_args::<Squall, _>(["squall open".to_owned()].into_iter().chain(options))
}

fn stereo<'a>(buffer: &'a mut Buffer) -> Option<Stereo<'a>> {
    match buffer.as_slice() {
        [left, right] => Some(Stereo::new(left, right)),
        _ => None,
    }
}

impl ClapPlugin for Squall {
    const CLAP_ID: &'static str = "squall.instrument";
    const CLAP_DESCRIPTION: Option<&'static str> = Some(env!("CARGO_PKG_DESCRIPTION"));
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = &[
        ClapFeature::Instrument,
        ClapFeature::Synthesizer,
        ClapFeature::Drum,
        ClapFeature::DrumMachine,
        ClapFeature::Stereo,
    ];

    fn remote_controls(&self, context: &mut impl RemoteControlsContext) {
        remote::declare(&self.shared.params, context);
    }
}

impl Vst3Plugin for Squall {
    const VST3_CLASS_ID: [u8; 16] = crate::files::vstpreset::CLASS_ID;
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Instrument, Vst3SubCategory::Drum, Vst3SubCategory::Synth];
}

//! A small CLAP host on clack-host.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::CString;
use std::path::PathBuf;

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::events::Match;
use clack_host::events::event_types::{
    MidiEvent, NoteChokeEvent, NoteOnEvent, ParamValueEvent, TransportEvent, TransportFlags,
};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

pub const RATE: f64 = 48_000.0;
const TEMPO: f64 = 120.0;

/// The bundle that `cargo xtask test` names, or else the library that cargo built for this test.
fn plugin_path() -> PathBuf {
    match std::env::var_os("SQUALL_BUNDLES") {
        Some(folder) => PathBuf::from(folder).join("Squall.clap"),
        None => std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}squall{DLL_SUFFIX}")),
    }
}

#[derive(Clone, Copy)]
pub enum Send {
    Note(u16),
    Choke(u16),
    Midi([u8; 3]),
    /// Made by [`Host::setting`].
    Param(ClapId, f64),
}

pub type Pair = [Vec<f32>; 2];

/// It lets the plugin open a window, and takes no other notice of it.
pub struct Handlers;

impl HostHandlers for Handlers {
    type Shared<'a> = Self;
    type MainThread<'a> = ();
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Self) {
        builder.register::<HostGui>();
    }
}

impl SharedHandler<'_> for Handlers {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {}
}

impl HostGuiImpl for Handlers {
    fn resize_hints_changed(&self) {}
    fn request_resize(&self, _: GuiSize) -> Result<(), HostError> {
        Ok(())
    }
    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }
    fn closed(&self, _: bool) {}
}

pub struct Host {
    pub instance: PluginInstance<Handlers>,
    /// How many ports get buffers, whatever the plugin declares.
    pub ports: usize,
    pub block: usize,
    pub rate: f64,
}

impl Host {
    #[allow(unsafe_code, reason = "loading a plugin runs its code")]
    pub fn new() -> Self {
        // SAFETY: the library is Squall's own.
        let entry = unsafe { PluginEntry::load(plugin_path()) }.unwrap();
        let info = HostInfo::new("Squall's tests", "Squall", "", "1").unwrap();
        let instance =
            PluginInstance::new(|_| Handlers, |_| (), &entry, c"squall.instrument", &info).unwrap();
        Self { instance, ports: 17, block: 512, rate: RATE }
    }

    fn params(&mut self) -> PluginParams {
        self.instance.plugin_handle().get_extension().unwrap()
    }

    fn id_of(&mut self, name: &str) -> ClapId {
        let (params, plugin, mut buffer) =
            (self.params(), self.instance.plugin_handle(), ParamInfoBuffer::new());
        let named = |index| {
            params
                .get_info(&plugin, index, &mut buffer)
                .filter(|info| info.name == name.as_bytes())
                .map(|info| info.id)
        };
        (0..params.count(&plugin)).find_map(named).unwrap()
    }

    /// The event for typing `text` into the parameter called `name`.
    pub fn setting(&mut self, name: &str, text: &str) -> Send {
        let (id, params) = (self.id_of(name), self.params());
        Send::Param(
            id,
            params.text_to_value(&self.instance.plugin_handle(), id, &CString::new(text).unwrap()).unwrap(),
        )
    }

    /// What the host would show for a parameter.
    pub fn shown(&mut self, name: &str) -> String {
        let (id, params, plugin) = (self.id_of(name), self.params(), self.instance.plugin_handle());
        let value = params.get_value(&plugin, id).unwrap();
        String::from_utf8(params.value_to_text(&plugin, id, value, &mut [0; 64]).unwrap().to_vec()).unwrap()
    }

    /// Selects a layout, and returns how many outputs the plugin then declares.
    pub fn select_layout(&mut self, layout: u32) -> u32 {
        let plugin = self.instance.plugin_handle();
        plugin
            .get_extension::<PluginAudioPortsConfig>()
            .unwrap()
            .select(&plugin, ClapId::new(layout))
            .unwrap();
        plugin.get_extension::<PluginAudioPorts>().unwrap().count(&plugin, false)
    }

    pub fn save(&mut self) -> Vec<u8> {
        let (plugin, mut state) = (self.instance.plugin_handle(), Vec::new());
        plugin.get_extension::<PluginState>().unwrap().save(&plugin, &mut state).unwrap();
        state
    }

    pub fn load(&mut self, mut state: &[u8]) -> bool {
        let plugin = self.instance.plugin_handle();
        plugin.get_extension::<PluginState>().unwrap().load(&plugin, &mut state).is_ok()
    }

    pub fn start(&mut self) -> StartedPluginAudioProcessor<Handlers> {
        let configuration = PluginAudioConfiguration {
            sample_rate: self.rate,
            min_frames_count: 1,
            max_frames_count: self.block as u32,
        };
        self.instance.activate(|_, _| (), configuration).unwrap().start_processing().unwrap()
    }

    pub fn stop(&mut self, processor: StartedPluginAudioProcessor<Handlers>) {
        self.instance.deactivate(processor.stop_processing());
    }

    pub fn play(&mut self, frames: usize, events: &[(usize, Send)]) -> Vec<Pair> {
        self.play_between(|_, _| (), frames, events)
    }

    /// Activates, plays from the start of the song, and deactivates. `before` precedes each block.
    pub fn play_between(
        &mut self,
        before: impl Fn(&mut Self, usize),
        frames: usize,
        events: &[(usize, Send)],
    ) -> Vec<Pair> {
        let mut processor = self.start();
        let mut outputs = vec![[vec![0.5; frames], vec![0.5; frames]]; self.ports];
        let mut ports = AudioPorts::with_capacity(2 * self.ports, self.ports);
        for start in (0..frames).step_by(self.block) {
            before(self, start / self.block);
            let span = start..frames.min(start + self.block);
            let mut due = EventBuffer::new();
            for &(frame, send) in events.iter().filter(|(frame, _)| span.contains(frame)) {
                push(&mut due, (frame - start) as u32, send);
            }
            let mut buffers = ports.with_output_buffers(outputs.iter_mut().map(|pair| AudioPortBuffer {
                latency: 0,
                channels: AudioPortBufferType::f32_output_only(
                    pair.iter_mut().map(|channel| &mut channel[span.clone()]),
                ),
            }));
            let transport = playing_at(start as f64 / self.rate);
            processor
                .process(
                    &InputAudioBuffers::empty(),
                    &mut buffers,
                    &due.as_input(),
                    &mut OutputEvents::void(),
                    None,
                    Some(&transport),
                )
                .unwrap();
        }
        self.stop(processor);
        outputs
    }
}

pub fn push(events: &mut EventBuffer, time: u32, send: Send) {
    let note = |key: u16| Pckn::new(0u16, 0u16, key, Match::All);
    match send {
        Send::Note(key) => events.push(&NoteOnEvent::new(time, note(key), 1.0)),
        Send::Choke(key) => events.push(&NoteChokeEvent::new(time, note(key))),
        Send::Midi(bytes) => events.push(&MidiEvent::new(time, 0, bytes)),
        Send::Param(id, value) => events.push(&ParamValueEvent::new(time, id, Pckn::match_all(), value)),
    }
}

pub fn playing_at(seconds: f64) -> TransportEvent {
    let beats = seconds * TEMPO / 60.0;
    TransportEvent {
        header: Default::default(),
        flags: TransportFlags::IS_PLAYING
            | TransportFlags::HAS_TEMPO
            | TransportFlags::HAS_BEATS_TIMELINE
            | TransportFlags::HAS_SECONDS_TIMELINE
            | TransportFlags::HAS_TIME_SIGNATURE,
        song_pos_beats: BeatTime::from_float(beats),
        song_pos_seconds: SecondsTime::from_float(seconds),
        tempo: TEMPO,
        tempo_inc: 0.0,
        loop_start_beats: BeatTime::from_int(0),
        loop_end_beats: BeatTime::from_int(0),
        loop_start_seconds: SecondsTime::from_int(0),
        loop_end_seconds: SecondsTime::from_int(0),
        bar_start: BeatTime::from_int(4 * (beats / 4.0) as i64),
        bar_number: (beats / 4.0) as i32,
        time_signature_numerator: 4,
        time_signature_denominator: 4,
    }
}

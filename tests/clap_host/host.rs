//! A small CLAP host on clack-host.

use std::cell::Cell;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::CString;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::note_name::{HostNoteName, HostNoteNameImpl};
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_host::events::Match;
use clack_host::events::event_types::{
    MidiEvent, NoteChokeEvent, NoteOnEvent, ParamValueEvent, TransportEvent, TransportFlags,
};
use clack_host::events::spaces::CoreEventSpace;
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

/// The bytes that the command line writes to a file called `name`.
pub fn squall(arguments: &str, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    assert!(
        Command::new(env!("CARGO_BIN_EXE_squall"))
            .args(arguments.split(' '))
            .arg("-o")
            .arg(&path)
            .status()
            .unwrap()
            .success()
    );
    std::fs::read(path).unwrap()
}

/// The host state inside a preset's `.vstpreset`.
pub fn state_of(preset: &str) -> Vec<u8> {
    let file = squall(&format!("convert {preset}"), "preset.vstpreset");
    file[48..file.len() - 28].to_vec()
}

/// On Linux; elsewhere 0.
#[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only tests for Linux use it"))]
pub fn resident_megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.trim().strip_suffix(" kB")?.parse().ok());
    kilobytes.unwrap_or(0.0) / 1_024.0
}

#[derive(Clone)]
pub struct Param {
    pub id: ClapId,
    pub name: String,
    /// Its least value is 0.
    pub most: f64,
}

#[derive(Clone, Copy)]
pub enum Send {
    Note(u16),
    /// A note with a velocity.
    Strike(u16, f64),
    Choke(u16),
    Midi([u8; 3]),
    /// Made by [`Host::setting`].
    Param(ClapId, f64),
}

pub type Pair = [Vec<f32>; 2];

/// It lets the plugin open a window, and takes note when it asks for the main thread.
#[derive(Default)]
pub struct Handlers {
    wants_callback: AtomicBool,
}

/// Counts the times that the keys got new names.
#[derive(Default)]
pub struct MainThread(Cell<usize>);

impl MainThreadHandler<'_> for MainThread {}

impl HostNoteNameImpl for MainThread {
    fn changed(&self) {
        self.0.set(self.0.get() + 1);
    }
}

impl HostHandlers for Handlers {
    type Shared<'a> = Self;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(builder: &mut HostExtensions<Self>, _: &Self) {
        builder.register::<HostGui>().register::<HostNoteName>();
    }
}

impl SharedHandler<'_> for Handlers {
    fn request_restart(&self) {}
    fn request_process(&self) {}
    fn request_callback(&self) {
        self.wants_callback.store(true, Ordering::Relaxed);
    }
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
        let instance = PluginInstance::new(
            |_| Handlers::default(),
            |_| MainThread::default(),
            &entry,
            c"squall.instrument",
            &info,
        )
        .unwrap();
        Self { instance, ports: 17, block: 512, rate: RATE }
    }

    fn params(&mut self) -> PluginParams {
        self.instance.plugin_handle().get_extension().unwrap()
    }

    pub fn all_params(&mut self) -> Vec<Param> {
        let (params, plugin, mut buffer) =
            (self.params(), self.instance.plugin_handle(), ParamInfoBuffer::new());
        let param = |index| {
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            Param { id: info.id, name: String::from_utf8(info.name.to_vec()).unwrap(), most: info.max_value }
        };
        (0..params.count(&plugin)).map(param).collect()
    }

    fn id_of(&mut self, name: &str) -> ClapId {
        self.all_params().iter().find(|param| param.name == name).unwrap().id
    }

    /// Gives the plugin the main thread if it asked, and says how often it then renamed its keys.
    pub fn take_name_changes(&mut self) -> usize {
        if self.instance.access_shared_handler(|shared| shared.wants_callback.swap(false, Ordering::Relaxed))
        {
            self.instance.call_on_main_thread_callback();
        }
        self.instance.access_handler(|main| main.0.take())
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

/// The audio side of a host with one output, which another thread can run.
pub struct Player {
    processor: StartedPluginAudioProcessor<Handlers>,
    ports: AudioPorts,
    samples: Vec<f32>,
    input: EventBuffer,
    output: EventBuffer,
}

pub struct Played<'a> {
    /// The left channel, then the right.
    pub samples: &'a [f32],
    /// The frame and the key of each note that was sent out.
    pub notes: Vec<(u32, u16)>,
    /// Whether the plugin would let the host stop processing it.
    pub is_asleep: bool,
}

impl Player {
    pub fn start(host: &mut Host) -> Self {
        let (samples, output) = (vec![0.0; 2 * host.block], EventBuffer::with_capacity(100_000));
        Self {
            processor: host.start(),
            ports: AudioPorts::with_capacity(2, 1),
            samples,
            input: EventBuffer::new(),
            output,
        }
    }

    pub fn stop(self, host: &mut Host) {
        host.stop(self.processor);
    }

    pub fn play(
        &mut self,
        frames: usize,
        events: &[(usize, Send)],
        transport: &TransportEvent,
    ) -> Played<'_> {
        self.input.clear();
        self.output.clear();
        events.iter().for_each(|&(frame, send)| push(&mut self.input, frame as u32, send));
        let samples = &mut self.samples[..2 * frames];
        samples.fill(f32::NAN);
        let channels = AudioPortBufferType::f32_output_only(<[_; 2]>::from(samples.split_at_mut(frames)));
        let mut buffers = self.ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]);
        let (input, mut output) = (self.input.as_input(), self.output.as_output());
        let status = self.processor.process(
            &InputAudioBuffers::empty(),
            &mut buffers,
            &input,
            &mut output,
            None,
            Some(transport),
        );
        let note = |event: &UnknownEvent| match event.as_core_event()? {
            CoreEventSpace::NoteOn(note) => Some((event.header().time(), note.key().into_specific()?)),
            _ => None,
        };
        Played {
            samples,
            notes: self.output.iter().filter_map(note).collect(),
            is_asleep: status.unwrap() != ProcessStatus::Continue,
        }
    }
}

pub fn push(events: &mut EventBuffer, time: u32, send: Send) {
    let note = |key: u16| Pckn::new(0u16, 0u16, key, Match::All);
    match send {
        Send::Note(key) => events.push(&NoteOnEvent::new(time, note(key), 1.0)),
        Send::Strike(key, velocity) => events.push(&NoteOnEvent::new(time, note(key), velocity)),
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

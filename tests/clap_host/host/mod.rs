//! A strict CLAP host on clack-host.

mod handlers;
mod player;

use std::ffi::{CStr, CString};
use std::sync::Arc;
use std::sync::atomic::Ordering;

use clack_extensions::audio_ports::PluginAudioPorts;
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::params::{ParamInfoBuffer, PluginParams};
use clack_extensions::state::PluginState;
use clack_extensions::timer::PluginTimer;
use clack_host::events::Match;
use clack_host::events::event_types::{
    MidiEvent, MidiSysExEvent, NoteChokeEvent, NoteExpressionEvent, NoteExpressionType, NoteOffEvent,
    NoteOnEvent, ParamValueEvent, TransportEvent, TransportFlags,
};
use clack_host::prelude::*;
use clack_host::utils::{BeatTime, SecondsTime};

pub use handlers::Handlers;
pub use player::Player;

use crate::built;
use crate::calls::{Call, Calls};
use handlers::{MainThread, TIMER};

pub const RATE: f64 = 48_000.0;
const TEMPO: f64 = 120.0;

#[derive(Clone)]
pub struct Param {
    pub id: ClapId,
    pub name: String,
    /// The parameter's highest value. Its lowest is 0.
    pub max_value: f64,
}

#[derive(Clone, Copy)]
pub enum Send {
    Note(u16),
    /// A note with a velocity.
    Strike(u16, f64),
    Choke(u16),
    /// A key and the id of its note.
    NoteWithId(u16, u32),
    /// This event and the next two name a note by its id alone.
    ChokeId(u32),
    NoteOffId(u32),
    Expression(u32, NoteExpressionType, f64),
    Transport(TransportEvent),
    Midi([u8; 3]),
    /// A system exclusive message with no bytes, and no pointer to any.
    EmptySysex,
    /// A parameter's value, as [`Host::setting`] makes it.
    Param(ClapId, f64),
}

pub type Pair = [Vec<f32>; 2];

pub struct Host {
    pub instance: PluginInstance<Handlers>,
    /// How many ports get buffers, whatever the plugin declares.
    pub ports: usize,
    pub block: usize,
    pub rate: f64,
    /// Whether the plugin is put to sleep when it allows that.
    pub may_sleep: bool,
    /// Whether the host runs timers and ignores requests for its main thread, as Qtractor 0.9.31 does.
    pub has_only_timers: bool,
    pub calls: Arc<Calls>,
    /// The channels of the track that goes into the plugin, from its activation on.
    pub track: Vec<Vec<f32>>,
    /// The number of channels of each output.
    pub channels: usize,
}

#[allow(unsafe_code, reason = "loading a plugin runs its code")]
pub fn entry_and_info() -> (PluginEntry, HostInfo) {
    // SAFETY: the library is Squall's own.
    let entry = unsafe { PluginEntry::load(built::library("Squall.clap")) }.unwrap();
    (entry, HostInfo::new("Squall's tests", "Squall", "", "1").unwrap())
}

impl Host {
    pub fn new() -> Self {
        Self::of(c"squall.instrument")
    }

    pub fn of_effect() -> Self {
        Self { ports: 1, ..Self::of(c"squall.effect") }
    }

    fn of(id: &CStr) -> Self {
        let (entry, info) = entry_and_info();
        let calls = Arc::new(Calls::new());
        let instance = PluginInstance::new(
            |_| Handlers::new(Arc::clone(&calls)),
            |shared| MainThread(shared),
            &entry,
            id,
            &info,
        )
        .unwrap();
        Self {
            instance,
            ports: 17,
            block: 512,
            rate: RATE,
            may_sleep: true,
            has_only_timers: false,
            calls,
            track: Vec::new(),
            channels: 2,
        }
    }

    pub fn params(&mut self) -> PluginParams {
        self.instance.plugin_handle().get_extension().unwrap()
    }

    pub fn all_params(&mut self) -> Vec<Param> {
        let params = self.params();
        let plugin = self.instance.plugin_handle();
        let mut buffer = ParamInfoBuffer::new();
        let param = |index| {
            let info = params.get_info(&plugin, index, &mut buffer).unwrap();
            Param {
                id: info.id,
                name: String::from_utf8(info.name.to_vec()).unwrap(),
                max_value: info.max_value,
            }
        };
        (0..params.count(&plugin)).map(param).collect()
    }

    pub fn id_of(&mut self, name: &str) -> ClapId {
        self.all_params().iter().find(|param| param.name == name).unwrap().id
    }

    pub fn has_timer(&self) -> bool {
        self.instance.access_shared_handler(|shared| shared.has_timer.load(Ordering::Relaxed))
    }

    /// Runs one turn of the main thread's loop, which does what the plugin has asked for.
    pub fn idle(&mut self) {
        if !self.has_only_timers && self.instance.access_shared_handler(|shared| shared.callback.take()) {
            self.instance.call_on_main_thread_callback();
        }
        if self.has_only_timers && self.has_timer() {
            let plugin = self.instance.plugin_handle();
            plugin.get_extension::<PluginTimer>().unwrap().on_timer(&plugin, TIMER);
        }
        if !self.instance.is_active() && self.instance.access_shared_handler(|shared| shared.flush.take()) {
            self.flush(&[]);
        }
    }

    /// Sets parameters while the plugin is not active.
    pub fn flush(&mut self, settings: &[Send]) {
        let params = self.params();
        let mut input = EventBuffer::new();
        let mut output = EventBuffer::new();
        settings.iter().for_each(|&setting| push(&mut input, 0, setting));
        params.flush(
            &mut self.instance.inactive_plugin_handle().unwrap(),
            &input.as_input(),
            &mut output.as_output(),
        );
        player::record_gestures(&self.calls, &output);
    }

    /// Gives the plugin the main thread if it asked, and returns how often it then renamed its keys.
    pub fn take_name_changes(&mut self) -> usize {
        self.idle();
        self.calls.take().iter().filter(|call| **call == Call::NewNoteNames).count()
    }

    /// The event for typing `text` into the parameter called `name`.
    pub fn setting(&mut self, name: &str, text: &str) -> Send {
        let id = self.id_of(name);
        let params = self.params();
        Send::Param(
            id,
            params.text_to_value(&self.instance.plugin_handle(), id, &CString::new(text).unwrap()).unwrap(),
        )
    }

    /// What the host would show for a parameter.
    pub fn shown(&mut self, name: &str) -> String {
        let id = self.id_of(name);
        let params = self.params();
        let plugin = self.instance.plugin_handle();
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
        let plugin = self.instance.plugin_handle();
        let mut state = Vec::new();
        plugin.get_extension::<PluginState>().unwrap().save(&plugin, &mut state).unwrap();
        state
    }

    pub fn load(&mut self, mut state: &[u8]) -> bool {
        let plugin = self.instance.plugin_handle();
        plugin.get_extension::<PluginState>().unwrap().load(&plugin, &mut state).is_ok()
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
        let mut player = Player::with_ports(self, self.ports);
        let mut outputs = vec![Pair::default(); self.ports];
        for start in (0..frames).step_by(self.block) {
            before(self, start / self.block);
            let span = start..frames.min(start + self.block);
            let due = events.iter().filter(|(frame, _)| span.contains(frame));
            let due: Vec<_> = due.map(|&(frame, send)| (frame - start, send)).collect();
            let played = player.play(span.len(), &due, &playing_at(start as f64 / self.rate));
            for (channel, block) in
                outputs.as_flattened_mut().iter_mut().zip(played.samples.chunks(span.len()))
            {
                channel.extend(block);
            }
        }
        player.stop(self);
        outputs
    }
}

pub fn push(events: &mut EventBuffer, time: u32, send: Send) {
    let note = |key: u16| Pckn::new(0u16, 0u16, key, Match::All);
    let by_id = |id: u32| Pckn::new(Match::All, Match::All, Match::All, id);
    match send {
        Send::Note(key) => events.push(&NoteOnEvent::new(time, note(key), 1.0)),
        Send::Strike(key, velocity) => events.push(&NoteOnEvent::new(time, note(key), velocity)),
        Send::Choke(key) => events.push(&NoteChokeEvent::new(time, note(key))),
        Send::NoteWithId(key, id) => {
            events.push(&NoteOnEvent::new(time, Pckn::new(0u16, 0u16, key, id), 1.0))
        }
        Send::ChokeId(id) => events.push(&NoteChokeEvent::new(time, by_id(id))),
        Send::NoteOffId(id) => events.push(&NoteOffEvent::new(time, by_id(id), 0.0)),
        Send::Expression(id, kind, value) => {
            events.push(&NoteExpressionEvent::new(time, by_id(id), kind, value))
        }
        Send::Transport(mut transport) => {
            transport.header = EventHeader::new_core(time, clack_host::events::EventFlags::empty());
            events.push(&transport);
        }
        Send::EmptySysex => {
            let header =
                *EventHeader::<MidiSysExEvent>::new_core(time, clack_host::events::EventFlags::empty())
                    .as_raw();
            let event = clap_sys::events::clap_event_midi_sysex {
                header,
                port_index: 0,
                buffer: std::ptr::null(),
                size: 0,
            };
            events.push(&MidiSysExEvent::from_raw(&event));
        }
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

//! The host's list of events, as the CLAP wrapper must see it.
//!
//! A transport event inside a block gives the position at its own frame. The wrapper adds that frame's offset once
//! more, so here the offset is taken off first. The wrapper also panics at an empty system exclusive message, and
//! Squall uses no such messages, so they are all hidden.

use std::cell::Cell;
use std::ptr::{null, null_mut};

use clap_sys::events::{
    CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_MIDI_SYSEX, CLAP_EVENT_TRANSPORT, CLAP_TRANSPORT_HAS_TEMPO,
    clap_event_header, clap_event_transport, clap_input_events,
};
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};

#[repr(C)]
pub struct InputEvents<'a> {
    list: clap_input_events,
    host_list: &'a clap_input_events,
    rate: f64,
    /// The wrapper keeps one transport event while it looks at the next.
    copies: [Cell<clap_event_transport>; 2],
    /// The index of the event last copied, and which copy it is in.
    newest: Cell<(u32, usize)>,
}

impl<'a> InputEvents<'a> {
    pub fn new(host_list: &'a clap_input_events, rate: f64) -> Self {
        Self {
            list: clap_input_events { ctx: null_mut(), size: Some(size), get: Some(get) },
            host_list,
            rate,
            // SAFETY: the events hold only numbers.
            copies: unsafe { std::mem::zeroed() },
            newest: Cell::new((u32::MAX, 0)),
        }
    }

    pub fn as_list(&self) -> *const clap_input_events {
        std::ptr::from_ref(self).cast()
    }

    fn corrected(&self, index: u32, mut event: clap_event_transport) -> *const clap_event_header {
        if event.flags & CLAP_TRANSPORT_HAS_TEMPO != 0 {
            let seconds = f64::from(event.header.time) / self.rate;
            event.song_pos_beats = event
                .song_pos_beats
                .saturating_sub((seconds * event.tempo / 60.0 * CLAP_BEATTIME_FACTOR as f64).round() as i64);
            event.song_pos_seconds =
                event.song_pos_seconds.saturating_sub((seconds * CLAP_SECTIME_FACTOR as f64).round() as i64);
        }
        let (last_index, last_copy) = self.newest.get();
        let copy = if index == last_index { last_copy } else { 1 - last_copy };
        self.newest.set((index, copy));
        self.copies[copy].set(event);
        self.copies[copy].as_ptr().cast()
    }
}

unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
    // SAFETY: `list` comes from `as_list`, and the host's function gets the host's own list.
    unsafe {
        let host_list = (*list.cast::<InputEvents>()).host_list;
        host_list.size.map_or(0, |size| size(host_list))
    }
}

unsafe extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
    // SAFETY: as in `size`. An event is null or valid, and its header tells its type.
    unsafe {
        let events = &*list.cast::<InputEvents>();
        let event = events.host_list.get.map_or(null(), |get| get(events.host_list, index));
        match event.as_ref().map(|header| (header.space_id, header.type_)) {
            Some((CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_TRANSPORT)) => events.corrected(index, *event.cast()),
            Some((CLAP_CORE_EVENT_SPACE_ID, CLAP_EVENT_MIDI_SYSEX)) => null(),
            _ => event,
        }
    }
}

//! What a plugin tells its host, and the rules that it breaks in doing so.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Mutex;
use std::thread::ThreadId;

thread_local! {
    static IS_PROCESSING: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work` as the audio thread, which a test's only thread may also be for a while.
pub fn as_audio_thread<T>(work: impl FnOnce() -> T) -> T {
    IS_PROCESSING.set(true);
    let result = work();
    IS_PROCESSING.set(false);
    result
}

pub fn is_audio_thread() -> bool {
    IS_PROCESSING.get()
}

#[allow(dead_code, reason = "each format has calls that the other lacks")]
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Begin(u32),
    Value(u32, f64),
    End(u32),
    StartGroup,
    FinishGroup,
    /// A request to read every value again.
    Rescan,
    /// A request to read every name again.
    RescanNames,
    MarkDirty,
    NewNoteNames,
    PresetLoaded,
    Resize([u32; 2]),
}

#[derive(Default)]
struct Record {
    calls: Vec<Call>,
    gestures: BTreeSet<u32>,
    faults: BTreeSet<String>,
}

/// One instance's calls. A host cannot panic inside a call, so faults wait here to be reported.
pub struct Calls {
    ui_thread: ThreadId,
    record: Mutex<Record>,
}

impl Calls {
    /// Makes an empty record. The calling thread becomes the UI thread.
    pub fn new() -> Self {
        Self { ui_thread: std::thread::current().id(), record: Mutex::default() }
    }

    pub fn is_ui_thread(&self) -> bool {
        std::thread::current().id() == self.ui_thread && !is_audio_thread()
    }

    pub fn require(&self, is_kept: bool, fault: &str) -> bool {
        if !is_kept {
            self.record.lock().unwrap().faults.insert(fault.to_owned());
        }
        is_kept
    }

    pub fn require_ui_thread(&self, function: &str) -> bool {
        self.require(self.is_ui_thread(), &format!("{function} was called off the UI thread"))
    }

    /// Records a call that belongs on the UI thread, and returns whether it came on that thread.
    pub fn add_from_ui_thread(&self, function: &str, call: Call) -> bool {
        self.add(call);
        self.require_ui_thread(function)
    }

    pub fn add(&self, call: Call) {
        let mut record = self.record.lock().unwrap();
        record.calls.push(call);
        let is_in_order = match call {
            Call::Begin(id) => record.gestures.insert(id),
            Call::Value(id, _) => record.gestures.contains(&id),
            Call::End(id) => record.gestures.remove(&id),
            _ => true,
        };
        drop(record);
        self.require(is_in_order, "a gesture's begin, values and end came out of order");
    }

    pub fn has(&self, is_wanted: impl Fn(&Call) -> bool) -> bool {
        self.record.lock().unwrap().calls.iter().any(is_wanted)
    }

    pub fn take(&self) -> Vec<Call> {
        std::mem::take(&mut self.record.lock().unwrap().calls)
    }

    pub fn has_open_gestures(&self) -> bool {
        !self.record.lock().unwrap().gestures.is_empty()
    }

    pub fn take_faults(&self) -> BTreeSet<String> {
        std::mem::take(&mut self.record.lock().unwrap().faults)
    }
}

impl Drop for Calls {
    fn drop(&mut self) {
        let faults = self.take_faults();
        assert!(faults.is_empty() || std::thread::panicking(), "{faults:#?}");
    }
}

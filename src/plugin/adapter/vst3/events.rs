//! The host's events, as the wrapper must see them.

use std::sync::atomic::{AtomicPtr, Ordering};

use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComRef, ComWrapper};

/// No event has this type, so the wrapper skips it.
const IGNORED: uint16 = 0x7fff;

/// The wrapper panics at an empty system exclusive message, and reads an event that the host failed to give.
#[derive(Default)]
pub struct EventFilter(AtomicPtr<IEventList>);

impl Class for EventFilter {
    type Interfaces = (IEventList,);
}

impl EventFilter {
    /// Returns a list to use in place of the host's, for as long as the host's list is valid.
    pub fn over(filter: &ComWrapper<Self>, events: *mut IEventList) -> *mut IEventList {
        filter.0.store(events, Ordering::Relaxed);
        filter.as_com_ref::<IEventList>().map_or(events, |filtered| filtered.as_ptr())
    }

    fn events(&self) -> Option<ComRef<'_, IEventList>> {
        // SAFETY: the wrapper calls the filter only during the block that this list belongs to.
        unsafe { ComRef::from_raw(self.0.load(Ordering::Relaxed)) }
    }
}

/// Turns a note expression into a pressure. The wrapper swaps brightness with expression, and drops the expressions of
/// a note once 32 others have followed it. It passes a pressure on unchanged, and `plugin/events.rs` turns the pressure
/// back into an expression.
fn as_pressure(expression: NoteExpressionValueEvent) -> PolyPressureEvent {
    let pitch = expression.typeId.try_into().unwrap_or(-1);
    PolyPressureEvent { channel: -1, pitch, pressure: expression.value as f32, noteId: expression.noteId }
}

/// The value of an expression that leaves a note as it is. The wrapper says 0.5 for all.
pub fn resting_expression(kind: NoteExpressionTypeID) -> NoteExpressionValue {
    use NoteExpressionTypeIDs_::*;
    let resting = [(kVolumeTypeID, 0.25), (kPanTypeID, 0.5), (kTuningTypeID, 0.5), (kExpressionTypeID, 1.0)];
    resting.into_iter().find(|&(own, _)| own == kind).map_or(0.0, |(_, value)| value)
}

impl IEventListTrait for EventFilter {
    unsafe fn getEventCount(&self) -> int32 {
        // SAFETY: the wrapper's call, passed on.
        self.events().map_or(0, |events| unsafe { events.getEventCount() })
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        // SAFETY: the wrapper gives a place for an event, for which all zeros are valid.
        unsafe {
            event.write(std::mem::zeroed());
            let is_given = self.events().is_some_and(|events| events.getEvent(index, event) == kResultOk);
            if !is_given || (*event).r#type == Event_::EventTypes_::kDataEvent as uint16 {
                (*event).r#type = IGNORED;
            } else if (*event).r#type == Event_::EventTypes_::kNoteExpressionValueEvent as uint16 {
                (*event).__field0.polyPressure = as_pressure((*event).__field0.noteExpressionValue);
                (*event).r#type = Event_::EventTypes_::kPolyPressureEvent as uint16;
            }
        }
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}

/// # Safety
///
/// `changes` must be null or valid.
pub unsafe fn has_value_for(changes: *mut IParameterChanges, id: ParamID) -> bool {
    // SAFETY: as the caller promises. The list's queues are null or valid too.
    unsafe {
        ComRef::from_raw(changes).is_some_and(|changes| {
            let mut queues = (0..changes.getParameterCount())
                .filter_map(|index| ComRef::from_raw(changes.getParameterData(index)));
            queues.any(|queue| queue.getParameterId() == id && queue.getPointCount() > 0)
        })
    }
}

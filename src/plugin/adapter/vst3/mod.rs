//! The VST3 adapter. Calls that it has nothing to add to are in [`forwarded`].

#![allow(non_snake_case, reason = "VST3 fixes the names")]

#[macro_use]
mod forwarded;
mod controller;
mod events;
mod factory;
mod host;
pub(crate) mod keys;
mod midi_params;
#[cfg(target_os = "linux")]
mod run_loop;
mod streams;
mod view;

use std::ffi::CStr;
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use atomic_refcell::AtomicRefCell;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::buses::{BUSES, Scratch, channels};
use crate::kit::catalog;
use crate::panics;
use crate::plugin::params::pattern_param;
use crate::plugin::window::Window;
use crate::plugin::{Shared, Squall, platform};
use crate::threads::lock;
use controller::{Controller, result, string_128};
use events::EventFilter;
use host::Host;
use midi_params::MidiParam;
use streams::HostStream;
use view::View;

struct Adapter<const IS_EFFECT: bool> {
    wrapper: Wrapper<Squall<IS_EFFECT>>,
    shared: Arc<Shared>,
    controller: Arc<Controller>,
    /// The scratch buffers, which are replaced in `setupProcessing` and used by the audio thread.
    scratch: AtomicRefCell<Scratch>,
    /// A bit for each output bus that plays. The extra buses start inactive, as VST3 says, and the main pair plays
    /// whenever the host gives it buffers.
    active_buses: AtomicU32,
    event_filter: ComWrapper<EventFilter>,
}

impl<const IS_EFFECT: bool> Class for Adapter<IS_EFFECT> {
    type Interfaces = (
        IComponent,
        IEditController,
        IAudioProcessor,
        IMidiMapping,
        INoteExpressionController,
        IProcessContextRequirements,
        IUnitInfo,
        IInfoListener,
    );
}

impl<const IS_EFFECT: bool> Adapter<IS_EFFECT> {
    fn new() -> Self {
        let shared = Arc::new(Shared::new(IS_EFFECT));
        let wrapper = shared.lend(Wrapper::new);
        // SAFETY: the information is only numbers, and the wrapper has a parameter at each index.
        let id_of = |index: usize| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            wrapper.getParameterInfo(index as int32, &mut info);
            info.id
        };
        let host = Host::new((0..catalog().host_params().len()).map(id_of).collect());
        let window = Window::new(Arc::clone(&shared));
        let controller =
            Arc::new(Controller { shared: Arc::clone(&shared), host, window, names: shared.names().into() });
        Self {
            wrapper,
            shared,
            controller,
            scratch: AtomicRefCell::default(),
            active_buses: AtomicU32::new(1),
            event_filter: ComWrapper::new(EventFilter::default()),
        }
    }
}

fn is_audio_output(media: MediaType, direction: BusDirection) -> bool {
    media == MediaTypes_::kAudio as MediaType && direction == BusDirections_::kOutput as BusDirection
}

/// Turns a panic into an error code. The wrapper panics at some calls that come in the wrong order.
fn guard(call: impl FnOnce() -> tresult) -> tresult {
    panics::catch(call).unwrap_or(kInternalError)
}

impl<const IS_EFFECT: bool> IPluginBaseTrait for Adapter<IS_EFFECT> {
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host's context is null or valid.
        self.controller
            .host
            .set_context(unsafe { ComRef::from_raw(context) }.map(|context| context.to_com_ptr()));
        self.shared.is_in_ardour.store(self.controller.host.is_ardour(), Ordering::Relaxed);
        kResultOk
    }

    /// A host may free its handler after this call, whatever references are left.
    unsafe fn terminate(&self) -> tresult {
        self.controller.close_window();
        self.controller.host.set_handler(None);
        self.controller.host.set_context(None);
        kResultOk
    }
}

impl<const IS_EFFECT: bool> IComponentTrait for Adapter<IS_EFFECT> {
    forward! { IComponentTrait:
        fn getControllerClassId(id: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, direction: BusDirection) -> int32;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        fn setActive(state: TBool) -> tresult;
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        info: *mut BusInfo,
    ) -> tresult {
        // SAFETY: the host's call, passed on. If it succeeds, `info` is valid and filled in.
        unsafe {
            let result = self.wrapper.getBusInfo(media, direction, index, info);
            let is_named = result == kResultOk && is_audio_output(media, direction);
            if let Some(name) = lock(&self.controller.names).of_bus(index as usize).filter(|_| is_named) {
                (*info).name = string_128(name);
            }
            result
        }
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        state: TBool,
    ) -> tresult {
        if is_audio_output(media, direction) && (1..BUSES as int32).contains(&index) {
            match state {
                0 => self.active_buses.fetch_and(!(1 << index), Ordering::Relaxed),
                _ => self.active_buses.fetch_or(1 << index, Ordering::Relaxed),
            };
        }
        // SAFETY: the host's call, passed on.
        unsafe { self.wrapper.activateBus(media, direction, index, state) }
    }

    unsafe fn setState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is null, or valid for this call.
        let Some(stream) = (unsafe { ComRef::from_raw(stream) }) else {
            return kInvalidArgument;
        };
        let is_loaded = self.shared.load_state(HostStream(stream));
        if is_loaded {
            self.controller.host.announce_loaded_state(self.controller.update_names());
        }
        result(is_loaded)
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is null, or valid for this call.
        unsafe { ComRef::from_raw(stream) }
            .map_or(kInvalidArgument, |stream| result(self.shared.save_state(HostStream(stream))))
    }
}

impl<const IS_EFFECT: bool> IEditControllerTrait for Adapter<IS_EFFECT> {
    forward! { IEditControllerTrait:
        fn setComponentState(stream: *mut IBStream) -> tresult;
        fn setState(stream: *mut IBStream) -> tresult;
        fn getState(stream: *mut IBStream) -> tresult;
        fn getParameterCount() -> int32;
        fn getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        fn getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        fn normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        fn plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        fn setParamNormalized(id: ParamID, value: ParamValue) -> tresult;
    }

    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: `name` and the constant are C strings.
        let is_editor =
            name.is_null() || unsafe { CStr::from_ptr(name) == CStr::from_ptr(ViewType::kEditor) };
        let view =
            (is_editor && platform::can_open_window()).then(|| View::create(Arc::clone(&self.controller)));
        view.flatten().map_or(null_mut(), ComPtr::into_raw)
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host's handler is null or valid.
        self.controller
            .host
            .set_handler(unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr()));
        kResultOk
    }

    unsafe fn getParameterInfo(&self, index: int32, info: *mut ParameterInfo) -> tresult {
        // SAFETY: the host's call, passed on. If it succeeds, `info` is valid and filled in.
        unsafe {
            if index >= self.wrapper.getParameterCount()
                || self.wrapper.getParameterInfo(index, info) != kResultOk
            {
                return kInvalidArgument;
            }
            if let Some(param) = MidiParam::with_id((*info).id) {
                param.describe(&mut *info);
            } else if let Some(name) = lock(&self.controller.names).knobs.get(&(index as usize)) {
                (*info).title = string_128(name);
                (*info).shortTitle = (*info).title;
            }
        }
        kResultOk
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> ParamValue {
        // SAFETY: the host's call, passed on.
        MidiParam::with_id(id)
            .map_or_else(|| unsafe { self.wrapper.getParamNormalized(id) }, MidiParam::resting_value)
    }
}

impl<const IS_EFFECT: bool> IAudioProcessorTrait for Adapter<IS_EFFECT> {
    forward! { IAudioProcessorTrait:
        fn getBusArrangement(direction: BusDirection, index: int32, speakers: *mut SpeakerArrangement) -> tresult;
        fn canProcessSampleSize(size: int32) -> tresult;
        fn getLatencySamples() -> uint32;
        fn setProcessing(state: TBool) -> tresult;
    }

    /// Hosts ask once, before anything plays, and the sequencer can sound with no input at any time.
    unsafe fn getTailSamples(&self) -> uint32 {
        kInfiniteTail
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        // The wrapper refuses a null array even when it has no entries.
        let inputs = if input_count == 0 { std::ptr::dangling_mut() } else { inputs };
        // SAFETY: the host's call, passed on. A layout is matched only by its own count of inputs, so none is read
        // if there are none.
        unsafe { self.wrapper.setBusArrangements(inputs, input_count, outputs, output_count) }
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host's setup is null, or valid for this call.
        let (Some(wanted), Ok(mut scratch)) = (unsafe { setup.as_ref() }, self.scratch.try_borrow_mut())
        else {
            return kInvalidArgument;
        };
        *scratch = Scratch::new(wanted.maxSamplesPerBlock.max(0) as usize);
        // SAFETY: the host's call, passed on.
        unsafe { self.wrapper.setupProcessing(setup) }
    }

    unsafe fn process(&self, block: *mut ProcessData) -> tresult {
        // SAFETY: the host's block is null, or valid for this call.
        let (Some(block), Ok(mut scratch)) = (unsafe { block.as_ref() }, self.scratch.try_borrow_mut())
        else {
            return kInvalidArgument;
        };
        if block.numSamples < 0 {
            return kInvalidArgument;
        }
        let mut block =
            ProcessData { inputEvents: EventFilter::over(&self.event_filter, block.inputEvents), ..*block };
        // SAFETY: the host's list is null, or valid for this call.
        if unsafe {
            events::has_value_for(block.inputParameterChanges, self.controller.host.id_of(pattern_param()))
        } {
            self.shared.params.repeat_pattern();
        }
        // The wrapper panics at a block that comes before the setup.
        let is_set_up = scratch.is_set_up();
        let process = |block: &mut ProcessData| {
            // SAFETY: the host's block. Any buffers of ours in it are long enough, and outlive the call.
            if is_set_up { guard(|| unsafe { self.wrapper.process(block) }) } else { kNotInitialized }
        };
        if block.numSamples == 0 || block.numOutputs <= 0 || block.outputs.is_null() {
            // Such a block only delivers parameters.
            return process(&mut block);
        }
        let active_buses = self.active_buses.load(Ordering::Relaxed);
        let host_bus = |bus: usize| {
            if bus >= block.numOutputs as usize || active_buses & (1 << bus) == 0 {
                return [null_mut(); 2];
            }
            // SAFETY: the host's array has this bus, and the bus says how many channels it has.
            // The channels are 32-bit, the only size that `canProcessSampleSize` accepts.
            unsafe {
                let buffer = &mut *block.outputs.add(bus);
                buffer.silenceFlags = 0;
                channels(buffer.__field0.channelBuffers32, buffer.numChannels.max(0) as usize)
            }
        };
        let Some(mut connections) = scratch.connect(block.numSamples as usize, host_bus) else {
            return kResultFalse;
        };
        if IS_EFFECT {
            // SAFETY: the host's array has its first bus, whose channels are 32-bit and each hold the block.
            unsafe {
                let input = if block.numInputs > 0 { block.inputs.as_ref() } else { None };
                let input = input.map_or([null_mut(); 2], |input| {
                    channels(input.__field0.channelBuffers32, input.numChannels.max(0) as usize)
                });
                connections.copy_input(input, block.numSamples as usize);
            }
        }
        self.shared.begin_block(connections.connected);
        let mut outputs = connections.buses.each_mut().map(|channels| AudioBusBuffers {
            numChannels: self.shared.channels().into(),
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() },
        });
        let mut block = ProcessData {
            outputs: outputs.as_mut_ptr(),
            numOutputs: BUSES as int32,
            inputs: null_mut(),
            numInputs: 0,
            ..block
        };
        let result = process(&mut block);
        if result != kResultOk {
            // SAFETY: each channel holds a whole block.
            unsafe { connections.silence(block.numSamples as usize) };
        }
        result
    }
}

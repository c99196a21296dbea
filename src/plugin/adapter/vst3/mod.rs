//! The VST3 adapter. Calls that it has nothing to add to are in [`forwarded`].

#![allow(non_snake_case, reason = "VST3 fixes the names")]

#[macro_use]
mod forwarded;
mod factory;
mod midi_params;
mod streams;

use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Arc, Mutex};

use atomic_refcell::AtomicRefCell;
use nice_plug::wrapper::vst3::Wrapper;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::ChannelContext::IInfoListener;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::buses::{BUSES, Scratch, channels};
use crate::plugin::shared::{HostCall, HostLine};
use crate::plugin::{Shared, Squall};
use midi_params::MidiParam;
use streams::{HostStream, MemoryStream};

pub(super) struct Adapter {
    wrapper: Wrapper<Squall>,
    pub shared: Arc<Shared>,
    /// Replaced in `setupProcessing`, used by the audio thread.
    scratch: AtomicRefCell<Scratch>,
    /// A bit for each output bus that the host has not switched off.
    active_buses: AtomicU32,
    /// Used by the main thread only.
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
    is_in_ardour: AtomicBool,
}

impl Class for Adapter {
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

impl Adapter {
    pub fn new() -> Option<Self> {
        let (wrapper, shared) = Shared::capture(Wrapper::new)?;
        Some(Self {
            wrapper,
            shared,
            scratch: AtomicRefCell::default(),
            active_buses: AtomicU32::new(u32::MAX),
            host: Mutex::default(),
            is_in_ardour: AtomicBool::new(false),
        })
    }

    /// Hosts built on JUCE keep a copy of each value. Unless told, they show stale ones after a
    /// preset is loaded, and pedalboard writes them back over the preset.
    ///
    /// Ardour reads them again by itself, and version 7 hangs if it is told while it loads a preset.
    fn announce_new_values(&self) {
        if self.is_in_ardour.load(Ordering::Relaxed) {
            return;
        }
        // The lock is released first, since the host may call back.
        if let Some(host) = self.host.lock().ok().and_then(|host| host.clone()) {
            // SAFETY: the adapter holds a reference, which keeps the handler alive.
            unsafe { host.restartComponent(RestartFlags_::kParamValuesChanged) };
        }
    }
}

fn result(is_ok: bool) -> tresult {
    if is_ok { kResultOk } else { kResultFalse }
}

impl IPluginBaseTrait for Adapter {
    forward! { IPluginBaseTrait:
        fn terminate() -> tresult;
    }

    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        let mut name: String128 = [0; 128];
        // SAFETY: the host's context is null or valid, and it writes its name into a `String128`.
        unsafe {
            let host = ComRef::from_raw(context).and_then(|context| context.cast::<IHostApplication>());
            host.map(|host| host.getName(&mut name));
        }
        let name = String::from_utf16_lossy(&name);
        // Mixbus is built on Ardour.
        self.is_in_ardour.store(name.contains("Ardour") || name.contains("Mixbus"), Ordering::Relaxed);
        // SAFETY: the host's call, passed on.
        unsafe { self.wrapper.initialize(context) }
    }
}

impl IComponentTrait for Adapter {
    forward! { IComponentTrait:
        fn getControllerClassId(id: *mut TUID) -> tresult;
        fn setIoMode(mode: IoMode) -> tresult;
        fn getBusCount(media: MediaType, direction: BusDirection) -> int32;
        fn getBusInfo(media: MediaType, direction: BusDirection, index: int32, info: *mut BusInfo) -> tresult;
        fn getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        fn setActive(state: TBool) -> tresult;
    }

    unsafe fn activateBus(
        &self,
        media: MediaType,
        direction: BusDirection,
        index: int32,
        state: TBool,
    ) -> tresult {
        let is_audio_output =
            media == MediaTypes_::kAudio as MediaType && direction == BusDirections_::kOutput as BusDirection;
        // The main pair plays whenever the host gives it buffers.
        if is_audio_output && (1..BUSES as int32).contains(&index) {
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
        let is_loaded = self.shared.load_state(HostStream(stream), |state| {
            let stream = ComWrapper::new(MemoryStream::new(serde_json::to_vec(&state).unwrap_or_default()));
            // SAFETY: the stream outlives the call.
            stream.as_com_ref::<IBStream>().is_some_and(
                |stream| unsafe { IComponentTrait::setState(&self.wrapper, stream.as_ptr()) } == kResultOk,
            )
        });
        if is_loaded {
            self.announce_new_values();
        }
        result(is_loaded)
    }

    unsafe fn getState(&self, stream: *mut IBStream) -> tresult {
        // SAFETY: the host's stream is null, or valid for this call.
        unsafe { ComRef::from_raw(stream) }
            .map_or(kInvalidArgument, |stream| result(self.shared.save_state(HostStream(stream))))
    }
}

impl IEditControllerTrait for Adapter {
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
        fn createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        if let Ok(mut host) = self.host.lock() {
            // SAFETY: the host's handler is null or valid.
            *host = unsafe { ComRef::from_raw(handler) }.map(|handler| handler.to_com_ptr());
            let handler = host.as_ref().and_then(|host| host.cast::<IComponentHandler2>());
            self.shared.set_host(handler.map(|handler| -> HostLine {
                Arc::new(move |call| {
                    if call == HostCall::MarkDirty {
                        // SAFETY: the closure holds a reference, which keeps the handler alive.
                        unsafe { handler.setDirty(1) };
                    }
                })
            }));
        }
        // SAFETY: the host's call, passed on.
        unsafe { self.wrapper.setComponentHandler(handler) }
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

impl IAudioProcessorTrait for Adapter {
    forward! { IAudioProcessorTrait:
        fn getBusArrangement(direction: BusDirection, index: int32, speakers: *mut SpeakerArrangement) -> tresult;
        fn canProcessSampleSize(size: int32) -> tresult;
        fn getLatencySamples() -> uint32;
        fn setProcessing(state: TBool) -> tresult;
        fn getTailSamples() -> uint32;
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
        // SAFETY: the host's call, passed on. No layout has inputs, so none is read.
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
        let (Some(block), Ok(mut scratch)) = (unsafe { block.as_mut() }, self.scratch.try_borrow_mut())
        else {
            return kInvalidArgument;
        };
        if block.numSamples == 0 || block.numOutputs <= 0 || block.outputs.is_null() {
            // SAFETY: the host's call, passed on. It only delivers parameters.
            return unsafe { self.wrapper.process(block) };
        }
        let active_buses = self.active_buses.load(Ordering::Relaxed);
        let host_bus = |bus: usize| {
            if bus >= block.numOutputs as usize || active_buses & (1 << bus) == 0 {
                return [null_mut(); 2];
            }
            // SAFETY: the host's array has this bus, and the bus says how many channels it has.
            // They are 32-bit, the only size that `canProcessSampleSize` accepts.
            unsafe {
                let buffer = &mut *block.outputs.add(bus);
                buffer.silenceFlags = 0;
                channels(buffer.__field0.channelBuffers32, buffer.numChannels.max(0) as usize)
            }
        };
        let Some(mut connections) = scratch.connect(block.numSamples as usize, host_bus) else {
            return kResultFalse;
        };
        self.shared.begin_block(connections.connected);
        let mut outputs = connections.buses.each_mut().map(|channels| AudioBusBuffers {
            numChannels: 2,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() },
        });
        let mut block = ProcessData { outputs: outputs.as_mut_ptr(), numOutputs: BUSES as int32, ..*block };
        // SAFETY: the host's block, with buffers that are long enough and outlive the call.
        unsafe { self.wrapper.process(&mut block) }
    }
}

//! A strict VST3 host on the `vst3` crate.

mod handler;
mod lists;
mod player;
mod plug_frame;

use std::collections::HashMap;
use std::ffi::c_void;
use std::ptr::null_mut;
use std::rc::Rc;
use std::sync::{Arc, LazyLock, OnceLock};

use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use crate::built;
use crate::calls::Calls;
use crate::daw::{Frame, Input, Plugin, Processor, Quirks, Setup};
use handler::Handler;
use lists::{Stream, pointer};
pub use player::Player;
use plug_frame::{PlugFrame, rect, size_of};

const BUSES: usize = 17;
const MODULE: &str = if cfg!(windows) { "win/Squall.vst3" } else { "linux/Squall.so" };
const PLATFORM: FIDString = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };

static FACTORY: LazyLock<ComPtr<IPluginFactory>> = LazyLock::new(|| unsafe {
    let path = format!("Squall.vst3/Contents/{}-{MODULE}", std::env::consts::ARCH);
    let library = Box::leak(Box::new(Library::new(built::library(&path)).unwrap()));
    assert!(if cfg!(windows) {
        library.get::<extern "system" fn() -> bool>(b"InitDll").unwrap()()
    } else {
        library.get::<extern "system" fn(*mut c_void) -> bool>(b"ModuleEntry").unwrap()(null_mut())
    });
    let get_factory = library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
    ComPtr::from_raw(get_factory.unwrap()()).unwrap()
});

#[track_caller]
fn check(result: tresult) {
    assert_eq!(result, kResultOk);
}

struct Window {
    view: ComPtr<IPlugView>,
    plug_frame: ComWrapper<PlugFrame>,
    quirks: Quirks,
}

pub struct Instance {
    component: ComPtr<IComponent>,
    controller: ComPtr<IEditController>,
    pub processor: ComPtr<IAudioProcessor>,
    pub handler: ComWrapper<Handler>,
    /// The number of active extra buses. `activateBus` is called for changes only, so later buses may never have had
    /// it.
    active_extra_buses: usize,
    window: Option<Window>,
    /// For the effect, the channels of its input and of its output.
    pub effect_channels: Option<[usize; 2]>,
}

impl Instance {
    fn of_class(index: int32) -> Self {
        let component: ComPtr<IComponent> = unsafe {
            let mut class = std::mem::zeroed::<PClassInfo>();
            let mut created = null_mut();
            check(FACTORY.getClassInfo(index, &mut class));
            check(FACTORY.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut created));
            ComPtr::from_raw(created.cast()).unwrap()
        };
        let controller = component.cast::<IEditController>().unwrap();
        let processor = component.cast().unwrap();
        let handler = ComWrapper::new(Handler {
            calls: Arc::new(Calls::new()),
            relay: Arc::default(),
            has_group_edits: true.into(),
            plugin: Some((component.clone(), controller.clone())).into(),
        });
        check(unsafe { component.initialize(pointer(&handler)) });
        check(unsafe { controller.setComponentHandler(pointer(&handler)) });
        let instance = Self {
            component,
            controller,
            processor,
            handler,
            active_extra_buses: 0,
            window: None,
            effect_channels: None,
        };
        instance.activate_bus(0, true);
        // Hosts make a view just to learn whether there is one.
        drop(instance.new_view());
        instance
    }

    /// The name and the id of each parameter, in the order of the plugin's list.
    pub fn params(&self) -> Vec<(String, ParamID)> {
        let entry = |index| unsafe {
            let mut info: ParameterInfo = std::mem::zeroed();
            check(self.controller.getParameterInfo(index, &mut info));
            (String::from_utf16_lossy(&info.title).trim_end_matches('\0').to_owned(), info.id)
        };
        (0..unsafe { self.controller.getParameterCount() }).map(entry).collect()
    }

    pub fn new_view(&self) -> ComPtr<IPlugView> {
        unsafe { ComPtr::from_raw(self.controller.createView(ViewType::kEditor)) }.unwrap()
    }

    pub fn view(&self) -> ComPtr<IPlugView> {
        self.window.as_ref().unwrap().view.clone()
    }

    /// Attaches a view to a frame, and returns whether the view accepted it.
    pub fn attach(view: &ComPtr<IPlugView>, frame: &Frame) -> bool {
        unsafe { view.attached(frame.handle(), PLATFORM) == kResultOk }
    }

    /// The input for typing `text` into the parameter called `name`.
    pub fn setting(&mut self, name: &str, text: &str) -> Input {
        let id = self.id_of(name);
        let mut value = 0.0;
        let mut text: Vec<_> = text.encode_utf16().chain([0]).collect();
        check(unsafe { self.controller.getParamValueByString(id, text.as_mut_ptr(), &mut value) });
        Input::Value(id, value)
    }

    /// Every parameter with the value that the plugin reports for it, as Ardour sends them on loading.
    pub fn reported_values(&self) -> Vec<Input> {
        let value = |index| unsafe {
            let mut info = std::mem::zeroed();
            check(self.controller.getParameterInfo(index, &mut info));
            Input::Value(info.id, self.controller.getParamNormalized(info.id))
        };
        (0..unsafe { self.controller.getParameterCount() }).map(value).collect()
    }

    pub fn bus_name(&self, bus: usize) -> String {
        let (audio, output) = (MediaTypes_::kAudio as _, BusDirections_::kOutput as _);
        let mut info: BusInfo = unsafe { std::mem::zeroed() };
        check(unsafe { self.component.getBusInfo(audio, output, bus as int32, &mut info) });
        String::from_utf16_lossy(&info.name).trim_end_matches('\0').to_owned()
    }

    pub fn activate_bus(&self, bus: usize, is_active: bool) {
        let (audio, output) = (MediaTypes_::kAudio as _, BusDirections_::kOutput as _);
        check(unsafe { self.component.activateBus(audio, output, bus as int32, is_active.into()) });
    }
}

fn set_scale(view: &ComPtr<IPlugView>, scale: f64) {
    unsafe { view.cast::<IPlugViewContentScaleSupport>().unwrap().setContentScaleFactor(scale as f32) };
}

impl Plugin for Instance {
    type Processor = Player;

    fn create() -> Self {
        Self::of_class(0)
    }

    fn create_effect() -> Self {
        let mut instance = Self::of_class(1);
        instance.effect_channels = Some([2, 2]);
        instance
    }

    fn calls(&self) -> &Arc<Calls> {
        &self.handler.calls
    }

    fn id_of(&mut self, name: &str) -> u32 {
        static IDS: OnceLock<HashMap<String, ParamID>> = OnceLock::new();
        IDS.get_or_init(|| self.params().into_iter().collect())[name]
    }

    fn value(&mut self, id: u32) -> f64 {
        unsafe { self.controller.getParamNormalized(id) }
    }

    fn set_while_inactive(&mut self, id: u32, value: f64) {
        check(unsafe { self.controller.setParamNormalized(id, value) });
    }

    fn save(&mut self) -> Vec<u8> {
        let stream = Stream::new(&[]);
        check(unsafe { self.component.getState(pointer(&stream)) });
        stream.0.take().into_inner()
    }

    fn load(&mut self, state: &[u8]) -> bool {
        self.handler.relay.lock().unwrap().clear();
        unsafe {
            self.component.setState(pointer(&Stream::new(state))) == kResultOk
                && self.controller.setComponentState(pointer(&Stream::new(state))) == kResultOk
        }
    }

    fn activate(&mut self, setup: Setup) -> Player {
        let speakers = |channels: usize| if channels == 1 { SpeakerArr::kMono } else { SpeakerArr::kStereo };
        check(unsafe {
            match self.effect_channels.map(|channels| channels.map(speakers)) {
                Some([mut input, mut output]) => {
                    self.processor.setBusArrangements(&mut input, 1, &mut output, 1)
                }
                None => self.processor.setBusArrangements(
                    null_mut(),
                    0,
                    [speakers(2); BUSES].as_mut_ptr(),
                    BUSES as int32,
                ),
            }
        });
        let setup = Setup {
            extra_buses: if self.effect_channels.is_some() { 0 } else { setup.extra_buses },
            ..setup
        };
        let before = std::mem::replace(&mut self.active_extra_buses, setup.extra_buses);
        for bus in before.min(setup.extra_buses) + 1..=before.max(setup.extra_buses) {
            self.activate_bus(bus, bus <= setup.extra_buses);
        }
        let mut process_setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as _,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: setup.block as int32,
            sampleRate: setup.rate,
        };
        check(unsafe { self.processor.setupProcessing(&mut process_setup) });
        check(unsafe { self.component.setActive(1) });
        Player::new(self.processor.clone(), Arc::clone(&self.handler.relay), setup, self.effect_channels)
    }

    fn deactivate(&mut self, mut player: Player) {
        player.stop();
        check(unsafe { self.component.setActive(0) });
    }

    fn open(&mut self, frame: &Rc<Frame>, quirks: Quirks) {
        let plug_frame = PlugFrame::new(Arc::clone(self.calls()), Rc::clone(frame), quirks.resizing);
        let view = self.new_view();
        let plug_frame = ComWrapper::new(plug_frame);
        let mut size = rect([0; 2]);
        check(unsafe { view.isPlatformTypeSupported(PLATFORM) });
        check(unsafe { view.setFrame(pointer(&plug_frame)) });
        quirks.scale.inspect(|&scale| set_scale(&view, scale));
        check(unsafe { view.getSize(&mut size) });
        frame.resize(size_of(size));
        assert!(Self::attach(&view, frame));
        self.window = Some(Window { view, plug_frame, quirks });
    }

    fn close(&mut self) {
        let Window { view, plug_frame, quirks } = self.window.take().unwrap();
        if quirks.withdraws_first {
            plug_frame.frame.hide();
            check(unsafe { view.setFrame(null_mut()) });
        }
        check(unsafe { view.removed() });
        check(unsafe { view.setFrame(null_mut()) });
        drop(view);
        self.calls().require(!plug_frame.has_handlers(), "a handler was left in the run loop");
        self.calls().require(!self.calls().has_open_gestures(), "a gesture outlived the window");
    }

    fn resize(&mut self, size: [u32; 2]) {
        let window = self.window.as_ref().unwrap();
        let mut rect = rect(size);
        check(unsafe { window.view.checkSizeConstraint(&mut rect) });
        window.plug_frame.set_size(window.view.as_com_ref(), size_of(rect));
    }

    fn set_scale(&mut self, scale: f64) {
        set_scale(&self.view(), scale);
    }

    fn idle(&mut self) {
        self.window.as_ref().inspect(|window| window.plug_frame.turn(window.view.as_com_ref()));
    }
}

impl Drop for Instance {
    /// Many hosts never take their handler back, and neither does this host.
    fn drop(&mut self) {
        unsafe { self.component.terminate() };
        self.handler.plugin.lock().unwrap().take();
    }
}

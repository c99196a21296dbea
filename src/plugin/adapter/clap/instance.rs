//! One instance of the plugin, as all of the CLAP functions share it.

use std::any::Any;
use std::ffi::{CStr, c_char};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use atomic_refcell::AtomicRefCell;
use baseview::ParentWindowHandle;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;
use clap_sys::plugin::clap_plugin;
use nice_plug::wrapper::clap::Wrapper;

use super::host::Host;
use crate::kit::catalog;
use crate::plugin::adapter::buses::Scratch;
use crate::plugin::names::Names;
use crate::plugin::platform::TIMER_MILLISECONDS;
use crate::plugin::window::Window;
use crate::plugin::{Shared, Squall};
use crate::threads::lock;

/// The wrapper's parameters extension, and ours.
pub struct ParamsTables {
    pub wrappers: clap_plugin_params,
    pub own: clap_plugin_params,
}

/// What the host holds a pointer to.
///
/// `table` is the wrapper's own with some functions replaced. Its `plugin_data` still leads to
/// the wrapper, so all the wrapper's other functions and extensions work on it unchanged.
#[repr(C)]
pub struct Adapter {
    table: clap_plugin,
    pub wrapper_table: clap_plugin,
    pub params: ParamsTables,
    /// The host's id of each parameter, in the catalog's order.
    pub param_ids: Box<[clap_id]>,
    pub window: Window,
    /// The wrapper, which `plugin_data` points into.
    _wrapper: Arc<dyn Any + Send + Sync>,
    pub shared: Arc<Shared>,
    /// The scratch buffers, which are replaced at activation and used by the audio thread.
    pub scratch: AtomicRefCell<Scratch>,
    /// The bits of the sample rate.
    pub rate: AtomicU64,
    pub host: Host,
    /// Whether the host has yet to answer a request for its main thread.
    pub wants_main_thread: Arc<AtomicBool>,
    /// The host's timer, while the window is open.
    timer: Mutex<Option<clap_id>>,
    pub is_active: AtomicBool,
    /// Whether the main thread has yet to look for new names.
    pub has_new_names: AtomicBool,
    /// The names as the host was last told them. Only the main thread locks the mutex.
    pub names: Mutex<Names>,
}

impl Adapter {
    /// The two functions make our tables from the wrapper's.
    ///
    /// # Safety
    ///
    /// `host` must outlive the adapter.
    pub unsafe fn new<const IS_EFFECT: bool>(
        host: *const clap_host,
        plugin_table: fn(clap_plugin) -> clap_plugin,
        params_table: fn(clap_plugin_params) -> clap_plugin_params,
    ) -> Option<Self> {
        let shared = Arc::new(Shared::new(IS_EFFECT));
        // SAFETY: as the caller promises.
        let (wrapper, host) =
            unsafe { (shared.lend(|| Wrapper::<Squall<IS_EFFECT>>::new(host)), Host::new(host)) };
        let wrapper_table = *wrapper.clap_plugin.borrow();
        // SAFETY: the wrapper is alive, this is its own function, and the type is the id's.
        let wrappers_params = *unsafe {
            let extension = wrapper_table.get_extension?(&wrapper_table, CLAP_EXT_PARAMS.as_ptr());
            extension.cast::<clap_plugin_params>().as_ref()?
        };
        let id_of = |param| wrapper.param_ptr_to_hash.get(&shared.params.pointer(param)).copied();
        let wants_main_thread = Arc::<AtomicBool>::default();
        let is_wanted = Arc::clone(&wants_main_thread);
        shared.set_waker(Some(Box::new(move || {
            is_wanted.store(true, Ordering::Relaxed);
            host.request_callback();
        })));
        Some(Self {
            table: plugin_table(wrapper_table),
            params: ParamsTables { wrappers: wrappers_params, own: params_table(wrappers_params) },
            wrapper_table,
            param_ids: (0..catalog().host_params().len()).map(id_of).collect::<Option<_>>()?,
            window: Window::new(Arc::clone(&shared)),
            _wrapper: wrapper,
            names: Mutex::new(shared.names()),
            shared,
            scratch: AtomicRefCell::default(),
            rate: AtomicU64::default(),
            host,
            wants_main_thread,
            timer: Mutex::default(),
            is_active: AtomicBool::new(false),
            has_new_names: AtomicBool::new(false),
        })
    }

    /// Opens the window, after closing any that is open: a host may move an open window to another parent.
    pub fn open_window(&self, parent: ParentWindowHandle) -> bool {
        self.close_window();
        let is_open = self.window.open(parent);
        if is_open {
            *lock(&self.timer) = self.host.register_timer(TIMER_MILLISECONDS);
        }
        is_open
    }

    pub fn close_window(&self) {
        let timer = lock(&self.timer).take();
        timer.inspect(|&timer| self.host.unregister_timer(timer));
        self.window.close();
    }

    /// Asks for the main thread if the keys or the outputs may have new names. The audio thread may call this method.
    pub fn check_names_soon(&self) {
        if self.shared.params.take_names_moved() && !self.has_new_names.swap(true, Ordering::Relaxed) {
            self.host.request_callback();
        }
    }

    /// Asks the host to process, but only while the plugin is active: the request would also activate a plugin that the
    /// user has switched off. The audio thread may call this method.
    pub fn wake(&self) {
        if self.is_active.load(Ordering::Relaxed) {
            self.host.request_process();
        }
    }
}

/// # Safety
///
/// `plugin` must come from the factory and not be destroyed yet. CLAP requires that of the
/// first argument of every plugin function.
pub unsafe fn adapter<'a>(plugin: *const clap_plugin) -> &'a Adapter {
    // SAFETY: `table` is the first field of a `repr(C)` struct.
    unsafe { &*plugin.cast() }
}

/// # Safety
///
/// `id` must be null or a C string.
pub unsafe fn is_id(id: *const c_char, expected: &CStr) -> bool {
    // SAFETY: as the caller promises.
    !id.is_null() && unsafe { CStr::from_ptr(id) } == expected
}

//! Seeing what the plugin draws on macOS, by standing in for two of AppKit's methods in this process.
//!
//! A screenshot would need the user's permission. So each frame is read just before it is shown.
#![allow(deprecated, reason = "the plugin draws with OpenGL")]

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::c_void;
use std::mem::transmute;
use std::ptr::NonNull;
use std::sync::OnceLock;

use objc2::runtime::{AnyClass, AnyObject, Imp, Sel};
use objc2::{AnyThread, ClassType, MainThreadMarker, sel};
use objc2_app_kit::{
    NSOpenGLContext, NSOpenGLPFAAccelerated, NSOpenGLPFAAllowOfflineRenderers, NSOpenGLPixelFormat,
};

const GL_RGBA: u32 = 0x1908;
const GL_UNSIGNED_BYTE: u32 = 0x1401;

#[link(name = "OpenGL", kind = "framework")]
unsafe extern "C" {
    fn glReadPixels(x: i32, y: i32, width: i32, height: i32, format: u32, kind: u32, pixels: *mut c_void);
}

type Flush = unsafe extern "C-unwind" fn(&NSOpenGLContext, Sel);
type Init = unsafe extern "C-unwind" fn(*mut AnyObject, Sel, *const u32) -> *mut AnyObject;

static FLUSH: OnceLock<Flush> = OnceLock::new();
static INIT: OnceLock<Init> = OnceLock::new();

struct Picture {
    /// The rows go from the bottom up.
    pixels: Vec<[u8; 4]>,
    width: usize,
    pixels_per_point: f64,
}

thread_local! {
    /// The last picture in each window, by its number.
    static PICTURES: RefCell<BTreeMap<isize, Picture>> = RefCell::default();
}

/// Replaces a method's implementation, and returns the old implementation.
unsafe fn replace(class: &AnyClass, name: Sel, method: Imp) -> Imp {
    unsafe { class.instance_method(name).unwrap().set_implementation(method) }
}

pub fn watch() {
    FLUSH.get_or_init(|| unsafe {
        let own = transmute::<Flush, Imp>(read_and_flush);
        transmute::<Imp, Flush>(replace(NSOpenGLContext::class(), sel!(flushBuffer), own))
    });
    let mut accelerated = [NSOpenGLPFAAccelerated, 0];
    let attributes = NonNull::from(&mut accelerated).cast();
    if unsafe { NSOpenGLPixelFormat::initWithAttributes(NSOpenGLPixelFormat::alloc(), attributes) }.is_none()
    {
        INIT.get_or_init(|| unsafe {
            let own = transmute::<Init, Imp>(init_for_any_renderer);
            transmute::<Imp, Init>(replace(NSOpenGLPixelFormat::class(), sel!(initWithAttributes:), own))
        });
    }
}

/// The toolkit asks for a graphics card, and a virtual machine such as GitHub's has only Apple's software renderer.
/// None of the toolkit's attributes has a value of 0, which ends the list.
unsafe extern "C-unwind" fn init_for_any_renderer(
    this: *mut AnyObject,
    name: Sel,
    list: *const u32,
) -> *mut AnyObject {
    let asked = (0..).map(|index| unsafe { *list.add(index) }).take_while(|&attribute| attribute != 0);
    let relax = |own| if own == NSOpenGLPFAAccelerated { NSOpenGLPFAAllowOfflineRenderers } else { own };
    let relaxed: Vec<_> = asked.map(relax).chain([0]).collect();
    unsafe { INIT.wait()(this, name, relaxed.as_ptr()) }
}

unsafe extern "C-unwind" fn read_and_flush(context: &NSOpenGLContext, name: Sel) {
    let is_current = NSOpenGLContext::currentContext().is_some_and(|current| *current == *context);
    if let Some(view) = MainThreadMarker::new().filter(|_| is_current).and_then(|main| context.view(main))
        && let Some(window) = view.window()
    {
        let size = view.convertSizeToBacking(view.bounds().size);
        let [width, height] = [size.width, size.height].map(|side| side.abs() as usize);
        let mut pixels = vec![[0; 4]; width * height];
        unsafe {
            glReadPixels(
                0,
                0,
                width as i32,
                height as i32,
                GL_RGBA,
                GL_UNSIGNED_BYTE,
                pixels.as_mut_ptr().cast(),
            )
        };
        let picture = Picture { pixels, width, pixels_per_point: window.backingScaleFactor() };
        PICTURES.with_borrow_mut(|pictures| pictures.insert(window.windowNumber(), picture));
    }
    unsafe { FLUSH.wait()(context, name) };
}

/// Returns the colours at some points, which count from the top left. There are no colours before the first frame.
pub fn colours(window: isize, points: impl Iterator<Item = [i32; 2]>) -> Vec<u32> {
    PICTURES.with_borrow(|pictures| {
        let colour = |point: [i32; 2]| {
            let picture = pictures.get(&window)?;
            let [x, y] = point.map(|own| (f64::from(own) * picture.pixels_per_point) as usize);
            Some(u32::from_be_bytes(*picture.pixels.rchunks(picture.width).nth(y)?.get(x)?) >> 8)
        };
        points.map_while(colour).collect()
    })
}

pub fn forget(window: isize) {
    PICTURES.with_borrow_mut(|pictures| pictures.remove(&window));
}

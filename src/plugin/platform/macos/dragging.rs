//! Dragging a file out of the window, by AppKit.

use std::path::{Path, PathBuf};

use baseview::WindowContext;
use objc2::rc::{Retained, autoreleasepool};
use objc2::runtime::{NSObject, NSObjectProtocol, ProtocolObject};
use objc2::{AnyThread, MainThreadOnly, define_class, msg_send};
use objc2_app_kit::{
    NSDragOperation, NSDraggingContext, NSDraggingItem, NSDraggingSession, NSDraggingSource, NSEvent,
    NSEventModifierFlags, NSEventType, NSView, NSWorkspace,
};
use objc2_foundation::{NSArray, NSPoint, NSRect, NSSize, NSString, NSURL};

use super::view::view_of;

const ICON_POINTS: f64 = 32.0;

// The class has no name of its own choosing and no fields. objc2 then names it after this module and Squall's
// version, and lets the VST3 and the CLAP share it when a host has loaded both.
define_class!(
    // SAFETY: NSObject asks nothing of a subclass.
    #[unsafe(super(NSObject))]
    #[thread_kind = MainThreadOnly]
    struct DragSource;

    // SAFETY: NSObject implements the protocol.
    unsafe impl NSObjectProtocol for DragSource {}

    // SAFETY: this is the one method that the protocol requires, with its signature.
    unsafe impl NSDraggingSource for DragSource {
        #[unsafe(method(draggingSession:sourceOperationMaskForDraggingContext:))]
        fn operations(&self, _: &NSDraggingSession, _: NSDraggingContext) -> NSDragOperation {
            NSDragOperation::Copy
        }
    }
);

pub struct FileDragging {
    is_dragging: bool,
}

impl FileDragging {
    pub fn new(_: &WindowContext) -> Self {
        Self { is_dragging: false }
    }

    /// AppKit begins the drag on the next turn of its loop.
    pub fn start(&mut self, window: &WindowContext, path: PathBuf) {
        if is_button_down() && !self.is_dragging {
            self.is_dragging = autoreleasepool(|_| drag(&*view_of(window)?, &path)).is_some();
        }
    }

    /// A drag swallows the button release that ends it.
    pub fn has_missed_release(&mut self, _: &WindowContext) -> bool {
        !is_button_down() && std::mem::take(&mut self.is_dragging)
    }
}

fn is_button_down() -> bool {
    NSEvent::pressedMouseButtons() & 1 != 0
}

fn drag(view: &NSView, path: &Path) -> Option<()> {
    let window = view.window()?;
    let path = NSString::from_str(path.to_str()?);
    let pointer = window.mouseLocationOutsideOfEventStream();
    // The press was long ago, so this event stands for it.
    let event = NSEvent::mouseEventWithType_location_modifierFlags_timestamp_windowNumber_context_eventNumber_clickCount_pressure(
        NSEventType::LeftMouseDragged,
        pointer,
        NSEventModifierFlags::empty(),
        window.currentEvent().map_or(0.0, |event| event.timestamp()),
        window.windowNumber(),
        None,
        0,
        1,
        1.0,
    )?;
    let file = NSURL::fileURLWithPath(&path);
    let item =
        NSDraggingItem::initWithPasteboardWriter(NSDraggingItem::alloc(), ProtocolObject::from_ref(&*file));
    let middle = view.convertPoint_fromView(pointer, None);
    let corner = NSPoint::new(middle.x - ICON_POINTS / 2.0, middle.y - ICON_POINTS / 2.0);
    let frame = NSRect::new(corner, NSSize::new(ICON_POINTS, ICON_POINTS));
    let icon = NSWorkspace::sharedWorkspace().iconForFile(&path);
    // SAFETY: an item's contents may be an image.
    unsafe { item.setDraggingFrame_contents(frame, Some(&icon)) };
    // SAFETY: the message is NSObject's `init`.
    let source: Retained<DragSource> = unsafe { msg_send![DragSource::alloc(view.mtm()), init] };
    let items = NSArray::from_retained_slice(&[item]);
    view.beginDraggingSessionWithItems_event_source(&items, &event, ProtocolObject::from_ref(&*source));
    // The drag may outlast the window, and AppKit does not promise to keep its source. That costs 16 bytes.
    std::mem::forget(source);
    Some(())
}

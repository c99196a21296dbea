//! The plugin's window on a real X display.
#![cfg(target_os = "linux")]

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use clack_host::prelude::*;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, ImageFormat, WindowClass};

use super::host::{Host, playing_at};

/// Megabytes in memory, threads, and open files.
fn usage() -> [usize; 3] {
    let count = |folder| std::fs::read_dir(folder).unwrap().count();
    [super::host::resident_megabytes() as usize, count("/proc/self/task"), count("/proc/self/fd")]
}

#[test]
#[ignore = "it needs an X display, MALLOC_ARENA_MAX=1, and a process to itself"]
#[allow(unsafe_code, reason = "the plugin is given a raw window")]
fn the_window_opens_and_closes_fifty_times_while_it_plays() {
    let (x11, screen) = x11rb::connect(None).unwrap();
    let (root, parent) = (x11.setup().roots[screen].root, x11.generate_id().unwrap());
    x11.create_window(
        0,
        parent,
        root,
        0,
        0,
        1_200,
        760,
        0,
        WindowClass::INPUT_OUTPUT,
        0,
        &CreateWindowAux::new().background_pixel(0),
    )
    .unwrap();
    x11.map_window(parent).unwrap().check().unwrap();
    let is_drawn = || {
        x11.get_image(ImageFormat::Z_PIXMAP, parent, 20, 66, 1, 1, !0)
            .unwrap()
            .reply()
            .is_ok_and(|image| image.data[2] > 0x40)
    };

    let mut host = Host::new();
    assert!(host.load(&super::state_of("groove/house")));
    let (mut processor, is_over) = (host.start(), AtomicBool::new(false));
    let gui: PluginGui = host.instance.plugin_handle().get_extension().unwrap();
    std::thread::scope(|scope| {
        let audio = scope.spawn(|| {
            let (mut ports, mut pair, mut peak) =
                (AudioPorts::with_capacity(2, 1), [[0.0_f32; 512]; 2], 0.0_f32);
            for block in (0..).take_while(|_| !is_over.load(Ordering::Relaxed)).take(30_000) {
                let channels =
                    AudioPortBufferType::f32_output_only(pair.iter_mut().map(|channel| &mut channel[..]));
                let (mut buffers, transport) = (
                    ports.with_output_buffers([AudioPortBuffer { latency: 0, channels }]),
                    playing_at(f64::from(block) * 512.0 / 48_000.0),
                );
                processor
                    .process(
                        &InputAudioBuffers::empty(),
                        &mut buffers,
                        &InputEvents::empty(),
                        &mut OutputEvents::void(),
                        None,
                        Some(&transport),
                    )
                    .unwrap();
                peak = peak.max(super::peak(&pair[0]));
                std::thread::sleep(Duration::from_millis(10));
            }
            peak
        });
        let cycle = |_| {
            gui.create(
                &host.instance.plugin_handle(),
                GuiConfiguration { api_type: GuiApiType::X11, is_floating: false },
            )
            .unwrap();
            // SAFETY: the parent outlives the plugin's window.
            unsafe { gui.set_parent(&host.instance.plugin_handle(), Window::from_x11_handle(parent.into())) }
                .unwrap();
            gui.show(&host.instance.plugin_handle()).unwrap();
            let was_drawn = (0..2_000).any(|_| {
                host.instance.call_on_main_thread_callback();
                std::thread::sleep(Duration::from_millis(10));
                is_drawn()
            });
            gui.destroy(&host.instance.plugin_handle());
            // The window's own thread takes it down.
            let is_gone = (0..2_000).any(|_| {
                std::thread::sleep(Duration::from_millis(20));
                !is_drawn()
            });
            (was_drawn && is_gone).then(usage)
        };
        let usages: Option<Vec<_>> = (0..50).map(cycle).collect();
        is_over.store(true, Ordering::Relaxed);
        assert!(audio.join().unwrap() > 0.3);
        let usages = usages.expect("the window stayed blank");
        let [early, late] = [&usages[10..20], &usages[40..]]
            .map(|some| [0, 1, 2].map(|kind| some.iter().map(|usage| usage[kind]).min().unwrap()));
        println!("{early:?} grew to {late:?}");
        assert!(late[0] <= early[0] + 15 && late[1] <= early[1] && late[2] <= early[2], "{usages:?}");
    });
    host.stop(processor);
}

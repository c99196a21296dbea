//! Drawing egui's shapes with OpenGL.

use baseview::gl::GlContext;
use baseview::{HandlerError, WindowContext};
use egui::{Context, FullOutput};
use egui_glow::glow;

/// The painter's objects end with their context. Deleting them on drop could reach a context of the host's.
pub struct Painter {
    painter: egui_glow::Painter,
    context: GlContext,
}

impl Painter {
    pub fn new(window: &WindowContext) -> Result<Self, HandlerError> {
        let context =
            window.gl_context().ok_or_else(|| std::io::Error::other("there is no OpenGL context"))?;
        let painter = while_current(&context, || {
            // SAFETY: the context that gives the addresses is current.
            let gl =
                unsafe { glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name)) };
            egui_glow::Painter::new(gl.into(), "", None, true)
        })??;
        Ok(Self { painter, context })
    }

    pub fn max_texture_side(&self) -> usize {
        self.painter.max_texture_side()
    }

    pub fn paint(
        &mut self,
        window: &WindowContext,
        egui: &Context,
        output: &mut FullOutput,
    ) -> Result<(), baseview::Error> {
        let pixels = window.size().physical.into();
        let scale = output.pixels_per_point;
        let meshes = egui.tessellate(std::mem::take(&mut output.shapes), scale);
        while_current(&self.context, || {
            self.painter.clear(pixels, [0.0, 0.0, 0.0, 1.0]);
            self.painter.paint_and_update_textures(pixels, scale, &meshes, &mut output.textures_delta);
            self.context.swap_buffers()
        })?
    }
}

fn while_current<T>(context: &GlContext, work: impl FnOnce() -> T) -> Result<T, baseview::Error> {
    // SAFETY: only the window's own thread has the context.
    unsafe { context.make_current() }?;
    let result = work();
    // SAFETY: as above.
    unsafe { context.make_not_current() }?;
    Ok(result)
}

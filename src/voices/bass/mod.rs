//! Basses, which follow the note.

mod pluck;
mod saw;
mod shared;

use super::Model;

pub const MODELS: &[Model] = &[Model::of::<saw::Saw>("saw"), Model::of::<pluck::Pluck>("pluck")];

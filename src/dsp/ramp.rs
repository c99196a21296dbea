//! Sample-by-sample smoothing of values that are set now and then.

/// One number, or several that move together. [`ramped!`] declares a struct of them.
pub trait Ramped: Copy + Default + PartialEq {
    /// Combines each number with its counterpart in `other`.
    fn zip(self, other: Self, combine: impl Fn(f32, f32) -> f32 + Copy) -> Self;
}

impl Ramped for f32 {
    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(f32, f32) -> f32 + Copy) -> Self {
        combine(self, other)
    }
}

impl<const N: usize> Ramped for [f32; N]
where
    Self: Default,
{
    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(f32, f32) -> f32 + Copy) -> Self {
        for (own, other) in self.iter_mut().zip(other) {
            *own = combine(*own, other);
        }
        self
    }
}

/// Declares a struct that a [`Ramp`] can move.
macro_rules! ramped {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field:ident: $type:ty,)+
    }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Default, PartialEq)]
        $visibility struct $name {
            $($(#[$field_meta])* $visibility $field: $type,)+
        }

        impl $crate::dsp::Ramped for $name {
            #[inline(always)]
            fn zip(self, other: Self, combine: impl Fn(f32, f32) -> f32 + Copy) -> Self {
                Self { $($field: $crate::dsp::Ramped::zip(self.$field, other.$field, combine),)+ }
            }
        }
    };
}

pub(crate) use ramped;

/// A linear ramp to the values that it was last given.
///
/// The first target is taken at once, so a sound starts with its settings in place.
#[derive(Clone, Copy, Default)]
pub struct Ramp<T> {
    values: T,
    steps: T,
    target: Option<T>,
    frames_left: usize,
}

impl<T: Ramped> Ramp<T> {
    pub fn move_to(&mut self, target: T, frames: usize) {
        match self.target.replace(target) {
            None => self.values = target,
            Some(previous) if previous == target => {}
            Some(_) => {
                self.frames_left = frames.max(1);
                let frames = self.frames_left as f32;
                self.steps = target.zip(self.values, |to, from| (to - from) / frames);
            }
        }
    }

    /// Jumps to the target.
    pub fn finish(&mut self) {
        self.frames_left = 0;
        self.values = self.target.unwrap_or(self.values);
    }

    pub fn skip(&mut self, frames: usize) {
        for _ in 0..frames.min(self.frames_left) {
            self.next();
        }
    }

    /// The values, once they have been given.
    pub fn now(&self) -> Option<T> {
        self.target.map(|_| self.values)
    }

    /// The values, if they are at rest.
    pub fn settled(&self) -> Option<T> {
        (self.frames_left == 0).then_some(self.values)
    }

    #[inline]
    pub fn next(&mut self) -> T {
        match self.frames_left {
            0 => {}
            1 => self.finish(),
            _ => {
                self.frames_left -= 1;
                self.values = self.values.zip(self.steps, |value, step| value + step);
            }
        }
        self.values
    }
}

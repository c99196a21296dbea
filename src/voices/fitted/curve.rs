//! A value over time, as straight lines between points.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub seconds: f32,
    pub value: f32,
}

/// Points in order of time. Before the first and after the last, the curve holds their values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curve(pub Vec<Point>);

impl Curve {
    /// Returns the value at a time, or `None` if the curve has no points.
    #[inline]
    pub fn at(&self, seconds: f32) -> Option<f32> {
        let next = self.points_until(seconds);
        match (self.0[..next].last(), self.0.get(next)) {
            (Some(from), Some(to)) => Some(crate::dsp::lerp(
                from.value,
                to.value,
                (seconds - from.seconds) / (to.seconds - from.seconds),
            )),
            (from, to) => from.or(to).map(|point| point.value),
        }
    }

    /// Returns how many points lie at a time or before it.
    #[inline]
    pub fn points_until(&self, seconds: f32) -> usize {
        self.0.partition_point(|point| point.seconds <= seconds)
    }

    /// The time of the last point.
    pub fn seconds(&self) -> f32 {
        self.0.last().map_or(0.0, |point| point.seconds)
    }

    /// The first of the points that lie furthest from zero.
    pub fn extreme(&self) -> Option<Point> {
        self.0
            .iter()
            .copied()
            .reduce(|furthest, point| if point.value.abs() > furthest.value.abs() { point } else { furthest })
    }
}

impl FromIterator<(f32, f32)> for Curve {
    fn from_iter<T: IntoIterator<Item = (f32, f32)>>(points: T) -> Self {
        Self(points.into_iter().map(|(seconds, value)| Point { seconds, value }).collect())
    }
}

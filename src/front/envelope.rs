//! The least cost at each impact limit, over any number of designs' curves.

use std::sync::Arc;

use super::archive::NOISE;
use crate::model::Point;

/// A straight stretch of plans between two ends. A single plan is both ends.
#[derive(Debug)]
pub struct Segment<T> {
    pub fast: (Point, T),
    pub slow: (Point, T),
}

/// The segment that is cheapest from one impact limit until the next piece's.
#[derive(Debug)]
pub struct Piece<T> {
    pub from: f64,
    pub segment: Arc<Segment<T>>,
}

/// Pieces from the fastest to the slowest. Each is straight, and the last is flat without end.
#[derive(Debug)]
pub struct Envelope<T>(Vec<Piece<T>>);

/// A point of the envelope, as a share of the way from a segment's slow end to its fast end.
pub struct Vertex<'a, T> {
    pub point: Point,
    pub segment: &'a Segment<T>,
    pub share: f64,
}

impl<T> Vertex<'_, T> {
    pub fn nearer_end(&self) -> &T {
        if self.share < 0.5 { &self.segment.slow.1 } else { &self.segment.fast.1 }
    }
}

impl<T> Segment<T> {
    /// Past the slow end, the cost stays as it is there.
    pub fn cost_at(&self, impact: f64) -> f64 {
        self.vertex_at(impact).point.cost
    }

    /// Where the line through the ends has this cost; a single plan has only its own impact.
    fn delay_at(&self, cost: f64) -> f64 {
        let fast = self.fast.0;
        let slow = self.slow.0;
        if fast.cost > slow.cost {
            slow.towards(fast, (cost - slow.cost) / (fast.cost - slow.cost)).impact
        } else {
            slow.impact
        }
    }

    fn vertex_at(&self, impact: f64) -> Vertex<'_, T> {
        let fast = self.fast.0;
        let slow = self.slow.0;
        let share = if impact >= slow.impact {
            0.0
        } else {
            ((slow.impact - impact) / (slow.impact - fast.impact)).min(1.0)
        };
        Vertex { point: slow.towards(fast, share), segment: self, share }
    }
}

impl<T> Envelope<T> {
    pub fn pieces(&self) -> &[Piece<T>] {
        &self.0
    }

    /// The piece that holds an impact limit; `None` if no plan is that fast.
    pub fn piece_at(&self, impact: f64) -> Option<&Piece<T>> {
        self.0[..self.0.partition_point(|piece| piece.from <= impact)].last()
    }

    pub fn cost_at(&self, impact: f64) -> f64 {
        self.piece_at(impact).map_or(f64::INFINITY, |piece| piece.segment.cost_at(impact))
    }

    /// The impacts of the fastest and of the cheapest plan.
    pub fn span(&self) -> Option<(f64, f64)> {
        Some((self.0.first()?.from, self.0.last()?.from))
    }

    /// Each piece's stretch within a range of impacts. There is no piece before the first.
    fn stretches(
        &self,
        from: f64,
        until: f64,
    ) -> impl Iterator<Item = (f64, f64, Option<&Arc<Segment<T>>>)> {
        let first = self.0.partition_point(|piece| piece.from <= from);
        (first..=self.0.len()).map_while(move |next| {
            let piece = next.checked_sub(1).map(|index| &self.0[index]);
            let start = piece.map_or(from, |piece| piece.from.max(from));
            let end = self.0.get(next).map_or(until, |piece| piece.from.min(until));
            (start < until || next == first).then_some((
                start,
                end,
                piece.map(|piece| &piece.segment),
            ))
        })
    }

    /// The most by which the envelope lies above the line between two points, the faster first.
    pub fn most_above(&self, fast: Point, slow: Point) -> f64 {
        let line = Segment { fast: (fast, ()), slow: (slow, ()) };
        let above = |(start, end, segment): (f64, f64, Option<&Arc<Segment<T>>>)| match segment {
            Some(segment) => (segment.cost_at(start) - line.cost_at(start))
                .max(segment.cost_at(end) - line.cost_at(end)),
            None => f64::INFINITY,
        };
        self.stretches(fast.impact, slow.impact).map(above).fold(f64::NEG_INFINITY, f64::max)
    }

    /// Adds a segment wherever it is cheaper, and tells whether that was anywhere.
    pub fn offer(&mut self, segment: &Arc<Segment<T>>) -> bool {
        let fast = segment.fast.0.impact;
        let slow = segment.slow.0.impact;
        self.overlay(segment, slow, f64::INFINITY)
            | (fast < slow && self.overlay(segment, fast, slow))
    }

    fn overlay(&mut self, new: &Arc<Segment<T>>, from: f64, until: f64) -> bool {
        let noise = NOISE * (new.slow.0.cost.abs() + 0.1);
        let mut pieces: Vec<Piece<T>> = Vec::new();
        let mut is_used = false;
        for (start, end, old) in self.stretches(from, until) {
            let lead =
                |impact| old.map_or(f64::INFINITY, |old| old.cost_at(impact) - new.cost_at(impact));
            let early = lead(start);
            let late = lead(end);
            let is_better = early.max(late) > noise;
            is_used |= is_better;
            let winner = |lead: f64| old.filter(|_| !is_better || lead < -noise).unwrap_or(new);
            pieces.push(Piece { from: start, segment: winner(early).clone() });
            if !Arc::ptr_eq(winner(early), winner(late)) {
                let crossing = start + (end - start) * early / (early - late);
                pieces.push(Piece { from: crossing, segment: winner(late).clone() });
            }
        }
        if is_used {
            let resumed = self.piece_at(until).filter(|_| until.is_finite());
            pieces
                .extend(resumed.map(|piece| Piece { from: until, segment: piece.segment.clone() }));
            let replaced = self.0.partition_point(|piece| piece.from < from)
                ..self.0.partition_point(|piece| piece.from <= until);
            self.0.splice(replaced, pieces);
            // A segment's slope and its flat continuation stay two pieces.
            self.0.dedup_by(|next, piece| {
                Arc::ptr_eq(&next.segment, &piece.segment)
                    && next.from != next.segment.slow.0.impact
            });
        }
        is_used
    }

    /// The points where the envelope bends, jumps or ends, cheapest first. A bend is left out if
    /// its neighbours are `related` and their blend is within the share `tolerance` of its cost.
    pub fn vertices(&self, related: impl Fn(&T, &T) -> bool, tolerance: f64) -> Vec<Vertex<'_, T>> {
        let mut vertices: Vec<Vertex<'_, T>> = Vec::new();
        let mut until = f64::INFINITY;
        for Piece { from, segment } in self.0.iter().rev() {
            let end = std::mem::replace(&mut until, *from);
            if let Some(Vertex { point, segment: before, .. }) = vertices.last() {
                let continues = related(&before.fast.1, &segment.slow.1)
                    && segment.cost_at(point.impact) <= point.cost + apart(point.cost);
                let end = (end.min(point.impact) - 2.0 * apart(point.impact))
                    .min(segment.delay_at(point.cost + 2.0 * apart(point.cost)));
                if !continues && end > *from {
                    push_apart(&mut vertices, segment.vertex_at(end));
                }
            }
            push_apart(&mut vertices, segment.vertex_at(*from));
        }
        thinned(vertices, related, tolerance)
    }
}

/// Vertices must differ by this much, so that rounding cannot reorder them.
pub fn apart(figure: f64) -> f64 {
    2e-8 * (figure.abs() + 0.1)
}

/// Adds a vertex if it is faster than the last. A vertex that is no cheaper backs off along its slope.
fn push_apart<'a, T>(vertices: &mut Vec<Vertex<'a, T>>, vertex: Vertex<'a, T>) {
    let is_faster = |vertex: &Vertex<'_, T>, vertices: &[Vertex<'_, T>]| {
        vertices
            .last()
            .is_none_or(|last| vertex.point.impact < last.point.impact - apart(last.point.impact))
    };
    let cheaper = vertex.point.cost - apart(vertex.point.cost);
    if !is_faster(&vertex, vertices) {
        return;
    }
    while let Some(last) = vertices.pop_if(|last| last.point.cost > cheaper) {
        let backed = last.segment.vertex_at(last.segment.delay_at(cheaper - apart(cheaper)));
        if backed.point.cost <= cheaper
            && is_faster(&backed, vertices)
            && vertices.last().is_none_or(|last| last.point.cost < backed.point.cost)
        {
            vertices.push(backed);
        }
    }
    vertices.push(vertex);
}

fn thinned<T>(
    vertices: Vec<Vertex<'_, T>>,
    related: impl Fn(&T, &T) -> bool,
    tolerance: f64,
) -> Vec<Vertex<'_, T>> {
    let mut is_kept = vec![true; vertices.len()];
    let mut anchor = 0;
    for next in 2..vertices.len() {
        let blend =
            Segment { fast: (vertices[next].point, ()), slow: (vertices[anchor].point, ()) };
        let is_restored = |vertex: &Vertex<'_, T>| {
            related(&vertex.segment.slow.1, &vertices[next].segment.slow.1)
                && blend.cost_at(vertex.point.impact) - vertex.point.cost
                    <= tolerance * vertex.point.cost.abs()
        };
        if vertices[anchor..next].iter().all(is_restored) {
            is_kept[next - 1] = false;
        } else {
            anchor = next - 1;
        }
    }
    vertices
        .into_iter()
        .zip(is_kept)
        .filter_map(|(vertex, is_kept)| is_kept.then_some(vertex))
        .collect()
}

impl<T> Default for Envelope<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Clone for Envelope<T> {
    fn clone(&self) -> Self {
        Self(
            self.0
                .iter()
                .map(|piece| Piece { from: piece.from, segment: piece.segment.clone() })
                .collect(),
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{point, seeded};

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn its_vertices_give_the_least_cost_of_any_segment(
            shapes in prop::collection::vec((0..12u8, 0..12u8, 0..6u8, 1..6u8), 1..12),
        ) {
            let segment = |(id, &(cost, impact, faster, dearer)): (usize, &(u8, u8, u8, u8))| {
                let slow = point(cost.into(), (impact + faster).into());
                let fast = if faster == 0 { slow } else { point((cost + dearer).into(), impact.into()) };
                Arc::new(Segment { fast: (fast, id), slow: (slow, id) })
            };
            let segments: Vec<_> = shapes.iter().enumerate().map(segment).collect();
            let mut envelope = Envelope::default();
            segments.iter().for_each(|segment| _ = envelope.offer(segment));
            let vertices = envelope.vertices(|a, b| a == b, 0.0);
            for pair in vertices.windows(2) {
                prop_assert!(pair[0].point.cost < pair[1].point.cost && pair[0].point.impact > pair[1].point.impact);
            }
            for limit in (0..80).map(|quarter| f64::from(quarter) / 4.0) {
                let within = segments.iter().filter(|segment| segment.fast.0.impact <= limit);
                let wanted = within.map(|segment| segment.cost_at(limit)).fold(f64::INFINITY, f64::min);
                let Some(at) = vertices.iter().position(|vertex| vertex.point.impact <= limit + 1e-9) else {
                    prop_assert!(wanted.is_infinite());
                    continue;
                };
                let before = &vertices[at.saturating_sub(1)];
                let slow = if before.segment.slow.1 == vertices[at].segment.slow.1 { before } else { &vertices[at] };
                let read = Segment { fast: (vertices[at].point, ()), slow: (slow.point, ()) }.cost_at(limit);
                prop_assert!((read - wanted).abs() < 1e-4, "{read} should be {wanted} at {limit}");
                prop_assert!((envelope.cost_at(limit) - wanted).abs() < 1e-9);
            }
        }
    }
}

//! An end that runs into other walls: each layer goes on until something stops it.

use smallvec::SmallVec;

use super::member::{Member, Priorities};
use crate::geometry::{Bounds, Vec2};
use crate::wall::{EndLine, JoinedEnd, Mark};

/// The part of a layer that reaches into other walls, which lose it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tongue {
    /// In the model.
    pub outline: Vec<Vec2>,
    pub bounds: Bounds,
    pub band: usize,
}

/// A straight piece of the outline of another wall's band, within one facet of the wall that runs into it.
#[derive(Clone, Copy)]
struct Barrier {
    /// In the running wall's own frame, from its right to its left.
    points: [Vec2; 2],
    lefts: [f64; 2],
    rule: Rule,
}

#[derive(Clone, Copy)]
struct Rule {
    priority: u8,
    /// Which of the running wall's lists of priorities applies.
    rival: usize,
    /// The running wall never goes beyond the last of these.
    is_host: bool,
}

/// A wall running towards a place on its axis, and what stands in its way.
pub(super) struct Approach<'a> {
    wall: &'a Member,
    along: f64,
    /// 1 if it runs the way of its axis, else -1.
    way: f64,
    /// Nothing farther than this from the place is in the way.
    range: f64,
    tolerance: f64,
    barriers: SmallVec<[Barrier; 16]>,
    own_priorities: SmallVec<[Priorities; 2]>,
}

impl<'a> Approach<'a> {
    pub fn new(wall: &'a Member, along: f64, way: f64, tolerance: f64) -> Self {
        Self { wall, along, way, range: 0.0, tolerance, barriers: SmallVec::new(), own_priorities: SmallVec::new() }
    }

    /// How far each way from `along` the other wall can matter.
    fn widen_range(&mut self, other: &Member, along: f64) -> f64 {
        let ((here, heading), (there, direction)) = (self.wall.at(self.along), other.at(along));
        let width = self.wall.reach() + other.reach() + (here - there).norm();
        let range = 3.0 * width / heading.perp(&direction).abs().max(0.017);
        let within_bend = |wall: &Member| wall.track.bend.map_or(range, |bend| range.min(1.5 * bend.radius));
        self.range = self.range.max(within_bend(self.wall));
        within_bend(other)
    }

    /// Adds a wall that passes the place at `along` of its own axis.
    pub fn add_passing(&mut self, other: &Member, along: f64, [own, theirs]: [Priorities; 2]) {
        let range = self.widen_range(other, along);
        let (from, to, rival) = (along - range, along + range, self.own_priorities.len());
        let lefts = other.bands.iter().map(|band| band.low).chain(other.bands.last().map(|band| band.high));
        for (index, left) in lefts.enumerate() {
            // A layer that reaches a face has passed the band before it, whichever that is.
            let priority = theirs[index.saturating_sub(1)].max(theirs[index.min(theirs.len() - 1)]);
            let (first, last) =
                (other.track.point(Mark { along: from, left }), other.track.point(Mark { along: to, left }));
            let face = std::iter::once(first).chain(other.track.corners_between(from, to, left)).chain([last]);
            self.add_line(face.map(|point| other.to_model(point)), Rule { priority, rival, is_host: true });
        }
        self.own_priorities.push(own);
    }

    /// Adds a wall that ends at the place, with the end that it has been given.
    pub fn add_ending(
        &mut self,
        other: &Member,
        end: usize,
        joined: &JoinedEnd,
        [own, theirs]: [Priorities; 2],
        is_host: bool,
    ) {
        let (along, way, rival) = (other.along(end), super::member::outward(end), self.own_priorities.len());
        let range = self.widen_range(other, along);
        for (index, (band, priority)) in other.bands.iter().zip(theirs).enumerate() {
            let line = joined.line(index..index + 1);
            let back =
                line.iter().fold(range.min(other.track.length), |back, mark| back.max((along - mark.along) * way));
            let outline = stretch(other, line, [band.low, band.high], along - way * back, way, self.tolerance);
            self.add_line(outline.iter().chain(outline.first()).copied(), Rule { priority, rival, is_host });
        }
        self.own_priorities.push(own);
    }

    /// Adds a straight line through `point` that stops every layer.
    pub fn add_cut(&mut self, point: Vec2, direction: Vec2) {
        let range = 3.0 * self.wall.reach() + (point - self.wall.at(self.along).0).norm();
        let rule = Rule { priority: u8::MAX, rival: self.own_priorities.len(), is_host: true };
        self.range = self.range.max(2.0 * range);
        self.add_line([point - direction * range, point + direction * range].into_iter(), rule);
        self.own_priorities.push(self.wall.priorities.clone());
    }

    fn add_line(&mut self, points: impl Iterator<Item = Vec2>, rule: Rule) {
        let wall = self.wall;
        let mut points = points.map(|point| wall.to_local(point));
        let Some(mut from) = points.next() else { return };
        for to in points {
            let Some(bend) = wall.track.bend else {
                self.add_piece(std::mem::replace(&mut from, to), to, rule);
                continue;
            };
            // A face that runs through the centre of an arc crosses no sector, and must be parted there too.
            let nearest = (bend.centre() - from).dot(&(to - from)) / (to - from).norm_squared();
            let halfway = (0.0..1.0).contains(&nearest).then(|| from.lerp(&to, 0.999 * nearest));
            for to in halfway.into_iter().flat_map(|near| [near, near.lerp(&to, 0.002)]).chain([to]) {
                for to in wall.track.sector_crossings(from, to).into_iter().chain([to]) {
                    self.add_piece(std::mem::replace(&mut from, to), to, rule);
                }
            }
        }
    }

    fn add_piece(&mut self, from: Vec2, to: Vec2, rule: Rule) {
        let (a, b, bands) = (self.mark(from), self.mark(to), &self.wall.bands);
        let (points, lefts) =
            if a.left < b.left { ([from, to], [a.left, b.left]) } else { ([to, from], [b.left, a.left]) };
        let is_near =
            self.wall.track.bend.is_none() || [a, b].iter().all(|mark| (mark.along - self.along).abs() <= self.range);
        if is_near && lefts[1] > bands[0].low && lefts[0] < bands[bands.len() - 1].high {
            self.barriers.push(Barrier { points, lefts, rule });
        }
    }

    /// The mark of a point, on the turn of the arc that is nearest to the place.
    #[inline]
    fn mark(&self, point: Vec2) -> Mark {
        let mut mark = self.wall.track.mark(point);
        if let Some(bend) = self.wall.track.bend {
            let turn = std::f64::consts::TAU * bend.radius;
            mark.along -= ((mark.along - self.along) / turn).round() * turn;
        }
        mark
    }

    /// Where the line at `left` of the axis meets a barrier.
    #[inline]
    fn hit(&self, barrier: &Barrier, left: f64) -> f64 {
        let fraction = ((left - barrier.lefts[0]) / (barrier.lefts[1] - barrier.lefts[0])).clamp(0.0, 1.0);
        self.mark(barrier.points[0].lerp(&barrier.points[1], fraction)).along
    }

    /// Where each layer stops. Those that enter another wall on the way add their tongues.
    pub fn finish(&self, tongues: &mut Vec<Tongue>) -> JoinedEnd {
        let changes = self.changes();
        JoinedEnd::new(self.wall.bands.len(), |index, out| {
            let (band, (line, entry)) = (&self.wall.bands[index], self.stop_line(index, &changes));
            if let Some(entry) = entry {
                let outline = stretch(self.wall, &line, [band.low, band.high], entry, self.way, self.tolerance);
                let [bottom, top] = self.wall.band_heights(index);
                let bounds = Bounds::around(outline.iter().flat_map(|point| [point.push(bottom), point.push(top)]));
                tongues.push(Tongue { outline, bounds, band: index });
            }
            out.extend_from_slice(&line);
        })
    }

    /// The distances from the axis, in order, at which what lies ahead may change: where barriers end or cross.
    fn changes(&self) -> SmallVec<[f64; 32]> {
        let mut lefts: SmallVec<[f64; 32]> = self.barriers.iter().flat_map(|barrier| barrier.lefts).collect();
        for (index, a) in self.barriers.iter().enumerate().filter(|(_, barrier)| barrier.rule.rival > 0) {
            for b in self.barriers[..index].iter().take_while(|b| b.rule.rival != a.rule.rival) {
                let (u, v, apart) = (a.points[1] - a.points[0], b.points[1] - b.points[0], b.points[0] - a.points[0]);
                let fractions = [apart.perp(&v), apart.perp(&u)].map(|area| area / u.perp(&v));
                let cross = fractions.iter().all(|fraction| (0.0..=1.0).contains(fraction));
                lefts.extend(cross.then(|| a.lefts[0] + (a.lefts[1] - a.lefts[0]) * fractions[0]));
            }
        }
        lefts.sort_unstable_by(f64::total_cmp);
        lefts.dedup_by(|later, earlier| *later - *earlier <= self.tolerance / 16.0);
        lefts
    }

    /// The line on which a band stops and, if it has passed through anything, a place clear of all that it passed.
    fn stop_line(&self, index: usize, changes: &[f64]) -> (EndLine, Option<f64>) {
        let band = &self.wall.bands[index];
        let inside = |left: &f64| (band.low + self.tolerance..band.high - self.tolerance).contains(left);
        let (mut line, mut pierces, mut last_stop) = (EndLine::new(), false, None);
        let mut low = band.low;
        for high in changes.iter().copied().filter(inside).chain([band.high]) {
            let middle = (low + high) / 2.0;
            // Each as how far the layer has run, and which barrier is there.
            let (mut first, mut blocked, mut far) = (f64::INFINITY, (f64::INFINITY, None), (f64::NEG_INFINITY, None));
            for (number, barrier) in
                self.barriers.iter().enumerate().filter(|(_, b)| b.lefts[0] < middle && middle <= b.lefts[1])
            {
                let run = self.hit(barrier, middle) * self.way;
                first = first.min(run);
                if barrier.rule.priority >= self.own_priorities[barrier.rule.rival][index] && run < blocked.0 {
                    blocked = (run, Some(number));
                }
                if barrier.rule.is_host && run > far.0 {
                    far = (run, Some(number));
                }
            }
            let far = if far.1.is_some() { far } else { (self.along * self.way, None) };
            let (run, stop) = if blocked.0 <= far.0 { blocked } else { far };
            pierces |= run > first + self.tolerance;
            let [from, to] = [low, high]
                .map(|left| Mark { along: stop.map_or(self.along, |stop| self.hit(&self.barriers[stop], left)), left });
            if last_stop.replace(stop) == Some(stop) {
                line.pop();
            } else if line.last().is_none_or(|last| (last.along - from.along).abs() > self.tolerance) {
                line.push(from);
            }
            line.push(to);
            low = high;
        }
        let clear = pierces.then(|| {
            let ahead =
                self.barriers.iter().filter(|barrier| barrier.lefts[0] < band.high && band.low < barrier.lefts[1]);
            let hits = ahead.flat_map(|barrier| [self.hit(barrier, band.low), self.hit(barrier, band.high)]);
            let alongs = hits.chain(line.iter().map(|mark| mark.along));
            (alongs.fold(f64::INFINITY, |clear, along| clear.min(along * self.way)) - 100.0 * self.tolerance) * self.way
        });
        (line, clear)
    }
}

/// The outline, in the model, of a band from a square cut at `back` to `line`, which lies `way` of it.
fn stretch(wall: &Member, line: &[Mark], across: [f64; 2], back: f64, way: f64, tolerance: f64) -> Vec<Vec2> {
    let mut ends = [across.iter().map(|&left| Mark { along: back, left }).collect(), EndLine::from_slice(line)];
    if way < 0.0 {
        ends.reverse();
    }
    wall.track.outline(&ends, tolerance).iter().map(|corner| wall.to_model(corner.point.xy())).collect()
}

//! An end that runs into other walls: each layer goes on until something stops it.

use smallvec::SmallVec;

use super::contact::{LEAST_SINE, turning_places};
use super::corner::blunted;
use super::member::{Member, Priorities};
use crate::footprint::{Band, EndLine, JoinedEnd, Outline, Station};
use crate::geometry::{Bounds, Vec2};

/// How many tolerances a tongue starts before the first face that it passes.
const CLEARANCE: f64 = 100.0;

/// The part of a layer that reaches into other walls, which lose it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tongue {
    /// In the model.
    pub outline: Outline,
    pub bounds: Bounds,
    pub band: usize,
}

/// A straight piece of the outline of another wall's band, within one facet of the wall that runs into it.
#[derive(Clone, Copy)]
struct Barrier {
    /// In the running wall's own frame, from its right to its left.
    points: [Vec2; 2],
    /// The way along it, for each unit to the left.
    step: Vec2,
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
    /// Where on its axis the wall begins, if that is known.
    origin: Option<f64>,
    /// Where on its axis it turns back towards another wall.
    turns: SmallVec<[f64; 2]>,
    /// Nothing farther than this from the place is in the way.
    range: f64,
    tolerance: f64,
    barriers: SmallVec<[Barrier; 16]>,
    own_priorities: SmallVec<[Priorities; 2]>,
}

impl<'a> Approach<'a> {
    pub fn new(wall: &'a Member, along: f64, way: f64, tolerance: f64) -> Self {
        let (turns, barriers, own_priorities) = Default::default();
        Self { wall, along, way, origin: None, turns, range: 0.0, tolerance, barriers, own_priorities }
    }

    /// A wall that begins at `origin` of its axis takes nothing from what lies before that.
    pub fn begin_at(&mut self, origin: f64) {
        self.origin = Some(origin);
    }

    /// How far each way from `along` the other wall can matter.
    fn widen_range(&mut self, other: &Member, along: f64) -> f64 {
        let ((here, heading), (there, direction)) = (self.wall.at(self.along), other.at(along));
        let width = self.wall.reach() + other.reach() + (here - there).norm();
        let range = 3.0 * width / heading.perp(&direction).abs().max(LEAST_SINE);
        let within_bend = |wall: &Member| wall.alignment.bend.map_or(range, |bend| range.min(1.5 * bend.radius));
        self.range = self.range.max(within_bend(self.wall));
        within_bend(other)
    }

    /// Adds a wall that passes the place at `along` of its own axis.
    pub fn add_passing(&mut self, other: &Member, along: f64, [own, theirs]: [Priorities; 2]) {
        let range = self.widen_range(other, along);
        let turns =
            turning_places(self.wall, other, along).map(|turn| turn.filter(|turn| (turn - along).abs() < range));
        let (from, to) = (turns[0].unwrap_or(along - range), turns[1].unwrap_or(along + range));
        let rival = self.own_priorities.len();
        let lefts = other.bands.iter().map(|band| band.low).chain(other.bands.last().map(|band| band.high));
        for (index, left) in lefts.enumerate() {
            // A layer that reaches a face has passed the band before it, whichever that is.
            let priority = theirs[index.saturating_sub(1)].max(theirs[index.min(theirs.len() - 1)]);
            let (first, last) = (
                other.alignment.point(Station { along: from, left }),
                other.alignment.point(Station { along: to, left }),
            );
            let rule = Rule { priority, rival, is_host: true };
            let mut before = other.to_model(first);
            for corner in other.alignment.corners_between(from, to, left) {
                self.add_side(std::mem::replace(&mut before, other.to_model(corner)), other.to_model(corner), rule);
            }
            self.add_side(before, other.to_model(last), rule);
        }
        // A layer that is still within the other wall where it turns back meets it there.
        for along in turns.into_iter().flatten() {
            self.turns.push(
                self.station(self.wall.to_local(other.to_model(other.alignment.point(Station { along, left: 0.0 }))))
                    .along,
            );
            for (band, &priority) in other.bands.iter().zip(&theirs) {
                let [right, left] = [band.low, band.high].map(|left| other.alignment.point(Station { along, left }));
                self.add_side(other.to_model(right), other.to_model(left), Rule { priority, rival, is_host: true });
            }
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
        let range =
            turning_places(self.wall, other, along)[1 - end].map_or(range, |turn| range.min((turn - along).abs()));
        for (index, (band, priority)) in other.bands.iter().zip(theirs).enumerate() {
            let line = joined.line(index..index + 1);
            let back = line
                .iter()
                .fold(range.min(other.alignment.length), |back, station| back.max((along - station.along) * way));
            let rule = Rule { priority, rival, is_host };
            let back = along - way * back;
            if other.alignment.bend.is_some() {
                let outline = stretch(other, band, line, back, way, self.tolerance);
                let sides = outline.iter().zip(outline.iter().cycle().skip(1));
                sides.for_each(|(&from, &to)| self.add_side(from, to, rule));
                continue;
            }
            // From face to face, so that one which two bands share comes twice in a row.
            let place = |along: f64, left: f64| other.to_model(Vec2::new(along, left));
            let (right, left) = (place(back, band.low), place(back, band.high));
            let mut before = place(line[0].along, band.low);
            self.add_side(right, before, rule);
            self.add_side(right, left, rule);
            for point in line[1..].iter().map(|station| place(station.along, station.left)) {
                self.add_side(std::mem::replace(&mut before, point), point, rule);
            }
            self.add_side(left, before, rule);
        }
        self.own_priorities.push(own);
    }

    /// Stops every layer at the straight line through `point`.
    pub fn cut(mut self, point: Vec2, direction: Vec2) -> JoinedEnd {
        let wall = self.wall;
        if wall.alignment.bend.is_none() {
            let (point, direction) = (wall.to_local(point), wall.turn_back(direction));
            let slope = direction.x / direction.y;
            return wall.ended(|left| point.x + (left - point.y) * slope);
        }
        let range = 3.0 * wall.reach() + (point - wall.at(self.along).0).norm();
        let rule = Rule { priority: u8::MAX, rival: 0, is_host: true };
        self.range = 2.0 * range;
        self.add_side(point - direction * range, point + direction * range, rule);
        self.own_priorities.push(wall.priorities.clone());
        self.finish(&mut Vec::new())
    }

    #[inline(always)]
    fn add_side(&mut self, from: Vec2, to: Vec2, rule: Rule) {
        let (from, to) = (self.wall.to_local(from), self.wall.to_local(to));
        match self.wall.alignment.bend {
            None => self.add_piece([from, to], [from.y, to.y], rule),
            Some(bend) => self.add_by_sector(from, to, bend.centre(), rule),
        }
    }

    fn add_by_sector(&mut self, mut from: Vec2, to: Vec2, centre: Vec2, rule: Rule) {
        // A face that runs through the centre of an arc crosses no sector, and must be parted there too.
        let nearest = (centre - from).dot(&(to - from)) / (to - from).norm_squared();
        let halfway = (0.0..1.0).contains(&nearest).then(|| from.lerp(&to, 0.999 * nearest));
        for to in halfway.into_iter().flat_map(|near| [near, near.lerp(&to, 0.002)]).chain([to]) {
            for to in self.wall.alignment.sector_crossings(from, to).into_iter().chain([to]) {
                let points = [std::mem::replace(&mut from, to), to];
                let stations = points.map(|point| self.station(point));
                if stations.iter().all(|station| (station.along - self.along).abs() <= self.range) {
                    self.add_piece(points, stations.map(|station| station.left), rule);
                }
            }
        }
    }

    #[inline(always)]
    fn add_piece(&mut self, [from, to]: [Vec2; 2], [a, b]: [f64; 2], rule: Rule) {
        let (points, lefts) = if a < b { ([from, to], [a, b]) } else { ([to, from], [b, a]) };
        let (bands, width) = (&self.wall.bands, lefts[1] - lefts[0]);
        // No layer runs into a piece that lies along its way.
        if width <= self.tolerance / 1024.0 || lefts[1] <= bands[0].low || lefts[0] >= bands[bands.len() - 1].high {
            return;
        }
        let is_same = |known: &&mut Barrier| {
            known.lefts == lefts
                && (0..2).all(|end| known.points[end].x == points[end].x)
                && known.rule.rival == rule.rival
        };
        match self.barriers.last_mut().filter(is_same) {
            Some(known) => known.rule.priority = known.rule.priority.max(rule.priority),
            None => self.barriers.push(Barrier { points, step: (points[1] - points[0]) / width, lefts, rule }),
        }
    }

    /// The station of a point, on the turn of the arc that is nearest to the place.
    #[inline]
    fn station(&self, point: Vec2) -> Station {
        let mut station = self.wall.alignment.station(point);
        if let Some(bend) = self.wall.alignment.bend {
            let turn = std::f64::consts::TAU * bend.radius;
            station.along -= ((station.along - self.along) / turn).round() * turn;
        }
        station
    }

    /// Where the line at `left` of the axis meets a barrier.
    #[inline]
    fn hit(&self, barrier: &Barrier, left: f64) -> f64 {
        let [low, high] = barrier.lefts;
        let within = if left < low {
            low
        } else if left > high {
            high
        } else {
            left
        };
        self.station(barrier.points[0] + barrier.step * (within - low)).along
    }

    /// Where each layer stops. Those that enter another wall on the way add their tongues.
    pub fn finish(&self, tongues: &mut Vec<Tongue>) -> JoinedEnd {
        let changes = self.changes();
        JoinedEnd::new(self.wall.bands.len(), |index, out| {
            let first = out.len();
            if self.draw_stop_line(index, &changes, out) {
                tongues.extend(self.tongue(index, &out[first..]));
            }
        })
    }

    #[inline]
    fn tongue(&self, index: usize, line: &[Station]) -> Option<Tongue> {
        let band = &self.wall.bands[index];
        let entry = self.entry(band, line);
        // A tongue starts a little early, but not before its wall does, nor in the part of another junction.
        let turn = self.turns.iter().copied().find(|turn| (turn - entry).abs() <= 2.0 * CLEARANCE * self.tolerance);
        let outline = match self.origin.into_iter().chain(turn).find(|origin| (origin - entry) * self.way > 0.0) {
            Some(origin) => {
                stretch(self.wall, band, &blunted(line, origin, -self.way), origin, self.way, self.tolerance)
            }
            None => stretch(self.wall, band, line, entry, self.way, self.tolerance),
        };
        let mut bounds = Bounds::around(outline.iter().map(|point| point.push(0.0)));
        [bounds.min.z, bounds.max.z] = self.wall.band_heights(index);
        (!outline.is_empty()).then_some(Tongue { outline, bounds, band: index })
    }

    /// The distances from the axis, in order, at which what lies ahead may change: where barriers end or cross.
    fn changes(&self) -> SmallVec<[f64; 32]> {
        let (barriers, bands) = (&self.barriers[..], &self.wall.bands[..]);
        let (mut lefts, across) = (SmallVec::<[f64; 32]>::new(), bands[0].low..bands[bands.len() - 1].high);
        let mut add = |left: f64| {
            if across.contains(&left) && lefts.last() != Some(&left) {
                lefts.push(left);
            }
        };
        let mut earlier_walls = &barriers[..0];
        for (index, a) in barriers.iter().enumerate() {
            a.lefts.into_iter().for_each(&mut add);
            if index > 0 && barriers[index - 1].rule.rival != a.rule.rival {
                earlier_walls = &barriers[..index];
            }
            let u = a.points[1] - a.points[0];
            for b in earlier_walls {
                let (v, apart) = (b.points[1] - b.points[0], b.points[0] - a.points[0]);
                let fraction = apart.perp(&v) / u.perp(&v);
                if (0.0..=1.0).contains(&fraction) && (0.0..=1.0).contains(&(apart.perp(&u) / u.perp(&v))) {
                    add(a.lefts[0] + (a.lefts[1] - a.lefts[0]) * fraction);
                }
            }
        }
        lefts.sort_unstable_by(f64::total_cmp);
        lefts.dedup_by(|later, earlier| *later - *earlier <= self.tolerance / 16.0);
        lefts
    }

    /// Adds to `out` the line on which a band stops, and tells whether the band has passed through anything.
    fn draw_stop_line(&self, index: usize, changes: &[f64], out: &mut EndLine) -> bool {
        let (band, tolerance) = (&self.wall.bands[index], self.tolerance);
        let inside = changes.iter().filter(|left| (band.low + tolerance..band.high - tolerance).contains(left));
        let (first, mut pierces, mut last_stop, mut low) = (out.len(), false, None, band.low);
        for &high in inside.chain([&band.high]) {
            let (stop, has_passed) = self.stop(index, (low + high) / 2.0);
            pierces |= has_passed;
            let station =
                |left| Station { along: stop.map_or(self.along, |stop| self.hit(&self.barriers[stop], left)), left };
            let (from, to) = (station(low), station(high));
            let is_same_stop = last_stop.replace(stop) == Some(stop);
            match out[first..] {
                [.., before, last] if (last.along - from.along).abs() <= tolerance || is_same_stop => {
                    let straight =
                        before.along + (to.along - before.along) * (low - before.left) / (high - before.left);
                    let is_in_line =
                        self.wall.alignment.bend.is_none() && (straight - last.along).abs() <= tolerance / 1024.0;
                    if is_same_stop || is_in_line {
                        out.pop();
                    }
                }
                _ => out.push(from),
            }
            out.push(to);
            low = high;
        }
        pierces
    }

    /// The barrier that stops a band at `left` of the axis, and whether the band has passed another before it.
    #[inline]
    fn stop(&self, band: usize, left: f64) -> (Option<usize>, bool) {
        // Each as how far the layer has run, and which barrier is there.
        let (mut first, mut blocked, mut far) = (f64::INFINITY, (f64::INFINITY, None), (f64::NEG_INFINITY, None));
        for (number, barrier) in self.barriers.iter().enumerate() {
            if left <= barrier.lefts[0] || barrier.lefts[1] < left {
                continue;
            }
            let run = self.hit(barrier, left) * self.way;
            first = if run < first { run } else { first };
            if run < blocked.0 && barrier.rule.priority >= self.own_priorities[barrier.rule.rival][band] {
                blocked = (run, Some(number));
            }
            if barrier.rule.is_host && run > far.0 {
                far = (run, Some(number));
            }
        }
        let far = if far.1.is_some() { far } else { (self.along * self.way, None) };
        let (run, stop) = if blocked.0 <= far.0 { blocked } else { far };
        (stop, run > first + self.tolerance)
    }

    /// A place on the axis that is clear of all that a band passes on its way to `line`.
    fn entry(&self, band: &Band, line: &[Station]) -> f64 {
        let nearer = |run: f64, along: f64| if along * self.way < run { along * self.way } else { run };
        let mut run = line.iter().fold(f64::INFINITY, |run, station| nearer(run, station.along));
        for barrier in self.barriers.iter().filter(|it| it.lefts[0] < band.high && band.low < it.lefts[1]) {
            run = nearer(nearer(run, self.hit(barrier, band.low)), self.hit(barrier, band.high));
        }
        (run - CLEARANCE * self.tolerance) * self.way
    }
}

/// The outline, in the model, of a band from a square cut at `back` to `line`, which lies `way` of it.
#[inline]
fn stretch(wall: &Member, band: &Band, line: &[Station], back: f64, way: f64, tolerance: f64) -> Outline {
    let square = [band.low, band.high].map(|left| Station { along: back, left });
    let mut outline = wall.alignment.polygon(if way < 0.0 { [line, &square] } else { [&square, line] }, tolerance);
    outline.iter_mut().for_each(|point| *point = wall.to_model(*point));
    outline
}

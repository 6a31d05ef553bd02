//! Finds the sides that lie on one edge, by sorting.

/// The two vertices of an edge, whichever way it is run. They are packed, so that keys sort as one integer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct EdgeKey(u64);

impl EdgeKey {
    #[inline]
    pub fn of([from, to]: [u32; 2]) -> Self {
        Self(u64::from(from.min(to)) << 32 | u64::from(from.max(to)))
    }

    /// In rising order.
    #[inline]
    pub fn ends(self) -> [u32; 2] {
        [(self.0 >> 32) as u32, self.0 as u32]
    }
}

/// One run along an edge. Uses sort by edge, then by user, and then backward before forward.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct EdgeUse {
    pub edge: EdgeKey,
    /// The number of what runs along it: a face, or a half-edge of a mesh.
    pub user: u32,
    /// It runs from the lesser vertex to the greater.
    pub is_forward: bool,
}

impl EdgeUse {
    #[inline]
    pub fn new(user: u32, side @ [from, to]: [u32; 2]) -> Self {
        Self {
            edge: EdgeKey::of(side),
            user,
            is_forward: from < to,
        }
    }

    /// Sorts the uses of edges among so many vertices. A counting sort by the lesser vertex leaves only a few at each
    /// to be compared.
    pub fn sort(uses: &mut Vec<Self>, vertices: usize) {
        let lesser = |it: &Self| it.edge.ends()[0] as usize;

        // Each entry is first its vertex's count, then its start, and once that is filled its end.
        let mut ends = vec![0_u32; vertices];
        uses.iter().for_each(|it| ends[lesser(it)] += 1);
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }

        let mut sorted = uses.clone();
        for it in uses.iter() {
            let end = &mut ends[lesser(it)];
            sorted[*end as usize] = *it;
            *end += 1;
        }

        let mut start = 0;
        for end in ends {
            sorted[start..end as usize].sort_unstable();
            start = end as usize;
        }
        *uses = sorted;
    }
}

/// The sides of a triangle, in its own order.
#[inline]
pub(super) fn sides_of([a, b, c]: [u32; 3]) -> [[u32; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The sides of a ring of vertices, in its own order.
pub(super) fn sides_round(ring: &[u32]) -> impl Iterator<Item = [u32; 2]> {
    let next = ring.iter().cycle().skip(1);
    ring.iter().zip(next).map(|(&from, &to)| [from, to])
}

//! Fills a list as fast as a slice.

use std::mem::MaybeUninit;

use smallvec::{Array, SmallVec};

pub(crate) trait ExtendExact<T> {
    /// As `extend`, but with a loop that is always inlined and never tests for room.
    fn extend_exact(&mut self, items: impl ExactSizeIterator<Item = T>);

    #[inline(always)]
    fn append_array<const N: usize>(&mut self, items: [T; N])
    where
        T: Copy,
    {
        self.extend_exact(items.iter().copied());
    }
}

impl<A: Array<Item: Copy>> ExtendExact<A::Item> for SmallVec<A> {
    // `SmallVec::extend` took a tenth of the time of an ordinary wall.
    #[expect(unsafe_code)]
    #[inline(always)]
    fn extend_exact(&mut self, items: impl ExactSizeIterator<Item = A::Item>) {
        let length = self.len();
        let count = items.len();
        if self.capacity() - length < count {
            self.reserve(count);
        }

        // SAFETY: there is room for `count` items after the first `length`, and nothing else refers to it.
        let room =
            unsafe { std::slice::from_raw_parts_mut(self.as_mut_ptr().add(length).cast(), count) };
        let written = write(room, items);
        // SAFETY: just so many have been written, whatever length the iterator claimed.
        unsafe { self.set_len(length + written) };
    }
}

impl<T: Copy> ExtendExact<T> for Vec<T> {
    // `Vec::extend` left a call for each slice's vertices.
    #[expect(unsafe_code)]
    #[inline(always)]
    fn extend_exact(&mut self, items: impl ExactSizeIterator<Item = T>) {
        let count = items.len();
        self.reserve(count);
        let written = write(&mut self.spare_capacity_mut()[..count], items);
        // SAFETY: just so many have been written.
        unsafe { self.set_len(self.len() + written) };
    }
}

#[inline(always)]
fn write<T>(room: &mut [MaybeUninit<T>], items: impl Iterator<Item = T>) -> usize {
    let mut written = 0;
    // Unlike a `for` loop, this wraps no item in an `Option`, whose test would stay.
    room.iter_mut().zip(items).for_each(|(slot, item)| {
        slot.write(item);
        written += 1;
    });
    written
}

#[test]
fn it_appends_within_its_room_and_beyond() {
    let mut numbers = SmallVec::<[u32; 4]>::new();
    let mut others = Vec::new();
    for range in [0..3, 3..3, 3..9] {
        numbers.extend_exact(range.clone());
        others.extend_exact(range.clone());
        assert!(numbers.iter().copied().eq(0..range.end) && numbers[..] == others);
    }
}

//! Fills a `SmallVec` as fast as a slice.

use smallvec::{Array, SmallVec};

pub(crate) trait ExtendExact<T> {
    /// As `extend`, whose loop tests for room at each item and so is never vectorised.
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
    // It saves a tenth of the time of an ordinary wall.
    #[expect(unsafe_code)]
    #[inline(always)]
    fn extend_exact(&mut self, items: impl ExactSizeIterator<Item = A::Item>) {
        let (length, count) = (self.len(), items.len());
        if self.capacity() - length < count {
            self.reserve(count);
        }
        // SAFETY: there is room for `count` items after the first `length`, and nothing else refers to it.
        let room: &mut [std::mem::MaybeUninit<A::Item>] =
            unsafe { std::slice::from_raw_parts_mut(self.as_mut_ptr().add(length).cast(), count) };
        let mut written = 0;
        for (slot, item) in room.iter_mut().zip(items) {
            slot.write(item);
            written += 1;
        }
        // SAFETY: just so many have been written, whatever length the iterator claimed.
        unsafe { self.set_len(length + written) };
    }
}

#[test]
fn it_appends_within_its_room_and_beyond() {
    let mut numbers = SmallVec::<[u32; 4]>::new();
    for range in [0..3, 3..3, 3..9] {
        numbers.extend_exact(range.clone());
        assert!(numbers.iter().copied().eq(0..range.end));
    }
}

//! Numbering the distinct ones among many short lists, by hashing.

use crate::support::error::Result;
use crate::support::memory;

/// What a list in a [`Catalogue`] is made of.
pub(super) trait Item: Copy {
    /// Items are compared by these bits.
    fn bits(self) -> u64;
}

impl Item for u64 {
    fn bits(self) -> u64 {
        self
    }
}

impl Item for f64 {
    fn bits(self) -> u64 {
        self.to_bits()
    }
}

/// Marks a slot that holds no list.
const VACANT: usize = usize::MAX;

/// The number of slots when the first list is entered. It is a power of 2.
const FIRST_SLOT_COUNT: usize = 16;

/// 2^64 divided by the golden ratio. Multiplying by it spreads any change over the high bits.
const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// The hash turns by so many bits for each item, so that their order counts. It is odd, to reach every
/// bit.
const HASH_ROTATION: u32 = 23;

/// Where items need only be close, so many of their low bits are left out of the hash. Two that are a
/// few units apart then hash alike, but for a chance of about one in a billion.
const UNHASHED_BITS: u32 = 32;

/// Is added before those bits are dropped, to keep simple fractions away from the steps of the hash.
const STEP_OFFSET: u64 = SPREAD >> UNHASHED_BITS;

/// The most slots that a search tries from one place. Without a limit, many lists that
/// differ only in bits that are not hashed would make each search long.
const LONGEST_SEARCH: usize = 64;

/// How a search for a list has ended.
enum Search {
    /// At the list with this number.
    Found(usize),
    /// At this slot, where the list belongs.
    Vacancy(usize),
    /// With every slot that it tried taken by another list.
    Crowded,
}

/// Distinct lists, numbered in the order in which they were first entered.
pub(super) struct Catalogue<T> {
    /// One list after another.
    items: Vec<T>,
    /// Where each list ends in `items`.
    ends: Vec<usize>,
    /// The numbers of the lists, each at or soon after the place that its hash names. At least half
    /// are vacant.
    slots: Vec<usize>,
    /// Two items count as equal if their bits differ by at most this.
    slack: u64,
}

impl<T: Item> Catalogue<T> {
    /// An empty catalogue that tells all lists apart.
    pub(super) fn exact() -> Self {
        Self::with_slack(0)
    }

    /// An empty catalogue that takes items for equal within `slack` units in the last place.
    pub(super) fn with_slack(slack: u64) -> Self {
        Self { items: Vec::new(), ends: Vec::new(), slots: Vec::new(), slack }
    }

    /// The list with this `number`.
    pub(super) fn list(&self, number: usize) -> &[T] {
        let start = if number == 0 { 0 } else { self.ends[number - 1] };
        &self.items[start..self.ends[number]]
    }

    /// The sum of the lengths of the lists.
    pub(super) fn item_count(&self) -> usize {
        self.items.len()
    }

    /// One list after another.
    pub(super) fn into_items(self) -> Vec<T> {
        self.items
    }

    /// The number of `list`. If it is new, that is how many lists there were before.
    pub(super) fn enter(&mut self, list: &[T]) -> Result<usize> {
        if 2 * self.ends.len() >= self.slots.len() {
            self.double_slots()?;
        }
        let vacancy = match self.search(list) {
            Search::Found(number) => return Ok(number),
            Search::Vacancy(slot) => Some(slot),
            Search::Crowded => None,
        };
        let number = self.ends.len();
        memory::extend(&mut self.items, list.iter().copied())?;
        memory::push(&mut self.ends, self.items.len())?;
        if let Some(slot) = vacancy {
            self.slots[slot] = number;
        }
        Ok(number)
    }

    /// Looks for `list` among the lists that are close to it. If those are too many, it looks in the
    /// place of its exact bits, so that a list is never stored twice with the same bits.
    fn search(&self, list: &[T]) -> Search {
        for is_exact in [self.slack == 0, true] {
            for slot in self.slots_for(list, is_exact) {
                match self.slots[slot] {
                    VACANT => return Search::Vacancy(slot),
                    number if self.are_equal(self.list(number), list) => {
                        return Search::Found(number);
                    }
                    _ => {}
                }
            }
        }
        Search::Crowded
    }

    /// Whether two lists are the same within the slack.
    fn are_equal(&self, first: &[T], second: &[T]) -> bool {
        let pairs = || first.iter().zip(second).map(|(a, b)| [a.bits(), b.bits()]);
        let differing_bits = pairs().fold(0, |bits, [a, b]| bits | (a ^ b));
        first.len() == second.len()
            && (differing_bits == 0 || pairs().all(|[a, b]| a.abs_diff(b) <= self.slack))
    }

    /// The slots that may hold `list`, in the order in which they are tried. Unless the hash `is_exact`,
    /// it leaves out the low bits of each item.
    fn slots_for(&self, list: &[T], is_exact: bool) -> impl Iterator<Item = usize> + use<T> {
        let mut hash = 0_u64;
        for item in list {
            let hashed = if is_exact {
                item.bits()
            } else {
                item.bits().wrapping_add(STEP_OFFSET) >> UNHASHED_BITS
            };
            // No product waits for another, so long lists are hashed quickly.
            hash = hash.rotate_left(HASH_ROTATION).wrapping_add(hashed.wrapping_mul(SPREAD));
        }
        let count = self.slots.len();
        let first = (hash.wrapping_mul(SPREAD) >> (u64::BITS - count.ilog2())) as usize;
        (first..first + LONGEST_SEARCH).map(move |slot| slot & (count - 1))
    }

    /// Makes twice as many slots, and places every list again.
    fn double_slots(&mut self) -> Result<()> {
        self.slots = memory::filled(FIRST_SLOT_COUNT.max(2 * self.slots.len()), VACANT)?;
        for number in 0..self.ends.len() {
            if let Search::Vacancy(slot) = self.search(self.list(number)) {
                self.slots[slot] = number;
            }
        }
        Ok(())
    }
}

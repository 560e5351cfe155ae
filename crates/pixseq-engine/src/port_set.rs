//! Sets of ports, for designs of any size.

use std::fmt;

use pixseq_netlist::{Direction, Port};

/// Ports in one word of a [`PortSet`].
pub(crate) const PORTS_PER_WORD: usize = 64;

/// A set of ports, each known by its position in the netlist.
///
/// An engine returns one at every stop, so a set within the first 64 ports allocates nothing.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct PortSet {
    /// A bit for each of the first 64 ports.
    first: u64,
    /// A bit for each later port. The last word is never 0, so that equal sets compare equal.
    rest: Vec<u64>,
}

impl PortSet {
    /// The outputs among `ports`.
    pub fn outputs(ports: &[Port]) -> Self {
        (0..ports.len()).filter(|&port| ports[port].direction == Direction::Output).collect()
    }

    /// The set with a bit for each port in `first` and then in `rest`.
    #[inline]
    pub(crate) fn from_words(first: u64, rest: &[u64]) -> Self {
        match rest.iter().rposition(|&word| word != 0) {
            None => Self { first, rest: Vec::new() },
            Some(last) => Self { first, rest: rest[..=last].to_vec() },
        }
    }

    /// Adds `port`.
    #[inline]
    pub fn insert(&mut self, port: usize) {
        let bit = 1 << (port % PORTS_PER_WORD);
        match port / PORTS_PER_WORD {
            0 => self.first |= bit,
            word => {
                self.rest.resize(self.rest.len().max(word), 0);
                self.rest[word - 1] |= bit;
            }
        }
    }

    /// True if `port` is in the set.
    #[inline]
    pub fn contains(&self, port: usize) -> bool {
        let word = match port / PORTS_PER_WORD {
            0 => self.first,
            word => self.rest.get(word - 1).copied().unwrap_or(0),
        };
        word >> (port % PORTS_PER_WORD) & 1 == 1
    }

    /// True if no port is in the set.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.first == 0 && self.rest.is_empty()
    }

    /// True if some port is in both sets.
    #[inline]
    pub fn intersects(&self, other: &Self) -> bool {
        self.first & other.first != 0 || self.rest.iter().zip(&other.rest).any(|(a, b)| a & b != 0)
    }

    /// The ports, in rising order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let words = std::iter::once(self.first).chain(self.rest.iter().copied()).enumerate();
        words.flat_map(|(index, word)| ones(word).map(move |bit| index * PORTS_PER_WORD + bit))
    }
}

impl Extend<usize> for PortSet {
    fn extend<I: IntoIterator<Item = usize>>(&mut self, ports: I) {
        ports.into_iter().for_each(|port| self.insert(port));
    }
}

impl FromIterator<usize> for PortSet {
    fn from_iter<I: IntoIterator<Item = usize>>(ports: I) -> Self {
        let mut set = Self::default();
        set.extend(ports);
        set
    }
}

impl fmt::Debug for PortSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

/// The position of each 1 in `mask`, in rising order.
#[inline]
pub fn ones(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        position
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_set_holds_ports_on_both_sides_of_each_word_boundary() {
        let ports = [0, 63, 64, 127, 128, 1000];
        let set: PortSet = ports.into_iter().rev().collect();
        assert_eq!(Vec::from_iter(set.iter()), ports);
        assert_eq!(Vec::from_iter((0..2000).filter(|&port| set.contains(port))), ports);
        assert!(set.intersects(&PortSet::from_iter([1, 1000])));
        assert!(!set.intersects(&PortSet::from_iter([1, 65, 999, 1064])));
    }

    #[test]
    fn empty_words_at_the_end_make_no_difference() {
        assert!(PortSet::from_words(0, &[0, 0]).is_empty());
        assert!(!PortSet::from_words(0, &[0, 1]).is_empty());
        assert_eq!(PortSet::from_words(2, &[1, 0]), PortSet::from_iter([1, 64]));
    }
}

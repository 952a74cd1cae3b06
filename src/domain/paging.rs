//! Whether a list of nodes can be continued after a cursor, though the tree has changed since.
//!
//! It can if no node has passed from one side of the cursor to the other. Such a node would be
//! skipped, or given twice. Nodes that have come or gone do no harm.

use std::collections::HashMap;

use super::NodeId;

/// A hash of the nodes up to and including a cursor's, whatever their order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct PassedNodes(pub u64);

impl PassedNodes {
    pub fn with(self, id: NodeId) -> Self {
        // SplitMix64's finalizer. Clients may choose consecutive ids, whose plain sums collide.
        let mix = |mut bits: u64| {
            bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
            bits ^ (bits >> 31)
        };
        let (high, low) = id.0.as_u64_pair();
        Self(self.0.wrapping_add(mix(mix(high) ^ low)))
    }
}

/// Compares the list when the cursor was given with the list now. Each node comes with whether the
/// list's filter keeps it.
pub fn can_continue(
    cursor: NodeId,
    then: impl Iterator<Item = (NodeId, bool)>,
    now: impl Iterator<Item = (NodeId, bool)>,
) -> bool {
    let (mut was_passed, mut is_past_cursor) = (HashMap::new(), false);
    for (id, is_kept) in then {
        was_passed.extend(is_kept.then_some((id, !is_past_cursor)));
        is_past_cursor |= id == cursor;
    }
    let had_cursor = std::mem::take(&mut is_past_cursor);
    for (id, is_kept) in now {
        if is_kept && was_passed.get(&id) == Some(&is_past_cursor) {
            return false;
        }
        is_past_cursor |= id == cursor;
    }
    had_cursor && is_past_cursor
}

#[cfg(test)]
mod tests {
    use uuid::Uuid;

    use super::*;

    /// Each letter is a node, and the cursor is at `c`. The filter drops capitals.
    fn check(then: &str, now: &str) -> bool {
        let id = |letter: char| NodeId(Uuid::from_u128(letter.to_ascii_lowercase() as u128));
        let list = |text: &str| text.chars().map(|c| (id(c), c.is_lowercase())).collect::<Vec<_>>();
        can_continue(id('c'), list(then).into_iter(), list(now).into_iter())
    }

    #[test]
    fn nodes_may_come_go_and_change_places_on_their_own_side() {
        for now in ["abcde", "baced", "xacyd", "c", "aEbcd"] {
            assert!(check("abcde", now), "{now}");
        }
    }

    #[test]
    fn no_node_may_pass_the_cursor_in_either_direction() {
        for now in ["abdce", "acbde", "adcbe", "abde"] {
            assert!(!check("abcde", now), "{now}");
        }
        assert!(!check("abde", "abcde"));
    }

    #[test]
    fn the_hash_tells_sets_of_consecutive_ids_apart() {
        let hash = |ids: [u128; 2]| {
            ids.iter()
                .fold(PassedNodes::default(), |hash, &id| hash.with(NodeId(Uuid::from_u128(id))))
        };
        assert_eq!(hash([1, 4]), hash([4, 1]));
        assert_ne!(hash([1, 4]), hash([2, 3]));
    }
}

//! How two reports differ, unit by unit.

use indexmap::IndexMap;

use crate::domain::activity::{Report, Unit};

/// A Bufdir id whose figures differ. A side is `None` if no node had the id there.
pub struct UnitDifference<'a> {
    pub bufdir_unit_id: &'a str,
    pub before: Option<&'a Unit>,
    pub after: Option<&'a Unit>,
}

/// Units are matched by their Bufdir ids, as the receiver of both reports would match them. Those of
/// `after` come first, in its order.
pub fn compare_units<'a>(before: &'a Report, after: &'a Report) -> Vec<UnitDifference<'a>> {
    let by_id = |report: &'a Report| -> IndexMap<_, _> {
        report.units.iter().map(|unit| (&*unit.bufdir_unit_id, unit)).collect()
    };
    let (before, after) = (by_id(before), by_id(after));
    let ids = after.keys().chain(before.keys().filter(|id| !after.contains_key(*id)));
    let pairs = ids.map(|&bufdir_unit_id| {
        let [before, after] = [&before, &after].map(|units| units.get(bufdir_unit_id).copied());
        UnitDifference { bufdir_unit_id, before, after }
    });
    pairs.filter(UnitDifference::has_other_figures).collect()
}

impl UnitDifference<'_> {
    /// A kind whose totals are zero is the same as no kind.
    fn has_other_figures(&self) -> bool {
        let (Some(before), Some(after)) = (self.before, self.after) else { return true };
        let [before, after] = [before, after]
            .map(|unit| unit.by_kind.iter().filter(|(_, totals)| **totals != Default::default()));
        !before.eq(after)
    }
}

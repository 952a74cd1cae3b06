//! The scale on which guesses are compared. A shape's file adds to or takes from these for its own
//! evidence.

/// How far the best reading must lead the next, to be used unasked.
pub const MARGIN: f32 = 2.0;
/// The least that a reading needs, to be used unasked.
pub const ENOUGH: f32 = 3.0;
/// A reading is listed if it is no further than this behind the best.
pub const LISTED_WITHIN: f32 = 4.5;

/// Rows that point at each other in a way that chance would not give: by a parent, a path or nesting.
pub const LINKED: f32 = 12.0;
/// The most for columns that group each other, since a unit's county or kind groups it too.
pub const GROUPED: f32 = 9.0;
/// A shape that fits, but that chance could give.
pub const PLAUSIBLE: f32 = 4.0;
/// A plain list under a header for names.
pub const FLAT: f32 = ENOUGH;
/// A shape that chance often gives. It is never used unasked, and keeps a plain list or a single
/// grouping from being used.
pub const DOUBTFUL: f32 = FLAT + 0.25;
/// The most for a reading that something else speaks against. It is shown, but never used unasked.
pub const DISPUTED: f32 = ENOUGH - 0.5;
/// A list that may be anything.
pub const UNLIKELY: f32 = FLAT / 2.0;
/// What a header adds that says the same as the values.
pub const HEADER: f32 = 3.0;
/// What a header takes away that says something else.
pub const WRONG_HEADER: f32 = 7.0;

//! The classes of failure that programs can tell apart.

/// The class of an [`Error`](super::Error). Each number is permanent, and is the status of the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(i32)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A required pointer is NULL. Only the C ABI reports this.
    Null = 1,
    /// Counts disagree with each other.
    Count = 2,
    /// A value is NaN or infinite.
    NotFinite = 3,
    /// Knots fall.
    KnotOrder = 4,
    /// A domain or interval has no length.
    EmptyDomain = 5,
    /// A weight is not positive.
    Weight = 6,
    /// A knot or parameter lies outside the domain.
    Domain = 7,
    /// A knot would occur more than degree + 1 times.
    Multiplicity = 8,
    /// A size overflows or passes the limit.
    Limit = 9,
    /// An output array or workspace is too short.
    Capacity = 10,
    /// An allocation failed.
    Memory = 11,
    /// A degree would be above 64 or below 0.
    Degree = 12,
    /// Data flagged periodic does not wrap.
    Periodic = 13,
    /// An argument has a value with no meaning.
    Argument = 14,
    /// A finite value is too large or too small to compute with.
    Range = 15,
    /// A target basis does not contain the source.
    NotNested = 16,
    /// The tolerance cannot be met.
    Tolerance = 17,
    /// The value is not a knot that can be removed.
    NoSuchKnot = 18,
    /// A callback cancelled the call, or the rest of a batch.
    Cancelled = 19,
    /// The operation does not apply to this spline, processor or build.
    Unsupported = 20,
    /// A defect in the library was caught at the C boundary.
    Internal = 21,
}

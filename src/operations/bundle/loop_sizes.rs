//! Constant loop lengths for the most common bundles.

use crate::storage::net::Net;

/// The sizes that the inner loops over a bundle depend on.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct LoopSizes {
    pub(crate) degree: usize,
    pub(crate) width: usize,
    pub(crate) dim: usize,
    pub(crate) rational: bool,
}

impl LoopSizes {
    /// Most real curves. Loops this short take twice as long unless their lengths are constants.
    pub(crate) const COMMON: Self = Self { degree: 3, width: 1, dim: 3, rational: false };

    /// `net`, which has these sizes, in a form whose sizes are constants if these are.
    #[inline(always)]
    pub(crate) fn net<'a>(self, net: Net<'a>) -> Net<'a> {
        Net { dim: self.dim, points: net.points, weights: net.weights.filter(|_| self.rational) }
    }
}

/// Compiles `$body` twice, once for `$kind` as the constant [`LoopSizes::COMMON`].
macro_rules! for_kind {
    ($kind:ident = $value:expr => $body:expr) => {{
        let $kind: $crate::operations::bundle::LoopSizes = $value;
        if $kind == $crate::operations::bundle::LoopSizes::COMMON {
            let $kind = $crate::operations::bundle::LoopSizes::COMMON;
            $body
        } else {
            $body
        }
    }};
}
pub(crate) use for_kind;

//! Every call that may change a shape keeps its promise, under all of its options together.

mod judge;

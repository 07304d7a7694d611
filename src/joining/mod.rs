//! Making ends meet.

mod seam;

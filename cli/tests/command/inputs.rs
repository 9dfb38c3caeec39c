//! Tables that could be taken for another problem.

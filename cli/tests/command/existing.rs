//! Sites that are open already, from a column or a file.

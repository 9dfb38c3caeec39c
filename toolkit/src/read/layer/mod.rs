//! GIS layers.

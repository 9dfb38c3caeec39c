//! GIS layers and coordinate systems.

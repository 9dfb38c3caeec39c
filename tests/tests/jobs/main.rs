//! Each job through all layers, against brute force, closed forms and published optima.

mod brute;
mod capacity;
mod cover;
mod covering;
mod device;
mod encode;
mod existing;
mod fixed;
mod guarded;
mod holes;
mod keys;
mod library;
mod limits;
mod networks;
mod proofs;
mod results;
mod rings;
mod rollout;
mod sites;
mod solids;
mod sweep;
mod ties;
mod trips;
mod weber;
mod within;

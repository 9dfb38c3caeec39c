//! What the targets for layers share.

use minisum::{read, weber};

/// Reads the first of these files as places and as a region. Each must be sound, or a clean error.
pub fn read(files: &[(&str, &[u8])]) {
    let (mut places, mut region) = (read::Options::default(), weber::Options::default());
    for &(name, bytes) in files {
        (places, region) = (places.in_memory(name, bytes), region.in_memory(name, bytes));
    }
    match read::instance(files[0].0, &places) {
        Ok(instance) => {
            let points = instance.customers().points().unwrap_or_default();
            assert!(points.iter().all(|at| at.x.is_finite() && at.y.is_finite()));
            assert!(instance.weights().iter().all(|it| it.is_finite() && *it >= 0.0));
        }
        Err(error) => assert!(error.file().is_some(), "{error}"),
    }
    if let Err(error) = weber::District::read(files[0].0, &region) {
        assert!(error.file().is_some(), "{error}");
    }
}

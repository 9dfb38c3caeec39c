//! Plans for `defmt`: their sites and figures, without the certificate. Other types derive it.

use defmt::{Format, Formatter, write};

use crate::{Real, capacity, cover, encode, locate, space, stream, weber};

macro_rules! plans {
    ($($plan:ty),*) => {$(
        impl<T: Real + Format> Format for $plan {
            fn format(&self, to: Formatter) {
                write!(to, "Plan {{ sites: [");
                for (at, site) in self.sites().enumerate() {
                    if at == 0 { write!(to, "{=usize}", site) } else { write!(to, ", {=usize}", site) }
                }
                write!(to, "], cost: {}, lower_bound: {} }}", self.cost(), self.lower_bound());
            }
        }
    )*};
}
plans!(locate::Plan<'_, T>, cover::Plan<'_, T>, capacity::Plan<'_, T>);

// This fails to compile if one of the types that firmware meets most loses its implementation.
const _: fn() = || {
    fn logs<T: Format>() {}
    logs::<(locate::Error, cover::Error, capacity::Error, space::Error, encode::Error)>();
    logs::<(stream::Error, stream::Decision<f32>, stream::Site<f32>)>();
    logs::<(weber::Error, weber::Solution<f32>, locate::Progress<f32>, locate::Plan<f64>)>();
};

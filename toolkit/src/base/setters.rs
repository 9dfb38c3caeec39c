//! The builder methods of options, as a table.

/// Writes each `name(value: Type) => field = expression;` as a method that returns the options.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($value:ident: $kind:ty) => $($field:ident).+ = $set:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(mut self, $value: $kind) -> Self {
            self.$($field).+ = $set;
            self
        }
    )*};
}
pub(crate) use setters;

//! The rules as types, so that a stream links only the one that it uses.

use super::Rule;

/// A [`Rule`] that is part of a type. The trait is sealed.
pub trait FixedRule: Rules {}

/// The rules that a stream has code for. The trait is out of users' reach, which seals
/// [`FixedRule`].
pub trait Rules: Copy {
    /// `None` for all of them.
    const ONLY: Option<Rule>;

    #[inline(always)]
    fn has(rule: Rule) -> bool {
        match Self::ONLY {
            Some(only) => only as u8 == rule as u8,
            None => true,
        }
    }
}

impl Rules for Rule {
    const ONLY: Option<Rule> = None;
}

macro_rules! rules {
    ($($name:ident),*) => {$(
        #[doc = concat!("[`Rule::", stringify!($name), "`], chosen at compile time.")]
        #[derive(Clone, Copy, Debug, Default)]
        pub struct $name;

        impl FixedRule for $name {}
        impl Rules for $name {
            const ONLY: Option<Rule> = Some(Rule::$name);
        }
    )*};
}
rules!(Quadtree, Meyerson, Fotakis, Savings);

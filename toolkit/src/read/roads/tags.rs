//! OpenStreetMap's tags, and the speeds and durations that their values state.

const MILE: f64 = 1.609344;
const NAUTICAL_MILE: f64 = 1.852;

/// What `maxspeed=none` counts as, in km/h.
const NO_LIMIT: f64 = 140.0;
/// What `maxspeed=walk` and the zone of a living street count as.
const WALKING_PACE: f64 = 7.0;

/// The limit in each kind of zone, as in `FR:urban`, unless the country is in [`NATIONAL_ZONES`].
const ZONES: [(&str, f64); 8] = [
    ("urban", 50.0),
    ("rural", 90.0),
    ("trunk", 110.0),
    ("motorway", 130.0),
    ("living_street", WALKING_PACE),
    ("bicycle_road", 30.0),
    ("nsl_single", 60.0 * MILE),
    ("nsl_dual", 70.0 * MILE),
];

const NATIONAL_ZONES: [(&str, f64); 26] = [
    ("at:rural", 100.0),
    ("at:trunk", 100.0),
    ("be:motorway", 120.0),
    ("be-bru:rural", 70.0),
    ("be-bru:urban", 30.0),
    ("be-vlg:rural", 70.0),
    ("by:motorway", 110.0),
    ("by:urban", 60.0),
    ("ch:motorway", 120.0),
    ("ch:rural", 80.0),
    ("ch:trunk", 100.0),
    ("de:motorway", NO_LIMIT),
    ("de:rural", 100.0),
    ("dk:rural", 80.0),
    ("fr:rural", 80.0),
    ("gb:motorway", 70.0 * MILE),
    ("nl:rural", 80.0),
    ("nl:trunk", 100.0),
    ("no:motorway", 110.0),
    ("no:rural", 80.0),
    ("pl:motorway", 140.0),
    ("ro:trunk", 100.0),
    ("ru:living_street", 20.0),
    ("ru:motorway", 110.0),
    ("ru:urban", 60.0),
    ("uk:motorway", 70.0 * MILE),
];

/// The keys and values of a way or a node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tags<'a>(pub(super) &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub(super) fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
    }

    pub(super) fn is_any(self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }

    /// The value of the key that is `key` and then `suffix`.
    pub(super) fn suffixed(self, key: &str, suffix: &str) -> Option<&'a str> {
        self.0.iter().find(|tag| tag.0.strip_prefix(key) == Some(suffix)).map(|tag| tag.1)
    }

    /// The value of `key:forward` or `key:backward`, as the `suffix` says, or else that of `key`.
    pub(super) fn directed(self, key: &str, suffix: &str) -> Option<&'a str> {
        self.suffixed(key, suffix).or_else(|| self.get(key))
    }
}

/// The limit in km/h that a value of `maxspeed` states, or the lowest of several.
pub(super) fn speed_limit(value: &str) -> Option<f64> {
    value.split([';', '|']).filter_map(one_limit).min_by(f64::total_cmp)
}

fn one_limit(value: &str) -> Option<f64> {
    let value = value.trim().to_ascii_lowercase();
    if let Some((country, zone)) = value.split_once(':') {
        let find =
            |table: &[(&str, f64)], key: &str| table.iter().find(|it| it.0 == key).map(|it| it.1);
        // A zone may state its own limit, as `DE:zone30` and `GB:zone:20` do.
        let stated = positive(zone.trim_start_matches("zone").trim_start_matches(':'));
        let unit = if ["gb", "uk", "us"].contains(&country) { MILE } else { 1.0 };
        let limit = stated.map(|limit| limit * unit);
        return limit.or_else(|| find(&NATIONAL_ZONES, &value)).or_else(|| find(&ZONES, zone));
    }
    let (digits, unit) = value.split_at(value.find(char::is_alphabetic).unwrap_or(value.len()));
    match unit {
        "none" => Some(NO_LIMIT),
        "walk" => Some(WALKING_PACE),
        "" | "km/h" | "kmh" | "kph" => positive(digits),
        "mph" => Some(positive(digits)? * MILE),
        "knots" => Some(positive(digits)? * NAUTICAL_MILE),
        _ => None,
    }
}

/// The minutes that a value of `duration` states: `mm`, `hh:mm`, `hh:mm:ss`, or as in `PT1H30M`.
pub(super) fn duration(value: &str) -> Option<f64> {
    let value = value.trim();
    let minutes = match value.strip_prefix('P') {
        Some(period) => {
            let (days, time) = period.split_once('T').unwrap_or((period, ""));
            marked(days, &[('D', 1440.0)])?
                + marked(time, &[('H', 60.0), ('M', 1.0), ('S', 1.0 / 60.0)])?
        }
        None => match value.split(':').map(decimal).collect::<Option<Vec<_>>>()?[..] {
            [minutes] => minutes,
            [hours, minutes] => 60.0 * hours + minutes,
            [hours, minutes, seconds] => 60.0 * hours + minutes + seconds / 60.0,
            _ => return None,
        },
    };
    (minutes > 0.0).then_some(minutes)
}

/// The sum of numbers that are each followed by one of these marks, in this order.
fn marked(mut text: &str, marks: &[(char, f64)]) -> Option<f64> {
    let mut sum = 0.0;
    for &(mark, minutes) in marks {
        if let Some((number, rest)) = text.split_once(mark) {
            (sum, text) = (sum + minutes * decimal(number)?, rest);
        }
    }
    text.is_empty().then_some(sum)
}

/// A few digits, perhaps with a point. Signs, exponents and `inf` are no tag's numbers.
fn decimal(text: &str) -> Option<f64> {
    let text = text.trim();
    let is_plain =
        text.len() <= 9 && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    text.parse().ok().filter(|_| is_plain)
}

fn positive(text: &str) -> Option<f64> {
    decimal(text).filter(|number| *number > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speed_limits_are_read_with_their_units_and_zones() {
        let limits = [
            ("50", 50.0),
            ("7.5", 7.5),
            ("50 km/h", 50.0),
            ("30 mph", 48.28032),
            ("25mph", 40.2336),
            ("10 knots", 18.52),
            ("80;60", 60.0),
            ("none", 140.0),
            ("walk", 7.0),
            ("IT:urban", 50.0),
            ("RU:urban", 60.0),
            ("DE:rural", 100.0),
            ("DE:zone30", 30.0),
            ("DE:zone:20", 20.0),
            ("GB:zone20", 32.18688),
            ("GB:nsl_single", 96.56064),
        ];
        for (value, limit) in limits {
            assert!((speed_limit(value).unwrap() - limit).abs() < 1e-9, "{value}");
        }
        for value in ["", "0", "-30", "signals", "inf", "1e9", "50 furlongs", "XX:lane", "５０"] {
            assert_eq!(speed_limit(value), None, "{value}");
        }
    }

    #[test]
    fn durations_are_read_in_each_notation() {
        let durations = [
            ("25", 25.0),
            ("1:45", 105.0),
            ("00:07:30", 7.5),
            ("PT71M", 71.0),
            ("PT2H25M6S", 145.1),
            ("P1DT2H", 1560.0),
        ];
        for (value, minutes) in durations {
            assert!((duration(value).unwrap() - minutes).abs() < 1e-9, "{value}");
        }
        // `P71M` is months.
        for value in ["", "0:00", "soon", "1:2:3:4", "-5", "P", "P71M", "PT5M1H"] {
            assert_eq!(duration(value), None, "{value}");
        }
    }
}

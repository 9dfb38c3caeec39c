//! What people call their columns.
//!
//! A name gives a column a [role](role_of) only if it is one of a short list. A [hint](hint_of) is
//! weaker: it is evidence for or against a reading, and a suggestion in an error.

use std::collections::HashSet;
use std::sync::LazyLock;

use crate::read::Role;

/// For each role, its own name and then the others, in lower case and without punctuation.
const NAMES: [(Role, &str); 12] = [
    (Role::X, "x easting east xcoord xcoordinate coordx pointx posx xm xkm utmx"),
    (Role::Y, "y northing north ycoord ycoordinate coordy pointy posy ym ykm utmy"),
    (
        Role::Lon,
        "lon longitude lng long londeg londd longdeg longdd lngdd decimallongitude \
         intptlong intptlon longitud",
    ),
    (Role::Lat, "lat latitude latdeg latdd decimallatitude intptlat latitud"),
    (Role::Wkt, "wkt wktgeom geometry geom thegeom"),
    (
        Role::Weight,
        "weight weights population pop demand w inhabitants residents households \
         totalpopulation totalpop",
    ),
    (Role::Id, "id node nodeid customer customerid candidate site siteid code geoid"),
    (Role::Name, "name label town city place placename location title"),
    (Role::OpenCost, "opencost openingcost fixedcost setupcost"),
    (Role::From, "from source origin fromnode fromid src u node1"),
    (Role::To, "to target destination dest tonode toid dst v node2"),
    (Role::Length, "length distance dist len cost time traveltime minutes km"),
];

/// Words that hint at a role wherever they stand in a name. The first role that fits counts.
const HINTS: [(Role, &str); 8] = [
    (
        Role::Lat,
        "lat latitude latitud latitudine breite breitengrad breedte breedtegraad szerokosc \
         szerokość enlem широта 緯度 纬度 위도",
    ),
    (
        Role::Lon,
        "lon lng long longitude longitud longitudine laenge länge laengengrad längengrad lengte \
         lengtegraad dlugosc długość boylam долгота 経度 经度 경도",
    ),
    (Role::X, "x easting rechtswert rechts ostwert"),
    (Role::Y, "y northing hochwert hoch nordwert"),
    (
        Role::Length,
        "length distance dist len cost time duration minutes mins min seconds secs sec hours km \
         kilometers kilometres miles mi meters metres",
    ),
    (
        Role::Weight,
        "weight population pop demand inhabitants residents households people persons patients \
         pupils students customers orders visits calls sales volume quantity qty count tonnes \
         einwohner menge bedarf gewicht habitants habitantes poblacion población demanda peso poids",
    ),
    (Role::From, "from origin source start customer client"),
    (Role::To, "to destination dest target end facility site"),
];

/// Names of columns that identify a row, beside those of [`Role::Id`].
const KEYS: &str = "osmid fid gid oid objectid inputid index key zone zip zipcode postcode tract \
                    taz sector district region area store facility depot";

/// Last words of such names.
const KEY_ENDINGS: &str = "id no nr num number code key";

/// Bytes in a name that could still have a role.
const LONGEST: usize = 1000;

pub(in crate::read) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// A column's name without case, punctuation or a unit in brackets.
pub(in crate::read) fn plain(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or(name);
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The words of a name, in lower case. One ends at punctuation, a digit or a rise to a capital.
pub(in crate::read) fn words(name: &str) -> Vec<String> {
    let (mut text, mut after_small) = (String::new(), false);
    for c in name.chars().take(LONGEST) {
        if !c.is_alphabetic() || after_small && c.is_uppercase() {
            text.push(' ');
        }
        text.extend(c.to_lowercase().filter(|c| c.is_alphabetic()));
        after_small = c.is_lowercase();
    }
    text.split_whitespace().map(String::from).collect()
}

/// The role that a name suggests, and whether it is the role's own name.
pub(in crate::read) fn role_of(name: &str) -> Option<(Role, bool)> {
    // A sheet may have thousands of empty columns, or an essay in its header.
    if name.is_empty() || name.len() > LONGEST {
        return None;
    }
    // "Weight (kg)" may well be what a parcel weighs.
    let has_unit = name.contains(['(', '[']);
    let name = plain(name);
    // A weight is often named for its year.
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_dated = |role| role == Role::Weight && name.len() - stem.len() >= 2 && stem.len() > 1;
    NAMES.iter().find_map(|&(role, names)| {
        let rank =
            names.split(' ').position(|known| known == name || is_dated(role) && known == stem)?;
        Some((role, rank == 0 && stem == name && !(has_unit && role == Role::Weight)))
    })
}

/// The role that a name or one of its words suggests.
pub(in crate::read) fn hint_of(name: &str) -> Option<Role> {
    if let Some((role, _)) = role_of(name) {
        return Some(role);
    }
    let words = words(name);
    let hint = HINTS.iter().find(|hint| words.iter().any(|word| is_among(word, hint.1)));
    hint.map(|hint| hint.0)
}

/// Whether a column of this name identifies its rows.
pub(in crate::read) fn is_key(name: &str) -> bool {
    matches!(role_of(name), Some((Role::Id, _)))
        || is_among(&plain(name), KEYS)
        || words(name).last().is_some_and(|last| is_among(last, KEY_ENDINGS))
}

/// Whether this is what the top left corner of a matrix holds.
pub(in crate::read) fn is_corner(name: &str) -> bool {
    let corners = ["", "customer", "customers", "client", "from", "origin", "fromto", "unnamed0"];
    name.contains('\\') || corners.contains(&&*plain(name))
}

/// Whether a row or a column of this name sums up the others.
pub(in crate::read) fn is_total(name: &str) -> bool {
    const TOTALS: &str = "all total totals grandtotal subtotal sum average mean gesamt summe \
                          gesamtergebnis insgesamt totaal totale totalt totalgénéral \
                          totalgeneral suma somme razem итого всего 合計 合计 总计";
    // Every id of a table comes here.
    static KNOWN: LazyLock<HashSet<&str>> = LazyLock::new(|| TOTALS.split(' ').collect());
    let is_plain = || !name.bytes().any(|byte| byte.is_ascii_digit());
    name.len() <= 24 && is_plain() && KNOWN.contains(plain(name).as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hint_is_a_whole_word() {
        assert_eq!(["gps_lat", "LatWGS84"].map(hint_of), [Some(Role::Lat); 2]);
        assert_eq!(["Atlanta", "London", "Toledo"].map(hint_of), [None; 3]);
        assert_eq!(["store_id", "StoreNo", "Madrid"].map(is_key), [true, true, false]);
    }
}

//! What people call their columns.

use crate::Message;
use crate::read::Role;

/// For each role, its own name and then the others, in lower case and without punctuation.
const NAMES: [(Role, &str); 12] = [
    (Role::X, "x easting east xcoord xcoordinate coordx pointx posx xm xkm utmx"),
    (Role::Y, "y northing north ycoord ycoordinate coordy pointy posy ym ykm utmy"),
    (
        Role::Lon,
        "lon longitude lng long londeg londd decimallongitude \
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
    (Role::To, "to target destination tonode toid dst v node2"),
    (Role::Length, "length distance dist len cost time traveltime minutes km"),
];

/// A column's name without case, punctuation or a unit in brackets.
pub(super) fn plain(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or(name);
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The role that a name suggests, and whether it is the role's own name.
pub(in crate::read) fn role_of(name: &str) -> Option<(Role, bool)> {
    // A sheet may have thousands of empty columns.
    if name.is_empty() {
        return None;
    }
    let name = plain(name);
    // A weight is often named for its year.
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_dated = |role| role == Role::Weight && name.len() - stem.len() >= 2 && stem.len() > 1;
    NAMES.iter().find_map(|&(role, names)| {
        let rank =
            names.split(' ').position(|known| known == name || is_dated(role) && known == stem)?;
        Some((role, rank == 0 && stem == name))
    })
}

/// Whether this is what the top left corner of a matrix holds.
pub(in crate::read) fn is_corner(name: &str) -> bool {
    let corners = ["", "customer", "customers", "client", "from", "origin", "fromto"];
    name.contains('\\') || corners.contains(&&*plain(name))
}

/// The option that names a role's column.
pub(super) fn option(role: Role) -> Message {
    let names = NAMES.iter().find(|entry| entry.0 == role).map_or("", |entry| entry.1);
    let own = names.split(' ').next().unwrap_or(names);
    Message::advice(&format!("`{}`", if role == Role::OpenCost { "open_costs" } else { own }))
}

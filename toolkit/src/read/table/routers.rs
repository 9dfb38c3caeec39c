//! The headers of the long tables that routers write.

use super::names::plain;

/// A header, in names without case or punctuation. A star stands for any ending.
/// A shapefile cuts names off after ten letters.
struct Signature {
    /// Who writes it.
    router: Option<&'static str>,
    from: &'static str,
    to: &'static str,
    /// Groups of columns, from the most to the least likely to be meant.
    lengths: &'static [&'static str],
}

const ARCGIS_TIMES: &str = "totaltime* totaltrav* totalminu* totaldriv* totalwalk* totaltruc* \
                            totalpubl* totalhour*";
const ARCGIS_LENGTHS: &str = "totaldist* totalleng* totalkilo* totalmile* totalmete* totalfeet";

const SIGNATURES: [Signature; 9] = [
    Signature {
        router: Some("r5py or r5r"),
        from: "fromid",
        to: "toid",
        lengths: &["traveltime traveltim", "traveltimep50 traveltimep050", "traveltimep*"],
    },
    Signature { router: Some("minisum"), from: "fromid", to: "toid", lengths: &["cost"] },
    Signature {
        router: Some("OpenTripPlanner"),
        from: "origin fromplace",
        to: "destination destinatio toplace",
        lengths: &["traveltime traveltim", "duration"],
    },
    Signature { router: Some("QGIS"), from: "inputid", to: "targetid", lengths: &["distance"] },
    Signature {
        router: Some("QNEAT3"),
        from: "originid",
        to: "destinationid destinatio",
        lengths: &["totalcost"],
    },
    Signature {
        router: Some("ArcGIS"),
        from: "originid originoid originname incidentid",
        to: "destinationid destinationoid destinationname destinatio facilityid",
        lengths: &[ARCGIS_TIMES, ARCGIS_LENGTHS],
    },
    Signature {
        router: Some("ArcGIS"),
        from: "infid inputfid",
        to: "nearfid",
        lengths: &["neardist distance"],
    },
    Signature { router: Some("pgRouting"), from: "startvid", to: "endvid", lengths: &["aggcost"] },
    // These names say that the two ends are not of one kind.
    Signature {
        router: None,
        from: "customer customerid client clientid demandid demandpoint originid",
        to: "facility facilityid site siteid candidate candidateid store storeid depot depotid \
             destinationid",
        lengths: &["length distance dist cost time traveltime minutes duration km miles"],
    },
];

/// The columns of a table that has the header of trips.
#[derive(Debug)]
pub(in crate::read) struct Match {
    pub(in crate::read) router: Option<&'static str>,
    pub(in crate::read) from: usize,
    pub(in crate::read) to: usize,
    /// Those of the likeliest group. There is at least one.
    pub(in crate::read) lengths: Vec<usize>,
}

pub(in crate::read) fn recognise(names: &[String]) -> Option<Match> {
    let names = Vec::from_iter(names.iter().map(|name| plain(name)));
    let first =
        |list: &str| list.split(' ').find_map(|it| names.iter().position(|name| name == it));
    let all = |list: &str| {
        let fits = |name: &str| {
            list.split(' ')
                .any(|it| it.strip_suffix('*').map_or(it == name, |start| name.starts_with(start)))
        };
        Vec::from_iter((0..names.len()).filter(|&at| fits(&names[at])))
    };
    SIGNATURES.iter().find_map(|signature| {
        Some(Match {
            router: signature.router,
            from: first(signature.from)?,
            to: first(signature.to)?,
            lengths: signature.lengths.iter().map(|list| all(list)).find(|it| !it.is_empty())?,
        })
    })
}

//! The columns of the tables of containers, links and routes, and their usual headings.

use crate::table::{Column, POSITION};

pub const CONTAINER_COLUMNS: &[Column] = &[
    (
        "id",
        "containerid binid container bin idcontenedor contenedor code codigo ref identifier number no nr name objectid fid",
    ),
    ("lat", "latitude latitud latitudine breitengrad breite y pointy ycoord northing"),
    ("lon", "lng long longitude longitud longitudine langengrad x pointx xcoord easting"),
    ("node", "nodeid junction"),
    (POSITION, ""),
];

/// Read only where `[columns]` names it, since such headings mean many things.
pub const COUNT_COLUMN: Column =
    ("count", "bins containers numberofbins numberofcontainers numbins units anzahl cantidad");

pub const ROUTE_COLUMNS: &[Column] = &[
    ("truck", "vehicle truckid vehicleid route routeid circuit circuitid"),
    ("order", "sequence seq stoporder stopnumber stop position"),
    ("container", "containerid id task bin binid"),
    ("day", "dayname weekday"),
    ("type", "trucktype vehicletype"),
    ("kind", "action event"),
    ("lock", "locked"),
];

/// Read only where there is no order.
pub const ARRIVAL_COLUMN: Column = ("arrival", "arrives arrived arrivaltime timeofarrival eta timestamp time");

pub const LINK_COLUMNS: &[Column] = &[
    ("from", "fromnode source fnode startnode fromid nodefrom start u fromnodeid"),
    ("to", "tonode target tnode endnode toid nodeto end v tonodeid"),
    ("length", "distance len dist shapelength shapeleng"),
    ("time", "traveltime drivetime duration"),
    ("speed", "maxspeed"),
    ("oneway", "direction dir"),
    ("id", "linkid edgeid link gid objectid fid"),
    ("name", "street streetname"),
    ("class", "highway fclass"),
    ("geometry", "wkt geom thegeom"),
    ("from_lat", "startlat lat1"),
    ("from_lon", "fromlng startlon lon1"),
    ("to_lat", "endlat lat2"),
    ("to_lon", "tolng endlon lon2"),
    ("directed", ""),
    ("dir_flag", ""),
    ("cost", ""),
    ("reverse_cost", ""),
    ("facility_type", ""),
    ("allowed_uses", ""),
    ("access", ""),
    ("vehicle", ""),
    ("motor_vehicle", ""),
    ("motorcar", ""),
    ("hgv", ""),
    ("maxweight", ""),
    ("maxweightrating", ""),
    ("maxaxleload", ""),
    ("maxheight", ""),
    ("maxwidth", ""),
    ("maxlength", ""),
    ("width", ""),
];

pub const RULE_COLUMNS: &[Column] = &[
    ("demand", "volume load quantity qty amount demanda volumen"),
    ("weight", "mass peso gewicht"),
    ("service_time", "service serviceduration stoptime dwelltime"),
    ("load_time", "loadingtime"),
    ("window", "timewindow hours hardwindow"),
    ("opens", "open earliest windowstart windowopens twstart readytime"),
    ("closes", "close latest windowend windowcloses twend duetime"),
    ("soft_window", "preferredwindow preferredhours"),
    ("soft_opens", "softstart softwindowstart"),
    ("soft_closes", "softend softwindowend"),
    ("early_penalty", ""),
    ("late_penalty", ""),
    ("frequency", "freq visits"),
    ("deviation", "dev"),
    ("spread", "stddev sd sigma standarddeviation"),
];

/// Read only where the scenario has a period.
pub const DAYS_COLUMN: Column = ("days", "collectiondays weekdays patterns pattern day");

/// Each is read only where `[columns]` names it, or a key needs it.
pub const HANDLING_COLUMNS: &[Column] = &[
    ("fraction", "wastetype waste stream material fraccion fraktion residuo"),
    ("trucks", "trucktypes vehicles vehicletypes"),
    ("skip_cost", "prize"),
    ("priority", "prio prioridad"),
    ("zone", "neighbourhood neighborhood barrio zona"),
];

/// Read only where the scenario has `[fill]`.
pub const FILL_COLUMN: Column = ("fill", "filllevel level fullness fillrate llenado fullstand");

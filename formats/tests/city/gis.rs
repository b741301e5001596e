//! The files of a GIS, and projected coordinates. All expected degrees were computed with PROJ 9.

use std::io::{Cursor, Write};

use dustcart_formats::Input;

use crate::folder::*;

/// Of 500100 4983000 and 500250.5 4983125 in UTM zone 32N.
const PLACES: [[f64; 2]; 2] = [[9.001_268_8, 45.000_446_5], [9.003_178_4, 45.001_571_7]];

fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/city/fixtures/gis/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn text(name: &str) -> String {
    String::from_utf8(fixture(name)).unwrap()
}

/// With all the fixtures.
fn folder() -> Folder {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/city/fixtures/gis")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    names.fold(Folder::new(), |folder, name| folder.with(&name, fixture(&name)))
}

fn read(folder: &Folder, containers: &str, more: &str) -> Result<Input, String> {
    folder.read(&format!("containers = \"{containers}\"\n{more}\n[depot]\nlat = 45.0004465\nlon = 9\n{TRUCK}"))
}

fn alone(content: impl AsRef<[u8]>, more: &str) -> Result<Input, String> {
    read(&Folder::new().with("bins", content), "bins", more)
}

#[track_caller]
fn assert_has_the_bins(input: Result<Input, String>) {
    let input = input.unwrap();
    let bins = input.annotations.places.iter().flat_map(|place| &place.containers);
    let found: Vec<_> = bins.map(|bin| (&*bin.id, bin.position, bin.load as f64 / input.problem.units.load)).collect();
    assert_eq!(found, [("a", PLACES[0], 2.0), ("Peña", PLACES[1], 3.5)]);
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn patched(mut bytes: Vec<u8>, at: usize, new: &[u8]) -> Vec<u8> {
    bytes[at..at + new.len()].copy_from_slice(new);
    bytes
}

fn geopackage_after(statements: &str) -> Folder {
    let folder = folder();
    rusqlite::Connection::open(folder.0.path().join("town.gpkg")).unwrap().execute_batch(statements).unwrap();
    folder
}

#[test]
fn every_format_gives_the_same_containers() {
    let records = text("records.json");
    let folder = folder()
        .with(
            "bins.kmz",
            zipped(&[("doc.kml", b"<kml><NetworkLink/></kml>"), ("layers/bins.kml", &fixture("bins.kml"))]),
        )
        .with("ckan.json", format!("{{\"success\": true, \"result\": {{\"records\": {records}}}}}"));
    for name in
        "bins.shp bins.zip town.gpkg bins.kml bins.kmz arcgis.json records.json ckan.json utm.geojson".split(' ')
    {
        assert_has_the_bins(read(&folder, name, ""));
        // The file's own system counts before the scenario's.
        assert_has_the_bins(read(&folder, name, "[tables]\ncrs = \"EPSG:25830\""));
    }
    assert_has_the_bins(read(&geopackage_after("PRAGMA journal_mode = WAL"), "town.gpkg", ""));
}

#[test]
fn a_table_takes_the_scenarios_system() {
    for table in [
        "id,x,y,demand\na,500100,4983000,2\nPeña,500250.5,4983125,3.5",
        "id;easting;northing;demand\na;500.100,0;4.983.000;2\nPeña;500250,5;4983125;3,5",
        "id,geom,demand\na,POINT (500100 4983000),2\nPeña,MULTIPOINT ((500250.5 4983125)),3.5",
        "id,lat,lon,demand\na,45.0004465,9.0012688,2\nPeña,45.0015717,9.0031784,3.5",
    ] {
        for crs in ["\"EPSG:32632\"", "25832", "\"+proj=utm +zone=32 +datum=WGS84\""] {
            assert_has_the_bins(alone(table, &format!("[tables]\ncrs = {crs}")));
        }
    }
    assert_has_the_bins(alone(
        "id,geom,demand\na,SRID=32632;POINT(500100 4983000),2\nPeña,SRID=32632;POINT(500250.5 4983125),3.5",
        "",
    ));
    let unknown = alone("id,x,y\na,500100,4983000", "[tables]\ncrs = \"EPSG:1\"").unwrap_err();
    assert_says(&unknown, &["city.toml:3", "is not a known coordinate system"]);
    assert_says(&alone("id,x,y\na,1,2", "[tables]\ncrs = 26718").unwrap_err(), &["shift to WGS 84 is not known"]);
}

#[test]
fn a_missing_system_gets_one_message_with_the_depots_zone() {
    let rows: String = (0..500).map(|row| format!("{row},500100,{}\n", 4_983_000 + row)).collect();
    let error = alone(format!("id,x,y\n{rows}"), "").unwrap_err();
    assert_says(&error, &["bins:2", "32N", "crs = \"EPSG:32632\"", "0.1 km from the depot"]);
    assert_eq!(error.lines().count(), 1);
    assert_says(&alone("id,x,y\na,1500100,4983000", "").unwrap_err(), &["EPSG:32632", "far from the depot"]);
}

/// Metres between the place and where the container lands.
fn error_in_metres(folder: &Folder, file: &str, tables: &str, [lon, lat]: [f64; 2]) -> f64 {
    let input = folder.read(&format!("containers = \"{file}\"\n{tables}\n[depot]\nlat = {lat}\nlon = {lon}\n{TRUCK}"));
    dustcart_streets::earth::metres(input.unwrap().annotations.containers(0)[0].position, [lon, lat])
}

#[test]
fn national_grids_agree_with_proj() {
    // PROJ may choose another of the published shifts for an old datum.
    let (exact, shifted) = (0.1, 10.0);
    for (code, [x, y], place, metres) in [
        (25830, [235_294.6, 4_142_334.0], [-5.99, 37.39], exact),
        (32721, [576_745.5, 6_137_724.6], [-56.16, -34.9], exact),
        (3763, [-40_032.3, 164_646.0], [-8.61, 41.15], exact),
        (2263, [989_791.5, 212_522.5], [-73.98, 40.75], exact),
        (2154, [652_301.6, 6_861_302.7], [2.35, 48.85], exact),
        (3857, [1_491_681.2, 6_891_041.7], [13.4, 52.5], exact),
        (7855, [320_422.8, 5_813_305.2], [144.96, -37.81], exact),
        (27700, [530_591.2, 179_571.1], [-0.12, 51.5], exact),
        (2056, [2_683_186.3, 1_247_156.7], [8.54, 47.37], exact),
        (2100, [476_138.6, 4_203_342.4], [23.73, 37.98], exact),
        (28992, [121_819.4, 487_013.8], [4.9, 52.37], shifted),
        (31467, [3_513_304.5, 5_404_737.6], [9.18, 48.78], shifted),
        (5514, [-743_011.7, -1_043_823.2], [14.42, 50.08], shifted),
        (31370, [148_679.4, 171_066.8], [4.35, 50.85], shifted),
        (23030, [440_724.7, 4_474_817.4], [-3.7, 40.42], shifted),
    ] {
        let folder = Folder::new().with("bins", format!("id,x,y\na,{x},{y}"));
        let error = error_in_metres(&folder, "bins", &format!("[tables]\ncrs = {code}"), place);
        assert!(error < metres, "{code}: {error} m");
    }
}

#[test]
fn a_prj_gets_the_shift_of_the_datum_that_it_names() {
    let on_datum = |datum: &str| {
        let prj = (text("bins.prj").replace("D_WGS_1984", datum).replace("n\",9.0", "n\",-3.0"))
            .replace("6378137.0,298.257223563", "6378388.0,297.0");
        let shapes =
            patched(fixture("bins.shp"), 112, [440_724.7_f64, 4_474_817.4].map(f64::to_le_bytes).as_flattened());
        folder()
            .with("bins.prj", prj)
            .with("bins.shp", shapes)
            .with("bins.dbf", patched(fixture("bins.dbf"), 165, b"*"))
    };
    // Without its shift, it would be 200 m off.
    assert!(error_in_metres(&on_datum("D_European_1950"), "bins.shp", "", [-3.7, 40.42]) < 10.0);
    let old = alone("id,x,y\na,500183,4983198", "[tables]\ncrs = 23032").unwrap();
    assert_says(&old.warnings.concat(), &["shift to WGS 84 is approximate"]);
    let unknown = on_datum("D_Made_Up");
    assert_says(&read(&unknown, "bins.shp", "").unwrap_err(), &["shift to WGS 84 is not known", "crs under [tables]"]);
    assert!(error_in_metres(&unknown, "bins.shp", "[tables]\ncrs = 23030", [-3.7, 40.42]) < 10.0);
}

#[test]
fn lines_become_links_that_join_at_their_ends() {
    let lines = "[[500000, 4983000], [500100, 4983000]]|[[500100, 4983000], [500100, 4983125]], \
        [[500100, 4983125], [500250.5, 4983125]]";
    let features: Vec<String> =
        lines.split('|').map(|paths| format!("{{\"geometry\": {{\"paths\": [{paths}]}}}}")).collect();
    let line =
        |points: &str| format!("<Placemark><LineString><coordinates>{points}</coordinates></LineString></Placemark>");
    let kml = ["9,45.0004465 9.0012688,45.0004465", "9.0012688,45.0004465 9.0012688,45.0015717 9.0031784,45.0015717"];
    let folder = folder()
        .with(
            "links.json",
            format!("{{\"spatialReference\": {{\"wkid\": 32632}}, \"features\": [{}]}}", features.join(",")),
        )
        .with("links.kml", format!("<?xml version=\"1.0\"?><kml>{}</kml>", kml.map(line).concat()))
        .with(
            "links.csv",
            "from,to,wkt\nA,B,\"LINESTRING (500000 4983000, 500100 4983000)\"\n\
            B,C,\"LINESTRING (500100 4983000, 500100 4983125, 500250.5 4983125)\"",
        )
        .with("end.csv", "id,x,y\nz,500250.5,4983125");
    for links in ["links.shp", "town.gpkg", "links.json", "links.kml", "links.csv"] {
        let input = read(&folder, "end.csv", &format!("streets = \"{links}\"\n[tables]\ncrs = 32632")).expect(links);
        // 100 + 125 + 150.5 m on the grid, and a little less on the sphere.
        assert_eq!(there_and_back(&input)[0], 375, "{links}");
        assert_eq!(input.warnings.iter().any(|warning| warning.contains("ends coincide")), links != "links.csv");
    }
}

#[test]
fn an_area_may_be_projected() {
    let area = r#"{"spatialReference": {"wkid": 32632}, "features": [{"geometry": {"rings":
        [[[500000, 4982990], [500090, 4982990], [500090, 4983010], [500000, 4983010], [500000, 4982990]]]}}]}"#;
    let zone = "streets = \"links.shp\"\n[[door_to_door]]\narea = \"area\"\ndemand_per_km = 1";
    let input = read(&folder().with("area", area), "bins.shp", zone).unwrap();
    let streets = input.annotations.places.iter().filter(|place| place.containers.is_empty());
    assert_eq!(streets.map(|place| place.street.as_deref()).collect::<Vec<_>>(), [Some("Mill Lane")]);
}

#[test]
fn a_shapefile_takes_its_code_page_and_needs_its_table() {
    let polish = folder().with("bins.dbf", patched(fixture("bins.dbf"), 130, b"\xa3")).with("bins.cpg", "1250");
    assert_eq!(read(&polish, "bins.shp", "").unwrap().problem.tasks[0].id, "Ł");
    assert_says(&alone(fixture("bins.shp"), "").unwrap_err(), &["has no .dbf beside it"]);
    let short = folder().with("bins.dbf", patched(fixture("bins.dbf"), 4, &[1]));
    assert_says(&read(&short, "bins.shp", "").unwrap_err(), &["differ in their number of records"]);
}

#[test]
fn one_of_several_layers_is_named_as_the_sheet() {
    let folder = geopackage_after(
        "CREATE TABLE old AS SELECT * FROM bins LIMIT 1; INSERT INTO gpkg_contents VALUES ('old', 'features');
         INSERT INTO gpkg_geometry_columns VALUES ('old', 'geom', 7)",
    );
    assert_says(&read(&folder, "town.gpkg", "").unwrap_err(), &["2 of its layers (bins, links, old)", "sheet"]);
    assert_has_the_bins(read(&folder, "town.gpkg", "[tables]\nsheet = \"Bins\""));
}

#[test]
fn a_partial_download_is_refused() {
    let page = text("arcgis.json").replacen('{', "{\"exceededTransferLimit\": true, ", 1);
    assert_says(&alone(page, "").unwrap_err(), &["only a part of its layer"]);
    let page = |total| format!(r#"{{"result": {{"total": {total}, "records": {}}}}}"#, text("records.json"));
    assert_says(&alone(page(500), "").unwrap_err(), &["only a part of its layer (2 of 500 records)"]);
    assert_eq!(alone(page(2), "").unwrap().problem.tasks.len(), 2);
    let page = text("utm.geojson").replacen('{', "{\"numberMatched\": 3, ", 1);
    assert_says(&alone(page, "").unwrap_err(), &["(2 of 3 records)"]);
    assert_says(&alone("<kml><NetworkLink/></kml>", "").unwrap_err(), &["has no feature"]);
    assert_says(&alone(r#"{"error": {"message": "Token required"}}"#, "").unwrap_err(), &["Token required"]);
    for name in ["bins.shp", "bins.dbf", "bins.zip", "town.gpkg", "bins.kml", "arcgis.json", "records.json"] {
        let (whole, file) = (fixture(name), name.replace("dbf", "shp"));
        let error = read(&folder().with(name, &whole[..whole.len() * 9 / 10]), &file, "").expect_err(name);
        assert!(error.contains(" again"), "{error}");
    }
}

#[test]
fn deep_nesting_is_refused() {
    const DEEP: usize = 200_000;
    assert_says(&alone(format!("<kml>{}", "<Folder>".repeat(DEEP)), "").unwrap_err(), &["nested over 128 deep"]);
    for json in ["[".repeat(DEEP), format!("[{}", "{\"a\":".repeat(DEEP)), "{\"features\":[".repeat(DEEP)] {
        assert_says(&alone(json, "").unwrap_err(), &["recursion limit"]);
    }
    assert_says(&read(&folder().with("bins.prj", "A[".repeat(9000)), "bins.shp", "").unwrap_err(), &["deeply nested"]);
    let collections = "010700000001000000".repeat(20_000);
    let nested = geopackage_after(&format!("UPDATE bins SET geom = x'4750000107000000{collections}' WHERE fid = 2"));
    assert_says(&read(&nested, "town.gpkg", "").unwrap_err(), &["feature 2", "is missing"]);
    assert_says(&alone(zipped(&[("inner.shp", &fixture("bins.zip"))]), "").unwrap_err(), &["not what its name says"]);
}

#[test]
fn a_wild_size_is_refused_before_memory_is_taken() {
    let huge = 0x7000_0000_u32.to_le_bytes();
    let kmz = zipped(&[("doc.kml", &fixture("bins.kml"))]);
    let directory = kmz.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
    assert_says(&alone(patched(kmz, directory + 24, &huge), "").unwrap_err(), &["unpacks to over 512 MB"]);
    for (name, at) in [("links.dbf", 4), ("links.shp", 144), ("links.shp", 148)] {
        let folder = folder().with(name, patched(fixture(name), at, &huge));
        assert_says(&read(&folder, "bins.shp", "streets = \"links.shp\"").unwrap_err(), &["not a whole Shapefile"]);
    }
    assert_says(&alone(format!("[{{}}{}", ",".repeat(40_000_002)), "").unwrap_err(), &["over 20000000 cells"]);
    let points = geopackage_after("UPDATE bins SET geom = x'47500001070000000102000000ffffffff' WHERE fid = 2");
    assert_says(&read(&points, "town.gpkg", "").unwrap_err(), &["feature 2", "is missing"]);
    let endless = geopackage_after(
        "DROP TABLE gpkg_contents; CREATE VIEW gpkg_contents AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n)
         SELECT 'bins' AS table_name, 'features' AS data_type FROM n",
    );
    assert_says(&read(&endless, "town.gpkg", "").unwrap_err(), &["not a whole GeoPackage"]);
}

#[test]
fn two_inner_places_are_ambiguous_until_one_is_named() {
    let records = text("records.json")
        .replace("\"location\"", r#""depot": {"id": 1, "latitude": 45, "longitude": 9}, "location""#);
    assert_says(
        &alone(&records, "").unwrap_err(),
        &["bins: both \"latitude (depot)\" and \"latitude (location)\"", "[columns]"],
    );
    assert_has_the_bins(alone(&records, "[columns]\nlat = \"latitude (location)\"\nlon = \"longitude (location)\""));
}

#[test]
fn an_array_of_coordinates_starts_with_lon() {
    assert_has_the_bins(alone(
        r#"[{"id": "a", "demand": 2, "coordinates": [9.0012688, 45.0004465]},
            {"id": "Peña", "demand": 3.5, "site": {"coordinates": [9.0031784, 45.0015717, 80]}}]"#,
        "",
    ));
}

#[test]
fn a_row_in_another_srid_is_refused() {
    for (first, second) in [("SRID=32632;", "SRID=32633;"), ("", "srid=32633;")] {
        let table = format!("id,geom\na,{first}POINT(500100 4983000)\nb,{second}POINT(500250 4983125)");
        let error = alone(table, "[tables]\ncrs = 32632").unwrap_err();
        assert_says(&error, &["bins:3: its SRID is 32633", "line 2", "one coordinate system"]);
    }
}

#[test]
fn a_polygon_among_points_is_said_to_be_no_point() {
    let kml = "<kml><Placemark><name>a</name><Point><coordinates>9.001,45</coordinates></Point></Placemark>
        <Placemark><name>b</name><Polygon><coordinates>9,45 9.1,45 9,45.1 9,45</coordinates></Polygon></Placemark></kml>";
    assert_says(&alone(kml, "").unwrap_err(), &["bins: feature 2", "is not a point; replace it"]);
    assert_eq!(alone(kml, "skip_bad_rows = true").unwrap().problem.tasks.len(), 1);
}

#[test]
fn a_layer_of_areas_and_a_record_with_two_points_are_refused_with_the_remedy() {
    let area = r#"{"type": "Polygon", "coordinates": [[[9, 45], [9.1, 45], [9, 45.1], [9, 45]]]}"#;
    let layer = format!(r#"{{"type": "Feature", "properties": {{"id": "a"}}, "geometry": {area}}}"#);
    assert!(alone(layer, "").unwrap_err().contains("export their centroids"));
    let point = |lon: f64| format!(r#"{{"type": "Point", "coordinates": [{lon}, 45]}}"#);
    let record = |other: f64| format!(r#"[{{"id": "a", "bin": {}, "yard": {}}}]"#, point(9.001), point(other));
    assert!(alone(record(9.01), "").unwrap_err().contains("record 1 has two different points"));
    assert!(alone(record(9.001_000_1), "").is_ok());
}

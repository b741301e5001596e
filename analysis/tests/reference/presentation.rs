use dustcart_analysis::plot::{Chart, Series, Style, svg};
use dustcart_analysis::table::{Table, fixed};

#[test]
fn columns_line_up_and_no_zero_is_negative() {
    let mut table = Table::new(["name", "gap"]);
    table.add(["São João".into(), fixed(-0.0001, 2)]);
    table.add(["b".into(), fixed(-12.5, 2)]);
    table.add(["c".into(), fixed(None, 2)]);
    assert_eq!(table.to_string(), "name         gap\nSão João    0.00\nb         -12.50\nc");
    assert_eq!(table.csv(), "name,gap\nSão João,0.00\nb,-12.50\nc,\n");
}

#[test]
fn names_stay_text_and_flat_or_empty_series_are_drawn() {
    for style in [Style::Rings, Style::Line, Style::Dashes, Style::Box] {
        for points in [vec![], vec![(1e12, 0.0)], vec![(1.0, 5.0), (1.0, 5.0), (1.0, f64::NAN)]] {
            let drawn = points.iter().filter(|point| !point.1.is_nan()).count();
            let text = svg(&[Chart { series: vec![Series::new("<b>&", style, points)], ..Chart::default() }]).unwrap();
            assert!(text.contains("&lt;b&gt;&amp;") && text.trim_end().ends_with("</svg>"));
            // The legend has a ring too.
            assert_eq!(text.matches("<circle").count(), drawn + 1);
        }
    }
}

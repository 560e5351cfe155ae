//! Catalogues and DS9 files as lists of regions.

use super::desk;

/// The name, first column, first row, width and height of each region, and the warnings.
fn regions(arguments: &str) -> (Vec<(String, [u32; 4])>, String) {
    let desk = desk();
    let (file, size) = arguments.split_once(' ').unwrap_or((arguments, ""));
    let changes = [format!("regions={}", desk.path(file).display()), format!("region_size={size}")];
    let design = crate::design("cis113", &changes.each_ref().map(String::as_str));
    let cutouts = design.framing.cutouts().iter().map(|cutout| {
        let at = cutout.window;
        (cutout.name.clone(), [at.x, at.y, at.width, at.height])
    });
    (cutouts.collect(), design.plan.warnings.iter().map(ToString::to_string).collect())
}

#[test]
fn catalogues_give_their_stars() {
    let stars = [[98, 198, 5, 5], [730, 1408, 5, 5]].map(|at| (String::new(), at)).to_vec();
    for arguments in ["stars.ecsv", "stars.ecsv 9", "stars.cat 5", "stars-no-size.csv 5"] {
        assert_eq!(regions(arguments), (stars.clone(), String::new()), "{arguments}");
    }
    for file in ["stars.cat", "stars-no-size.csv"] {
        desk().refuses(
            &format!("check cis113 --set regions={file}"),
            2,
            &[file, "region_size = 5"],
        );
    }
}

#[test]
fn ds9_files_are_read_as_libraries_write_them() {
    assert_eq!(regions("circle.reg").0, [(String::new(), [98, 198, 5, 5])]);
    for file in ["three-decimals.reg", "excluded.reg"] {
        assert_eq!(regions(file).0, [("Vega".to_owned(), [98, 199, 5, 3])], "{file}");
    }
}

#[test]
fn a_row_of_totals_is_pointed_out() {
    let (regions, warnings) = regions("total.csv");
    assert_eq!(regions.len(), 3);
    assert!(warnings.contains("total.csv:4:1: the last row looks like a spreadsheet's totals"));
}

//! Lists as people write them.

use pixseq_plan::{Attachment, Refusal};

use super::{Region, RegionList};
use crate::facts::FACTS;

fn parse(bytes: &[u8]) -> Result<RegionList, Refusal> {
    RegionList::parse(&Attachment::decode("list.csv".into(), bytes)?, &FACTS, Some(3))
}

fn read(bytes: &[u8]) -> Result<Vec<(String, [u32; 4], usize)>, String> {
    let regions = parse(bytes).map_err(|refusal| refusal.to_string())?.regions;
    let plain = |Region { name, window: at, line }| (name, [at.x, at.y, at.width, at.height], line);
    Ok(regions.into_iter().map(plain).collect())
}

#[test]
fn a_list_reads_the_same_however_it_was_saved() {
    let utf16: Vec<u8> = "\u{feff}name\tx\ty\twidth\theight\r\nµ Cep\t1\t2\t3\t4\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for (bytes, line) in [
            ("name,x,y,width,height\nµ Cep,1,2,3,4".as_bytes(), 2),
            ("\u{feff}Field 7\r\n\r\nHeight; X ;mag;Y;Width;Name\r\n;;;;;\r\n4,0;1;9,5;2;3;\"µ Cep\"\r\n".as_bytes(), 5),
            (b"# x,y,width,height,name\r\r# old: 9,9,9,9\r1.0e+00,2.00,+3,4,\xb5 Cep,,\r", 4),
            (&utf16, 2),
        ] {
            assert_eq!(read(bytes), Ok(vec![("µ Cep".to_owned(), [1, 2, 3, 4], line)]));
        }
    assert_eq!(read(b"name,x,y,width,height\n#1,1,2,3,4\n# done").unwrap().len(), 1);
}

#[test]
fn a_bad_line_is_named_with_its_value_and_the_limit() {
    for (line, message) in [
        ("1916,0,5,5", "cover columns 1916 to 1920, off the array, which has 0 to 1919"),
        ("0,-1,5,5", "cover rows -1 to 3, off the array, which has 0 to 4607"),
        ("0,0,0,5", "width = 0 is below the limit of 1"),
        ("0,0.5,5,5", "y = \"0.5\" is not a whole number"),
        ("1.000,0,5,5", "could be ones or thousands"),
        ("0,nan,5,5", "is not a whole number"),
        ("0,0,5", "height = \"\" is missing"),
        ("1,500,0,5,5,a", "has 6 values, and the header has 5"),
        ("0,0,5,5,\"a\n1,1,5,5,b", "a quote runs on"),
    ] {
        let error =
            read(format!("x,y,width,height,name\n1,1,1,1\n\n{line}\n").as_bytes()).unwrap_err();
        assert!(error.starts_with("error: list.csv:4:1") && error.contains(message), "{error}");
    }
}

#[test]
fn a_file_that_is_no_list_is_refused() {
    for (text, message) in [
        ("", "is empty"),
        ("x,y,width,height\n\n", "is empty"),
        ("1,2,3,4", "no line names the columns"),
        ("x,y,width,height,X\n1,2,3,4,5", "two columns are called `x`"),
        ("1,2,3,4\nx,y,width,height\n1,2,3,4", "regions come before"),
    ] {
        assert!(read(text.as_bytes()).unwrap_err().contains(message), "{text}");
    }
}

#[test]
fn a_box_around_a_centre_takes_the_pixels_whose_middles_are_in_it() {
    for (text, expected) in [
        ("xc,yc,size\n100,200,5", [98, 198, 5, 5]),
        ("X_Center;Y_Center;Box size\n100,4;200,6;5,0", [98, 199, 5, 5]),
        ("cx,cy,width,height\n100,200.5,4,2", [98, 200, 4, 2]),
        ("xcentroid,ycentroid,box\n0,4607,1", [0, 4607, 1, 1]),
        ("X_IMAGE,Y_IMAGE,size\n101,201,5", [98, 198, 5, 5]),
        ("x,y,size\n100,200,5", [98, 198, 5, 5]),
        ("xc,yc,size,x,y,width,height\n9,9,9,1,2,3,4", [1, 2, 3, 4]),
    ] {
        assert_eq!(read(text.as_bytes()), Ok(vec![(String::new(), expected, 2)]), "{text}");
        let list = parse(text.as_bytes()).unwrap();
        assert_eq!(list.warnings.len(), usize::from(text.starts_with("x,y,size")));
    }
    let error = read(b"xc,yc,size\n1,200,5").unwrap_err();
    assert!(error.contains("xc = 1 and size = 5 cover columns -1 to 3"), "{error}");
}

#[test]
fn ds9_boxes_count_from_one() {
    let file = "# Region file format: DS9 version 4.1
global color=green dashlist=8 3 font=\"helvetica 10; normal roman\" select=1
image
box(101,201,5,3,0) # color=red text={µ Cep; #1}
# text(5,5) text={a label}
IMAGE; BOX 1.5 1 2 1; +box(101,201,5,3,270) # text=\"both\"
box(10.25,20,2.9999,4.7,360)
";
    let expected = [
        ("µ Cep; #1", [98, 199, 5, 3], 4),
        ("both", [0, 0, 2, 1], 6),
        ("both", [99, 198, 3, 5], 6),
        ("", [8, 17, 3, 5], 7),
    ];
    assert_eq!(
        read(file.as_bytes()),
        Ok(expected.map(|(name, at, line)| (name.to_owned(), at, line)).to_vec())
    );
    for (line, message) in [
        ("fk5\nbox(10:00:00,+02:00:00,5\",5\",0)", "is in fk5 coordinates"),
        ("box(10,10,5,5,0)", "is in physical coordinates"),
        ("image\nannulus(10,10,5,9)", "`annulus` with 4 numbers is not a plain shape"),
        ("image\n-box(10,10,5,5,0)", "the list is empty"),
        ("image\nbox(10,10,5,5,9,9,0)", "with 7 numbers"),
        ("image\nbox(10,10,5\",5\",0)", "is not a number"),
        ("image\nbox(2,10,5,5,0)", "cover columns -1 to 3"),
        ("image", "the list is empty"),
    ] {
        let error = read(format!("# Region file format: DS9\n{line}").as_bytes()).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn any_ds9_shape_is_the_box_around_it() {
    for (shape, expected) in [
        ("circle(101,201,2.5)", [98, 198, 5, 5]),
        ("ellipse(101,201,4.5,1.5,90)", [99, 196, 3, 9]),
        // The diagonal of a square of 5 is 7.07.
        ("box(101,201,5,5,45)", [97, 197, 7, 7]),
        ("polygon(98.5,200.5,103.5,200.5,101,202.5)", [98, 200, 5, 2]),
        ("point(101,201) # point=cross", [99, 199, 3, 3]),
        ("cross point 101 201", [99, 199, 3, 3]),
    ] {
        let file = format!("# Region file format: DS9\nimage\n{shape}");
        assert_eq!(read(file.as_bytes()), Ok(vec![(String::new(), expected, 3)]), "{shape}");
    }
}

#[test]
fn a_ds9_regions_own_properties_override_the_global_ones() {
    let file = "global color=#00ff00 text={all} include=0
image
box(11,11,1,1)
box(21,21,1,1) # include=1 font=\"text=no\" tag={include=0}
-box(31,31,1,1) # include=1
box(41,41,1,1) # textangle=30 include=True text={own}
";
    let names = read(file.as_bytes()).unwrap().into_iter().map(|(name, at, _)| (name, at[0]));
    assert_eq!(Vec::from_iter(names), [("all".to_owned(), 20), ("own".to_owned(), 40)]);
}

#[test]
fn spaces_may_part_the_columns() {
    for (text, name) in [
        ("name flux xc yc size\n\"a \"\"b\"\"\" \"\"   2.000\t200 3", "a \"b\""),
        ("# xc yc\n# 5 6\n  2.000   200  ", ""),
        (
            "# 1 FLUX_APER\n#  4 XWIN_IMAGE [pixel]\n# 5 YWIN_IMAGE\n# 6 VIGNET\n9 9 9 3 201 7 7 7",
            "",
        ),
    ] {
        let (found, at, _) = read(text.as_bytes()).unwrap().remove(0);
        assert_eq!((&*found, at), (name, [1, 199, 3, 3]), "{text}");
    }
    for (text, message) in [
        ("flux xc yc size\n100 200 5", "has 3 values, and the header has 4"),
        ("name xc yc\nM 31 100 200", "has 4 values, and the header has 3"),
        ("xc,yc,width\n100,200,5", "only one side, `width`"),
    ] {
        assert!(read(text.as_bytes()).unwrap_err().contains(message), "{text}");
    }
}

#[test]
fn only_a_last_row_is_taken_for_totals() {
    let warnings =
        |rows: &str| parse(format!("name,xc,yc\n{rows}").as_bytes()).unwrap().warnings.len();
    assert_eq!(warnings("a,10,10\nb,20,30\n,30,40"), 1);
    assert_eq!(warnings("a,10,10\nSum:,20,30"), 1);
    assert_eq!(warnings("a,10,10\nb,20,30\nc,30,40\nd,5,5"), 0);
}

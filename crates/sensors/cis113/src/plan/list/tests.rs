//! Lists as people write them.

use pixseq_plan::{Attachment, Refusal};

use super::{Region, RegionList};
use crate::facts::FACTS;

fn parse(bytes: &[u8]) -> Result<RegionList, Refusal> {
    RegionList::parse(&Attachment::decode("list.csv".into(), bytes)?, &FACTS)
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
        ("image\ncircle(10,10,5)", "`circle` with 3 numbers is not a plain box"),
        ("image\nellipse(10,10,5,5,0)", "`ellipse` is not a box"),
        ("image\n-box(10,10,5,5,0)", "`-box` is not a box that is included"),
        ("image\nbox(10,10,5,5,9,9,0)", "with 7 numbers"),
        ("image\nbox(10,10,5,5,30)", "turned by 30"),
        ("image\nbox(10,10,5\",5\",0)", "is not a number"),
        ("image\nbox(2,10,5,5,0)", "cover columns -1 to 3"),
        ("image", "the list is empty"),
    ] {
        let error = read(format!("# Region file format: DS9\n{line}").as_bytes()).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

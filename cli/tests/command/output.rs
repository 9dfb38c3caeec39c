//! Files, pictures and pipes.

use serde_json::Value;

use crate::{Desk, LINE};

#[test]
fn each_kind_of_file_holds_the_answer() {
    let desk = Desk::new().with("a.csv", LINE);
    let printed = desk.json("median a.csv -p 2 -o b.json -o b.csv -o b.geojson -o b.svg");
    assert_eq!(printed, serde_json::from_str::<Value>(&desk.read("b.json")).unwrap());
    assert_eq!(desk.read("b.csv").lines().nth(4), Some("D,10,0,1,E,4,4"));
    let layer: geojson::FeatureCollection = desk.read("b.geojson").parse().unwrap();
    assert_eq!(layer.features.len(), 7);
    assert!(desk.read("b.svg").contains("Cost 6"));
}

#[test]
fn users_text_stays_text() {
    let desk = Desk::new().with("a.csv", "name,x,y\n=1+1,0,0\n<b>\u{1b}[2J,5,5\n");
    let run = desk.run("median a.csv -p 2 -o b.csv -o b.svg");
    assert!(!run.done().out.contains('\u{1b}'));
    assert!(desk.read("b.csv").contains("\n'=1+1,"));
    assert!(desk.read("b.svg").contains("&lt;b&gt;") && !desk.read("b.svg").contains("<b>"));
}

#[test]
fn the_input_and_earlier_output_survive() {
    let desk = Desk::new().with("a.csv", LINE).with("b.json", "earlier");
    desk.run("median a.csv -p 2 -o ./a.csv").fails(2, &["input"]);
    desk.run("median a.csv -p 9 -o b.json").fails(2, &["p is 9"]);
    assert_eq!([desk.read("a.csv"), desk.read("b.json")], [LINE, "earlier"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child =
        Desk::new().command("median TOWNS -p 5 --json").current_dir(".").spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let (desk, full) = (Desk::new(), std::fs::File::create("/dev/full").unwrap());
    let output = desk.command("median TOWNS -p 1").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
}

#[cfg(unix)]
#[test]
fn a_dangling_link_has_its_target_written_and_a_loop_is_an_error() {
    let desk = Desk::new().with("a.csv", LINE);
    std::fs::create_dir(desk.path("sub")).unwrap();
    let links = [
        ("b.json", "sub/next"),
        ("sub/next", "../sub/end.json"),
        ("loop.json", "back"),
        ("back", "loop.json"),
        ("lost.json", "nowhere/c.json"),
    ];
    for (link, target) in links {
        std::os::unix::fs::symlink(target, desk.path(link)).unwrap();
    }
    desk.run("median a.csv -p 2 -o b.json").done();
    assert_eq!(serde_json::from_str::<Value>(&desk.read("sub/end.json")).unwrap()["cost"], 6.0);
    desk.run("median a.csv -p 2 -o loop.json").fails(2, &["loop.json", "form a loop"]);
    desk.run("median a.csv -p 2 -o lost.json").fails(2, &["folder does not exist"]);
    assert!(links.iter().all(|(link, _)| desk.path(link).is_symlink()));
}

#[cfg(unix)]
#[test]
fn two_names_of_a_file_that_is_yet_to_be_written_are_one_file() {
    let desk = Desk::new().with("a.csv", LINE);
    std::fs::create_dir(desk.path("sub")).unwrap();
    std::os::unix::fs::symlink("s.json", desk.path("link.json")).unwrap();
    std::os::unix::fs::symlink(desk.path(""), desk.path("here")).unwrap();
    for name in ["./s.json", "sub/../s.json", "link.json", "here/s.json", "here/link.json"] {
        for (state, output) in [("s.json", name), (name, "s.json")] {
            desk.run(&format!("stream a.csv --open-cost 1 --state {state} -o {output}"))
                .fails(2, &["choose another name"]);
            assert!(!desk.path("s.json").exists());
        }
    }
    desk.run("stream a.csv --open-cost 1 --state s.json -o sub/s.json").done();
}

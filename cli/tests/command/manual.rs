//! The commands that the manual shows.

use std::fs;
use std::path::Path;

use crate::Desk;

/// Runs, in order, each line of a page's `sh` blocks that starts the command. An `output` block
/// must be what the command before it printed. A block with a name after its language is a file.
fn follow(page: &Path) -> usize {
    let desk = Desk::new();
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/samples");
    fs::create_dir_all(desk.path("cli/samples")).unwrap();
    for sample in fs::read_dir(samples).unwrap().map(Result::unwrap) {
        fs::copy(sample.path(), desk.path("cli/samples").join(sample.file_name())).unwrap();
    }
    let (mut count, mut printed) = (0, String::new());
    for block in fs::read_to_string(page).unwrap().split("```").skip(1).step_by(2) {
        if let Some(shown) = block.strip_prefix("output\n") {
            assert_eq!(printed, shown, "{}", page.display());
        }
        if let Some((head, content)) = block.split_once('\n')
            && let Some((_, name)) = head.split_once(' ')
        {
            fs::write(desk.path(name), content).unwrap();
        }
        for line in block.strip_prefix("sh\n").unwrap_or_default().lines() {
            let starts = ["minisum ", "cargo run --release -- "];
            let Some(line) = starts.iter().find_map(|start| line.strip_prefix(start)) else {
                continue;
            };
            let run = desk.run(line.split(" #").next().unwrap());
            assert_eq!(run.code, 0, "{}: {line}: {}", page.display(), run.err);
            (count, printed) = (count + 1, run.out);
        }
    }
    if page.ends_with("guide.md") {
        for (shown, written) in [("guide.svg", "plan.svg"), ("monaco.svg", "monaco.svg")] {
            let picture = fs::read_to_string(page.with_file_name(shown)).unwrap();
            assert!(desk.read(written) == picture, "docs/{shown} is not the guide's {written}");
        }
    }
    count
}

#[test]
fn every_command_in_the_manual_runs() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|kind| kind == "md"));
    assert!(follow(&root.join("README.md")) >= 1);
    assert!(pages.map(|page| follow(&page)).sum::<usize>() >= 5);
}

#[test]
fn each_command_has_an_example_in_its_help() {
    for command in [
        "median",
        "center",
        "centdian",
        "facility",
        "cover",
        "rollout",
        "stream",
        "weber",
        "trips",
        "verify",
        "completions",
    ] {
        Desk::new()
            .run(&format!("{command} --help"))
            .prints(&["Example", &format!("minisum {command} ")]);
    }
    Desk::new().run("completions bash").prints(&["centdian", "--time-limit"]);
}

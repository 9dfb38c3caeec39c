//! Time limits and signals. No test looks at a clock: a run that is not stopped never ends.

use crate::{Desk, LINE};

#[test]
fn a_limit_ends_the_wait_for_a_silent_pipe() {
    let desk = Desk::new().with("r.json", r#"{"problem": "median", "sites": [0]}"#);
    let runs =
        [("median - -p 1", 2, "before there was an answer"), ("verify - r.json", 1, "cut short")];
    let runs = runs.map(|(line, code, words)| {
        let mut child = desk.command(&format!("{line} --time-limit 0")).spawn().unwrap();
        (child.stdin.take(), child, code, words)
    });
    for (_open, child, code, words) in runs {
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(code));
        assert!(String::from_utf8_lossy(&output.stderr).contains(words), "{output:?}");
    }
}

#[test]
fn a_small_problem_gets_a_checked_answer_under_any_limit() {
    let result = Desk::new().with("a.csv", LINE).json("median a.csv -p 2 --time-limit 0");
    assert!(result["verified"] == true && result["lower_bound"].is_number(), "{result}");
}

#[cfg(unix)]
mod signals {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Child, Command, Stdio};

    use serde_json::Value;

    /// Starts a stream after some shell commands, serves a customer, and sends a signal.
    fn signalled(before: &str, signal: &str) -> (Child, impl Iterator<Item = Value> + use<>) {
        let line = format!(r#"{before} exec "$0" stream - --open-cost 1 --events --json"#);
        let mut shell = Command::new("sh");
        shell.args(["-c", &line, env!("CARGO_BIN_EXE_minisum")]).stderr(Stdio::null());
        let mut child = shell.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut lines = lines.map(|line| serde_json::from_str(&line.unwrap()).unwrap());
        writeln!(child.stdin.as_mut().unwrap(), "[0, 0]").unwrap();
        lines.next().unwrap();
        let kill = format!("kill -{signal} {}", child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        (child, lines)
    }

    #[test]
    fn a_signal_ends_a_run_with_its_answer() {
        let (mut child, mut lines) = signalled("", "TERM");
        assert_eq!(lines.next().unwrap()["customers"], 1);
        assert!(child.wait().unwrap().success());
    }

    #[test]
    fn an_ignored_signal_stays_ignored() {
        for signal in ["HUP", "INT"] {
            let (mut child, lines) = signalled(&format!("trap '' {signal};"), signal);
            let mut input = child.stdin.take().unwrap();
            (1..2000).for_each(|x| writeln!(input, "[{}, 0]", x % 2).unwrap());
            drop(input);
            assert_eq!(lines.last().unwrap()["customers"], 2000);
            assert!(child.wait().unwrap().success());
        }
    }
}

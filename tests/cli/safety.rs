//! Signals, kills, full disks and closed pipes lose nothing.

#![cfg(unix)]

use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use crate::sandbox::Sandbox;

/// A program that is killed when its test ends, in whatever way.
struct Started(Child);

impl Drop for Started {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Started {
    fn wait(&mut self) -> ExitStatus {
        self.0.wait().unwrap()
    }
}

fn start(sandbox: &Sandbox, line: &str) -> Started {
    start_with(sandbox.command(line).stderr(Stdio::null()), libc::SIG_DFL)
}

/// A program inherits the signals that are ignored, as `nohup` ignores a hang-up. So this sets what
/// a hang-up does, whatever started the tests.
#[allow(unsafe_code, reason = "the standard library cannot set a child's signals")]
fn start_with(command: &mut Command, on_hang_up: libc::sighandler_t) -> Started {
    let prepare = move || {
        // SAFETY: these calls touch no memory, and are allowed between fork and exec.
        unsafe {
            libc::signal(libc::SIGHUP, on_hang_up);
            // Tests that are killed drop nothing.
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        }
        Ok(())
    };
    // SAFETY: `prepare` neither allocates nor takes a lock.
    unsafe { command.pre_exec(prepare) };
    Started(command.stdout(Stdio::null()).spawn().unwrap())
}

fn wait_until(is_ready: impl Fn() -> bool) {
    assert!(
        (0..60_000).any(|_| is_ready() || (std::thread::sleep(Duration::from_millis(1)), false).1)
    );
}

#[cfg(target_os = "linux")]
fn signal_once_it_listens(child: &Started, signal: &str) {
    wait_for_handler(child, if signal == "HUP" { libc::SIGHUP } else { libc::SIGTERM });
    send(child, signal);
}

#[cfg(target_os = "linux")]
fn wait_for_handler(child: &Started, signal: libc::c_int) {
    let wanted: u64 = 1 << (signal - 1);
    wait_until(|| {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.0.id())).unwrap();
        status
            .lines()
            .filter_map(|line| line.strip_prefix("SigCgt:"))
            .any(|mask| u64::from_str_radix(mask.trim(), 16).unwrap() & wanted != 0)
    });
}

/// Runs a line under a shell's `ulimit`, and gives its exit status and message.
fn limited(sandbox: &Sandbox, limits: &str, line: &str) -> (Option<i32>, String) {
    let script =
        format!("trap '' XFSZ; {limits}; exec '{}' {line}", env!("CARGO_BIN_EXE_loopfront"));
    let output =
        Command::new("sh").args(["-c", &script]).current_dir(sandbox.path("")).output().unwrap();
    (output.status.code(), String::from_utf8(output.stderr).unwrap())
}

#[test]
#[cfg(target_os = "linux")]
fn a_signal_writes_the_best_front_so_far() {
    let sandbox = Sandbox::new();
    for (signal, algorithm) in [("INT", "guided"), ("HUP", "guided"), ("TERM", "spga")] {
        let mut child = start(
            &sandbox,
            &format!("explore europe --out run --time-limit 600 --algorithm {algorithm}"),
        );
        signal_once_it_listens(&child, signal);
        assert!(child.wait().success());
        assert_eq!(sandbox.json("run/run.json")["stop_reason"], "interrupted");
        sandbox.ok("check europe run");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_hang_up_that_is_ignored_stays_so() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("explore europe --out run --generations 3");
    let mut child = start_with(command.stderr(Stdio::null()), libc::SIG_IGN);
    wait_for_handler(&child, libc::SIGTERM);
    send(&child, "HUP");
    assert!(child.wait().success());
    assert_eq!(sandbox.json("run/run.json")["stop_reason"], "work");
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_study_saves_no_half_run() {
    let sandbox = Sandbox::new();
    let mut child = start(&sandbox, "compare tiny --time-limit 600 --out study");
    signal_once_it_listens(&child, "INT");
    assert_eq!(child.wait().code(), Some(1));
    let saved = std::fs::read_dir(sandbox.path("study/results")).into_iter().flatten();
    assert!(
        saved
            .map(|entry| entry.unwrap().file_name())
            .all(|name| name.to_string_lossy().starts_with("bound"))
    );
}

#[test]
fn a_kill_while_writing_leaves_one_whole_run() {
    let sandbox = Sandbox::new();
    let stagings = || {
        std::fs::read_dir(sandbox.path(""))
            .unwrap()
            .flatten()
            .filter(|entry| entry.file_name().to_string_lossy().starts_with(".loopfront"))
            .collect::<Vec<_>>()
    };
    for (delay, file) in [(0, "instance"), (0, "flows.csv"), (5, "flows.csv"), (0, "run.json")] {
        sandbox.ok("explore tiny --out run --generations 1");
        assert!(stagings().is_empty());
        sandbox.write("run/notes.txt", "mine");
        let child = start(&sandbox, "explore europe --out run --generations 0");
        wait_until(|| {
            stagings().iter().any(|entry| entry.path().join("new").join(file).exists())
                || sandbox.path("run/instance/rates.csv").exists()
        });
        std::thread::sleep(Duration::from_millis(delay));
        drop(child);
        sandbox.ok("report run --out copy");
        assert_eq!(sandbox.read("run/notes.txt"), "mine");
    }
}

#[test]
fn a_write_that_fails_leaves_the_earlier_run_whole() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    let (status, message) =
        limited(&sandbox, "ulimit -f 100", "explore europe --out run --generations 0");
    assert!(status == Some(1) && message.contains("cannot write"), "{message}");
    sandbox.ok("check tiny run");
}

#[test]
fn edited_files_and_whole_runs_are_kept_as_backups() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    sandbox.ok("explore tiny --out run");
    assert!(!sandbox.path("run/backup-1").exists());
    sandbox.write("run/report.xlsx", "my notes");
    sandbox.fails("explore tiny --out run", 0, "your changes to report.xlsx are kept");
    assert_eq!(sandbox.read("run/backup-1/report.xlsx"), "my notes");
    assert!(!sandbox.path("run/backup-1/front.csv").exists());

    let front = sandbox.front("run");
    sandbox.ok("report run --out other");
    sandbox.fails("pick other --out run", 0, "the earlier result is kept");
    assert_eq!(sandbox.front("run/backup-2"), front);
    sandbox.ok("check tiny run/backup-2");
    assert_eq!(sandbox.read("run/backup-1/report.xlsx"), "my notes");
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupted_run_keeps_the_finished_one_that_it_replaces() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    let mut child = start(&sandbox, "explore europe --out run --time-limit 600");
    signal_once_it_listens(&child, "TERM");
    assert!(child.wait().success());
    sandbox.ok("check europe run");
    sandbox.ok("check tiny run/backup-1");
}

#[test]
fn a_protected_folder_is_refused_before_the_search_and_a_folder_keeps_its_group() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    let sandbox = Sandbox::new();
    let set_mode = |mode| {
        std::fs::set_permissions(sandbox.path("run"), PermissionsExt::from_mode(mode)).unwrap()
    };
    sandbox.ok("explore tiny --out run");
    set_mode(0o555);
    let (_, message) = sandbox.run("explore europe --out run --time-limit 600", 1);
    assert!(message.contains("write-protected") && !message.contains("space"), "{message}");

    // Only the superuser may hand a folder to any group.
    _ = std::os::unix::fs::chown(sandbox.path("run"), None, Some(4242));
    set_mode(0o2775);
    let access = |name| sandbox.path(name).metadata().map(|it| (it.gid(), it.mode())).unwrap();
    let before = access("run");
    sandbox.ok("explore tiny --out run");
    assert_eq!((access("run"), access("run/front.csv").0), (before, before.0));
}

#[test]
fn the_advice_on_a_damaged_record_works() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    sandbox.write("run/run.json", "{\"format_ver");
    sandbox.fails("report run", 2, "with your instance and `--out run`");
    sandbox.ok("explore run/instance --out other");
    sandbox.ok("explore tiny --out run");
    sandbox.ok("report run");
    assert_eq!(sandbox.front("run/backup-1"), sandbox.front("other"));
}

#[test]
fn the_input_is_never_replaced() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    sandbox.fails(
        "explore run/instance --out run --scale demand=0.5",
        2,
        "would replace its own input",
    );
    sandbox.fails("convert europe tiny", 2, "already exists");
    sandbox.ok("init book.xlsx");
    sandbox.fails("convert tiny book.xlsx", 2, "already exists");
    sandbox.fails("export tiny --out tiny/sites.csv", 2, "already exists");
    sandbox.ok("check tiny run");
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let sandbox = Sandbox::new();
    for line in ["explore tiny --out run --json", "export europe", "completions bash", "check tiny"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = sandbox.command(line).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn input_past_a_limit_is_refused_before_the_memory_is_taken() {
    let sandbox = Sandbox::new();
    let list = |count: usize, row: fn(usize) -> String| (0..count).map(row).collect::<String>();
    let refused = |name: &str, files: &[(&str, String)], words: &str| {
        sandbox.copy_in("instances/tiny", name);
        files.iter().for_each(|(table, text)| sandbox.write(&format!("{name}/{table}.csv"), text));
        let (status, message) =
            limited(&sandbox, "ulimit -v 300000; ulimit -t 20", &format!("check {name}"));
        assert!(status == Some(2) && message.contains(words), "{name}: {status:?} {message}");
    };
    refused(
        "periods",
        &[("periods", format!("period\n{}", list(121, |n| format!("{n}\n"))))],
        "121 periods",
    );
    refused(
        "products",
        &[("products", format!("product\n{}", list(1001, |n| format!("P{n}\n"))))],
        "1001 products",
    );
    refused(
        "sites",
        &[("sites", format!("site,role\n{}", list(100_001, |n| format!("S{n},plant\n"))))],
        "sites, and the limit is 100000",
    );
    let sites = format!(
        "site,role,lat,lon\n{}",
        list(5000, |n| format!("P{n},plant,0,0\nC{n},customer,0,0\n"))
    );
    refused(
        "lanes",
        &[("sites", sites), ("rates", "from_role,to_role,cost_per_km\nplant,customer,1".into())],
        "lanes, counting each product",
    );
    sandbox.write("huge/sites.csv", "");
    std::fs::File::create(sandbox.path("huge/rates.csv")).unwrap().set_len(251_000_000).unwrap();
    refused("huge", &[], "251000000 bytes");

    // A workbook that says that it unpacks to 4 GB.
    sandbox.ok("init bomb.xlsx");
    let mut bytes = std::fs::read(sandbox.path("bomb.xlsx")).unwrap();
    let entry = bytes.windows(4).rposition(|start| start == b"PK\x01\x02").unwrap();
    bytes[entry + 27] = 0xF0;
    std::fs::write(sandbox.path("bomb.xlsx"), bytes).unwrap();
    let (status, message) = limited(&sandbox, "ulimit -v 300000; ulimit -t 20", "check bomb.xlsx");
    assert!(status == Some(2) && message.contains("bytes when unpacked"), "{message}");
}

#[cfg(target_os = "linux")]
fn send(child: &Started, signal: &str) {
    let line = format!("kill -{signal} {}", child.0.id());
    assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
}

#[test]
#[cfg(target_os = "linux")]
fn a_question_about_a_run_that_was_replaced_meanwhile_fails_and_keeps_its_answer() {
    for question in ["why run", "sweep run --scale demand"] {
        let sandbox = Sandbox::new();
        sandbox.ok("explore europe --out run --generations 0");
        let mut command = sandbox.command(question);
        let mut child = start_with(command.stderr(Stdio::piped()), libc::SIG_DFL);
        // It starts its threads once it has read the run.
        let tasks = format!("/proc/{}/task", child.0.id());
        wait_until(|| std::fs::read_dir(&tasks).unwrap().count() > 1);
        std::thread::sleep(Duration::from_millis(1000));
        send(&child, "STOP");
        let explored = sandbox.command("explore tiny --out run").output();
        send(&child, "CONT");
        assert!(explored.unwrap().status.success());
        let message = std::io::read_to_string(child.0.stderr.take().unwrap()).unwrap();
        assert_eq!(child.wait().code(), Some(1), "{message}");
        assert!(message.contains("another command wrote to"), "{message}");
        sandbox.ok("check tiny run");
        sandbox.ok("check europe run-new-1");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_folder_and_its_files_keep_their_access_lists_and_permissions() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    const LISTS: [&str; 2] = ["system.posix_acl_access", "system.posix_acl_default"];
    // Tag, rights and id of: the owner, user 4242, the group (no rights), the mask and the others.
    let entries = [(1u16, 7u16, !0u32), (2, 7, 4242), (4, 0, !0), (16, 7, !0), (32, 0, !0)];
    let mut list = 2u32.to_le_bytes().to_vec();
    for (tag, rights, id) in entries {
        list.extend([&tag.to_le_bytes()[..], &rights.to_le_bytes(), &id.to_le_bytes()].concat());
    }
    let sandbox = Sandbox::new();
    sandbox.ok("explore tiny --out run");
    let folder = sandbox.path("run");
    for name in LISTS {
        match rustix::fs::setxattr(&folder, name, &list, rustix::fs::XattrFlags::empty()) {
            Err(rustix::io::Errno::NOTSUP) => eprintln!("this file system has no access lists"),
            result => result.unwrap(),
        }
    }
    let workbook = sandbox.path("run/report.xlsx");
    std::fs::set_permissions(&workbook, PermissionsExt::from_mode(0o600)).unwrap();
    let access = |path: &std::path::Path| {
        let lists = LISTS.map(|name| {
            let mut bytes = [0; 256];
            let length = rustix::fs::getxattr(path, name, &mut bytes[..]).ok()?;
            Some(bytes[..length].to_vec())
        });
        (lists, path.metadata().unwrap().mode())
    };
    let before = [access(&folder), access(&workbook)];
    sandbox.ok("explore tiny --out run");
    assert_eq!([access(&folder), access(&workbook)], before);
}

#[test]
fn a_link_to_nowhere_is_refused_before_the_search() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink("gone", sandbox.path("link")).unwrap();
    for out in ["link", "link/", "link/run"] {
        let line = format!("explore europe --time-limit 600 --out {out}");
        sandbox.fails(&line, 2, "link is a link to gone, which is not there");
    }
}

#[test]
fn a_sweep_that_is_cut_short_leaves_the_finished_one() {
    let sandbox = Sandbox::new();
    sandbox.ok("explore europe --out run --generations 0");
    sandbox.ok("sweep run --scale demand=1");
    let finished = sandbox.read("run/sweep.csv");
    let mut command =
        sandbox.command("sweep run --scale demand=0.5..1 --points 200 --time-limit 10");
    let message = String::from_utf8(command.output().unwrap().stderr).unwrap();
    assert!(
        message.contains("keeps its earlier one") || message.contains("first value"),
        "{message}"
    );
    assert_eq!(sandbox.read("run/sweep.csv"), finished);
}

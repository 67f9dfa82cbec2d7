//! Running the binary in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// A path below the root of the repository, such as `examples/first.blend`.
pub fn project_path(relative: &str) -> String {
    format!("{}/{relative}", env!("CARGO_MANIFEST_DIR"))
}

pub fn read_project_file(relative: &str) -> String {
    std::fs::read_to_string(project_path(relative)).unwrap()
}

/// The files in a folder of the repository and below it, by their paths from its root.
pub fn files_below(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(project_path(folder))
        .unwrap()
        .map(Result::unwrap);
    let below = |entry: std::fs::DirEntry| {
        let path = format!("{folder}/{}", entry.file_name().to_str().unwrap());
        if entry.path().is_dir() {
            files_below(&path)
        } else {
            vec![path]
        }
    };
    entries.flat_map(below).collect()
}

/// A temporary folder, in which commands run.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `text` as `model.blend`.
    pub fn with_model(text: &str) -> Self {
        let folder = Self::new();
        folder.write("model.blend", text);
        folder
    }

    /// A folder that holds a model of the repository as `model.blend`.
    pub fn with_example(relative: &str) -> Self {
        Self::with_model(&read_project_file(relative))
    }

    /// What the folder holds, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(self.root()).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn read_json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// Runs `blendc` with arguments that hold no spaces.
    pub fn line(&self, arguments: &str) -> Run {
        self.run(&arguments.split_whitespace().collect::<Vec<_>>())
    }

    /// Runs another program, and returns what it printed.
    #[track_caller]
    pub fn tool(&self, line: &str) -> String {
        let words: Vec<&str> = line.split_whitespace().collect();
        let output = Command::new(words[0])
            .args(&words[1..])
            .current_dir(self.root())
            .output();
        Run::from(output.expect("`scripts/setup test` installs the solvers"))
            .exits(0)
            .stdout
    }

    /// The optimum of a file, as CBC states it. The solution is left in `cbc.sol`.
    #[track_caller]
    pub fn cbc(&self, file: &str) -> f64 {
        // CBC exits with 0 even if it cannot read the file.
        let _ = std::fs::remove_file(self.path("cbc.sol"));
        self.tool(&format!("cbc {file} -solve -solu cbc.sol"));
        let solution = self.read("cbc.sol");
        let status = solution.lines().next().unwrap();
        status
            .strip_prefix("Optimal - objective value ")
            .unwrap()
            .parse()
            .unwrap()
    }

    /// `blendc` with these arguments, not started yet.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_blendc"));
        command.args(args).current_dir(self.root());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
        command
    }

    pub fn run(&self, args: &[&str]) -> Run {
        self.command(args).output().unwrap().into()
    }
}

/// A finished command.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Standard output holds `text`.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no `{text}`:\n{}", self.stdout);
        self
    }

    /// Standard error holds `text`, wherever its lines were wrapped.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        let joined = |text: &str| {
            let words = text.split_whitespace().filter(|word| *word != "│");
            words.collect::<Vec<_>>().join(" ")
        };
        let found = joined(&self.stderr).contains(&joined(text));
        assert!(found, "no `{text}`:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// Waits for what another process must bring about. The limit only keeps a failure from hanging.
#[track_caller]
pub fn eventually(holds: impl Fn() -> bool) {
    let started = std::time::Instant::now();
    while !holds() {
        assert!(started.elapsed().as_secs() < 120, "it never happened");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!(
        (actual - expected).abs() <= tolerance,
        "{actual} is not within {tolerance} of {expected}"
    );
}

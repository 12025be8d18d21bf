//! What the grader and a worker say to each other: lines of JSON, and output as raw bytes.
//!
//! The grader sends a [`Setup`] and then jobs. The worker answers the setup with
//! `Result<(), String>`, and each job with a [`Reply`].

use std::io::{self, BufRead};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::view::View;
use crate::run::job::{Access, Cost};
use crate::run::{Ending, Method};

/// The argument that makes this binary a worker.
pub const WORKER_FLAG: &str = "--internal-worker";

#[derive(Serialize, Deserialize)]
pub struct Setup {
    pub method: Method,
    pub jobs: usize,
    /// Programs keep the capability to pass file permissions, and only the view holds them back.
    pub may_read_any: bool,
    pub view: View,
    pub access: Access,
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// So many bytes of each stream follow.
    Finished {
        ending: Ending,
        cost: Cost,
        stdout: usize,
        stderr: usize,
    },
    /// With the system's error number.
    NotStarted(Option<i32>),
    Failed(String),
}

pub fn line(message: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    Ok(line)
}

pub fn receive<T: DeserializeOwned>(from: &mut impl BufRead) -> io::Result<T> {
    let mut line = Vec::new();
    if from.read_until(b'\n', &mut line)? == 0 {
        return Err(io::Error::new(
            io::ErrorKind::UnexpectedEof,
            "a worker process was ended",
        ));
    }
    Ok(serde_json::from_slice(&line)?)
}

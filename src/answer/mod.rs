//! What a program said about one source: its verdict, its messages and its tree.

mod conventions;
pub mod crash;
pub mod exact;
pub mod grouping;
pub mod lines;
pub mod message;
mod output;
mod place;

pub use conventions::Conventions;
pub use exact::atoms;
pub use grouping::Shape;
pub use message::Message;

use crate::case::{Case, Expected, Tree};
use crate::result::Excerpt;
use crate::run::{Ending, Execution};
use crash::Uncaught;
use lines::Tone;
use output::Output;

/// How a shell reports that its child died of SIGILL, SIGABRT, SIGBUS, SIGFPE or SIGSEGV.
const SIGNALS_THROUGH_A_SHELL: [i32; 5] = [132, 134, 135, 136, 139];

/// All that is kept of one run. It is small, however much the program printed.
#[derive(Clone, Debug)]
pub struct Answer {
    pub verdict: Verdict,
    pub ending: Ending,
    pub uncaught: Option<Uncaught>,
    pub tree: Option<Shown>,
    pub excerpt: Excerpt,
    pub messages: Vec<Message>,
    pub undecoded: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    Accept,
    Reject,
    /// The output matches none of the lab's patterns.
    Unclear,
    Crash,
    /// The program met a limit; the ending says which.
    Stopped,
}

/// The tree that a program printed, as far as the case asks about it.
#[derive(Clone, Debug)]
pub enum Shown {
    /// The brackets and atoms of an S-expression.
    Exact(Vec<String>),
    Grouping(grouping::Reading),
}

impl Answer {
    pub fn read(case: &Case, execution: &Execution, conventions: &Conventions) -> Self {
        let mut output = Output::new(execution, conventions.encoding);
        let excerpt = output.excerpt();
        let matches = |pattern: &Option<regex::Regex>, output: &Output| {
            pattern
                .as_ref()
                .is_some_and(|pattern| output.streams.iter().any(|stream| pattern.is_match(stream)))
        };
        let mut answer = Self {
            verdict: Verdict::Stopped,
            ending: execution.ending,
            uncaught: None,
            tree: None,
            excerpt,
            messages: Vec::new(),
            undecoded: output.undecoded.take(),
        };
        if !matches!(execution.ending, Ending::Exit(_) | Ending::Signal(_)) {
            return answer;
        }
        let is_named_crash = matches(&conventions.crash, &output);
        answer.uncaught = output
            .streams
            .iter_mut()
            .fold(None, |found, stream| crash::extract(stream).or(found));
        answer.messages = message::read(&output, &case.source, conventions);
        answer.verdict = match is_named_crash {
            true => Verdict::Crash,
            false => answer.verdict(
                conventions,
                matches(&conventions.accept, &output),
                output.is_blank(),
            ),
        };
        if answer.verdict == Verdict::Accept {
            answer.tree = tree(case, &output);
        }
        answer
    }

    /// Whether the process died, whatever it had said by then.
    pub fn died(&self) -> bool {
        self.uncaught.is_some()
            || match self.ending {
                Ending::Exit(code) => SIGNALS_THROUGH_A_SHELL.contains(&code),
                ending => matches!(ending, Ending::Signal(_)),
            }
    }

    fn verdict(&self, conventions: &Conventions, says_accept: bool, is_silent: bool) -> Verdict {
        let has_excuse = self.messages.iter().any(|message| message.is_ignored);
        // A closing "2 errors" counts the ignored complaints too, so beside them it proves nothing.
        let mut standing = self
            .messages
            .iter()
            .filter(|message| !(message.is_ignored || (has_excuse && message.is_summary())));
        if standing.clone().any(|message| message.rejects) {
            return Verdict::Reject;
        }
        let exit_accepts =
            matches!(self.ending, Ending::Exit(code) if conventions.accept_exit.contains(&code));
        // A program may raise its semantic errors as it does its syntax errors.
        let raised_excuse = has_excuse
            && self
                .uncaught
                .as_ref()
                .is_some_and(|uncaught| !uncaught.is_accident);
        if self.died() && !raised_excuse && (self.uncaught.is_some() || !exit_accepts) {
            return Verdict::Crash;
        }
        let is_trace = standing
            .clone()
            .filter(|message| message.tone == Tone::Neutral)
            .count()
            > 3;
        let complains = |message: &Message| {
            message.tone > Tone::Neutral || (message.place.is_some() && !is_trace)
        };
        if says_accept || (has_excuse && (conventions.reject.is_some() || !standing.any(complains)))
        {
            return Verdict::Accept;
        }
        match (&conventions.accept, &conventions.reject) {
            (Some(_), Some(_)) => Verdict::Unclear,
            (Some(_), None) if exit_accepts && is_silent => Verdict::Unclear,
            (None, _) if exit_accepts => Verdict::Accept,
            _ => Verdict::Reject,
        }
    }
}

fn tree(case: &Case, output: &Output) -> Option<Shown> {
    // A tree goes to a file or to stdout, and what is on stderr is more likely a trace.
    let [stdout, stderr, file] = &output.streams;
    let streams = [file.as_str(), stdout, stderr];
    match &case.expected {
        Expected::Accept(Tree::Exact(expected)) => {
            exact::read(&streams, expected).map(Shown::Exact)
        }
        Expected::Accept(Tree::Grouping(asked)) => {
            grouping::read(&streams, asked, &case.source).map(Shown::Grouping)
        }
        _ => None,
    }
}

//! Reads the client's messages, and says what is wrong with one that is none.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request};
use serde_json::{Value, json};

const LENGTH_HEADER: &str = "content-length:";

pub(crate) enum Incoming {
    Request(Request),
    Notification(Notification),
    /// Nothing that the server asks for needs the answer.
    Response,
    Malformed(Malformed),
}

/// Something that came in place of a message. The protocol wants an answer to it.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Malformed {
    #[error("the header gives no Content-Length")]
    Header,
    #[error("the message is not JSON: {0}")]
    Json(#[from] serde_json::Error),
    #[error("the message is neither a request, a notification nor a response")]
    Shape { id: Value },
}

impl Malformed {
    /// Written by hand, since `lsp_server` has no response whose id is `null`.
    pub(crate) fn answer(&self, output: &mut impl Write) -> io::Result<()> {
        let (code, id) = match self {
            Self::Header | Self::Json(_) => (ErrorCode::ParseError, &Value::Null),
            Self::Shape { id } => (ErrorCode::InvalidRequest, id),
        };
        let error = json!({ "code": code as i32, "message": self.to_string() });
        let text = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{text}", text.len())?;
        output.flush()
    }
}

/// The next message; `None` at the end of the input.
pub(crate) fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() {
            break;
        }
        // Sought anywhere in the line: the body of a message without a length runs into it.
        if let Some((_, number)) = line.rsplit_once(LENGTH_HEADER) {
            length = number.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length else { return Ok(Some(Incoming::Malformed(Malformed::Header))) };
    // The length is not trusted with an allocation.
    let mut body = Vec::new();
    let is_whole = input.take(length).read_to_end(&mut body)? as u64 == length;
    Ok(is_whole.then(|| parse(&body).unwrap_or_else(Incoming::Malformed)))
}

fn parse(body: &[u8]) -> Result<Incoming, Malformed> {
    let value: Value = serde_json::from_slice(body)?;
    let has = |key| value.get(key).is_some();
    if !has("method") && (has("result") || has("error")) {
        return Ok(Incoming::Response);
    }
    let id = value.get("id").cloned();
    match (value.is_object().then(|| serde_json::from_value(value)), id) {
        (Some(Ok(Message::Request(request))), _) => Ok(Incoming::Request(request)),
        (Some(Ok(Message::Notification(it))), None) => Ok(Incoming::Notification(it)),
        (_, id) => {
            let id = id.filter(|id| id.is_number() || id.is_string());
            Err(Malformed::Shape { id: id.unwrap_or_default() })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What each message of `input` is taken for: its method, or the code and id of the answer.
    fn readings(input: &[u8]) -> Vec<String> {
        let mut input = input;
        let describe = |incoming| match incoming {
            Incoming::Request(request) => request.method,
            Incoming::Notification(notification) => notification.method,
            Incoming::Response => "response".to_owned(),
            Incoming::Malformed(problem) => {
                let mut answer = Vec::new();
                problem.answer(&mut answer).unwrap();
                let start = answer.iter().position(|&byte| byte == b'{').unwrap();
                let answer: Value = serde_json::from_slice(&answer[start..]).unwrap();
                format!("{} {}", answer["error"]["code"], answer["id"])
            }
        };
        std::iter::from_fn(|| read(&mut input).unwrap()).map(describe).collect()
    }

    fn framed(body: &[u8]) -> Vec<u8> {
        [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
    }

    #[test]
    fn each_bad_body_gets_its_code() {
        let bodies: [(&[u8], _); 9] = [
            (br#"{"id":1,"method":"a"}"#, "a"),
            (br#"{"method":"b"}"#, "b"),
            (br#"{"id":null,"error":{}}"#, "response"),
            (b"{", "-32700 null"),
            (b"\"\xff\"", "-32700 null"),
            (br#"[1,"a"]"#, "-32600 null"),
            (br#"{"id":7}"#, "-32600 7"),
            (br#"{"id":"x","method":3}"#, "-32600 \"x\""),
            (br#"{"id":[],"method":"a"}"#, "-32600 null"),
        ];
        for (body, expected) in bodies {
            assert_eq!(readings(&framed(body)), [expected]);
        }
    }

    #[test]
    fn reading_goes_on_after_a_bad_header() {
        let input = [b"Content-Length: x\r\n\r\n{}", &framed(br#"{"method":"a"}"#)[..]].concat();
        assert_eq!(readings(&input), ["-32700 null", "a"]);
    }

    #[test]
    fn a_length_past_the_end_allocates_nothing() {
        assert!(readings(b"Content-Length: 999999999999999\r\n\r\n{}").is_empty());
    }
}

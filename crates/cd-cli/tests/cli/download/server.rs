//! A small HTTP server on loopback, which records what it is asked.

use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;

use percent_encoding::percent_decode_str;
use serde_json::Value;

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub(super) method: String,
    pub(super) path: String,
    query: Vec<(String, String)>,
    headers: HashMap<String, String>,
    pub(super) json: Value,
    /// The number of earlier requests for the same path.
    pub(super) earlier: usize,
}

impl Request {
    pub(super) fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(String::as_str)
    }

    pub(super) fn values(&self, name: &str) -> Vec<&str> {
        let own = self.query.iter().filter(|(key, _)| key == name);
        own.map(|(_, value)| value.as_str()).collect()
    }

    /// The address of `path` on the server that was asked.
    pub(super) fn at(&self, path: &str) -> String {
        format!("http://{}{path}", self.headers["host"])
    }

    fn read(stream: &TcpStream) -> io::Result<Self> {
        let mut reader = BufReader::new(stream);
        let lines = reader.by_ref().lines().map_while(Result::ok);
        let lines: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
        let mut words = lines
            .first()
            .ok_or(io::ErrorKind::UnexpectedEof)?
            .split(' ');
        let (method, target) = (words.next().unwrap(), words.next().unwrap());
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let headers: HashMap<_, _> = (lines[1..].iter())
            .filter_map(|line| line.split_once(": "))
            .map(|(name, value)| (name.to_lowercase(), value.to_owned()))
            .collect();
        let mut body = vec![
            0;
            headers
                .get("content-length")
                .map_or(0, |n| n.parse().unwrap())
        ];
        reader.read_exact(&mut body)?;
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let pairs = query.split('&').filter_map(|pair| pair.split_once('='));
        Ok(Self {
            method: method.to_owned(),
            path: decoded(path),
            query: pairs
                .map(|(name, value)| (decoded(name), decoded(value)))
                .collect(),
            headers,
            json: serde_json::from_slice(&body).unwrap_or_default(),
            earlier: 0,
        })
    }
}

pub(super) struct Response {
    status: u16,
    headers: Vec<(&'static str, String)>,
    body: Vec<u8>,
    stalls: bool,
}

impl Response {
    pub(super) fn new(status: u16, body: impl Into<Vec<u8>>) -> Self {
        let body = body.into();
        Self {
            status,
            headers: vec![("Content-Length", body.len().to_string())],
            body,
            stalls: false,
        }
    }

    pub(super) fn json(status: u16, body: Value) -> Self {
        Self::new(status, body.to_string()).with("Content-Type", "application/json")
    }

    pub(super) fn redirect(to: &str) -> Self {
        Self::new(302, "").with("Location", to)
    }

    /// A file with the entity tag `tag`, or the rest of it if that is asked for.
    pub(super) fn file(request: &Request, bytes: &[u8], tag: &str) -> Self {
        let (tag, len) = (format!("\"{tag}\""), bytes.len());
        let range = request.header("range");
        let range = range.filter(|_| request.header("if-range").is_none_or(|own| own == tag));
        let first = range.map(|range| range["bytes=".len()..range.len() - 1].parse().unwrap());
        match first {
            None => Self::new(200, bytes),
            Some(first) if first >= len => Self::new(416, ""),
            Some(first) => Self::new(206, &bytes[first..])
                .with("Content-Range", &format!("bytes {first}-{}/{len}", len - 1)),
        }
        .with("ETag", &tag)
    }

    pub(super) fn with(mut self, name: &'static str, value: &str) -> Self {
        self.headers.push((name, value.to_owned()));
        self
    }

    pub(super) fn without(mut self, name: &str) -> Self {
        self.headers.retain(|(own, _)| *own != name);
        self
    }

    /// Drops the connection after `len` bytes of the body.
    pub(super) fn cut(mut self, len: usize) -> Self {
        self.body.truncate(len);
        self
    }

    /// Keeps the connection open and silent until the client leaves.
    pub(super) fn stalled(mut self) -> Self {
        self.stalls = true;
        self
    }

    fn write(&self, mut stream: &TcpStream) -> io::Result<()> {
        let mut head = format!("HTTP/1.1 {} Reason\r\nConnection: close\r\n", self.status);
        for (name, value) in &self.headers {
            head += &format!("{name}: {value}\r\n");
        }
        stream.write_all(&[head.as_bytes(), b"\r\n", &self.body].concat())?;
        if self.stalls {
            stream.read_to_end(&mut Vec::new())?;
        }
        Ok(())
    }
}

pub(super) struct Server {
    port: u16,
    log: Arc<Mutex<Vec<Request>>>,
}

impl Server {
    pub(super) fn start(answer: impl Fn(&Request) -> Response + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self {
            port: listener.local_addr().unwrap().port(),
            log: Arc::default(),
        };
        let log = server.log.clone();
        let serve = move |stream: TcpStream| {
            let mut request = Request::read(&stream)?;
            let mut log = log.lock().unwrap();
            request.earlier = log.iter().filter(|it| it.path == request.path).count();
            log.push(request.clone());
            drop(log);
            answer(&request).write(&stream)
        };
        thread::spawn(move || {
            thread::scope(|scope| {
                for stream in listener.incoming().flatten() {
                    scope.spawn(|| serve(stream));
                }
            })
        });
        server
    }

    pub(super) fn at(&self, path: &str) -> String {
        format!("http://127.0.0.1:{}{path}", self.port)
    }

    /// The requests so far whose paths hold `part`.
    pub(super) fn asked(&self, part: &str) -> Vec<Request> {
        let log = self.log.lock().unwrap();
        log.iter()
            .filter(|it| it.path.contains(part))
            .cloned()
            .collect()
    }
}

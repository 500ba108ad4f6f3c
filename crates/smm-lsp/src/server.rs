//! The protocol: its life cycle, and which feature answers which message.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::io::{self, BufReader, Read, Write};
use std::mem;
use std::path::PathBuf;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notify, Notification as _};
use lsp_types::request::{self as ask, Request as _};
use lsp_types::{
    InitializeResult, LogMessageParams, MessageType, PublishDiagnosticsParams, ServerInfo,
};
use serde_json::{Value, from_value, json};
use smm_diagnostics::clip;
use smm_driver::Options;

use crate::client::Client;
use crate::features::{self, RenameError};
use crate::scheme::Project;
use crate::spellings::Spellings;
use crate::transport::{self, Incoming};
use crate::workspace::Workspace;
use crate::{capabilities, params, uri};

const MAX_LOG_CHARS: usize = 300;

/// How a session ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The client asked the server to shut down first.
    Orderly,
    /// The client left without that; the protocol wants an exit status of 1.
    Abrupt,
}

/// Serves one client until it says `exit` or closes `input`. `options` give the dialect, and the
/// language of documents that show none of their own.
pub fn serve(input: impl Read, output: impl Write, options: Options) -> io::Result<Ending> {
    let mut input = BufReader::new(input);
    let mut server = Server {
        output,
        workspace: Workspace::new(options),
        stage: Stage::New,
        unchecked: BTreeSet::new(),
        needs: HashMap::new(),
        spellings: Spellings::default(),
    };
    loop {
        // A burst of edits is checked once, at its end.
        if input.buffer().is_empty() {
            server.publish_diagnostics()?;
        }
        match transport::read(&mut input)? {
            None => break,
            Some(Incoming::Notification(it)) if it.method == notify::Exit::METHOD => break,
            Some(Incoming::Notification(notification)) => server.notification(notification)?,
            Some(Incoming::Request(request)) => server.request(request)?,
            Some(Incoming::Response) => {}
            Some(Incoming::Malformed(problem)) => problem.answer(&mut server.output)?,
        }
    }
    Ok(if server.stage == Stage::ShutDown { Ending::Orderly } else { Ending::Abrupt })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    New,
    Serving,
    ShutDown,
}

#[derive(Debug, thiserror::Error)]
enum RequestError {
    #[error("the server is not initialized")]
    TooEarly,
    #[error("the server is initialized already")]
    Repeated,
    #[error("the server is shut down")]
    TooLate,
    #[error("unknown method: {0}")]
    UnknownMethod(String),
    #[error("malformed parameters: {0}")]
    Parameters(#[from] serde_json::Error),
    #[error(transparent)]
    Rename(#[from] RenameError),
}

impl RequestError {
    fn code(&self) -> ErrorCode {
        match self {
            Self::TooEarly => ErrorCode::ServerNotInitialized,
            Self::Repeated | Self::TooLate => ErrorCode::InvalidRequest,
            Self::UnknownMethod(_) => ErrorCode::MethodNotFound,
            Self::Parameters(_) => ErrorCode::InvalidParams,
            Self::Rename(_) => ErrorCode::RequestFailed,
        }
    }
}

struct Server<W> {
    output: W,
    workspace: Workspace,
    stage: Stage,
    /// The documents whose published diagnostics are out of date.
    unchecked: BTreeSet<String>,
    /// For each open document, the files that its published diagnostics rest on.
    needs: HashMap<String, HashSet<PathBuf>>,
    spellings: Spellings,
}

impl<W: Write> Server<W> {
    fn request(&mut self, Request { id, method, mut params }: Request) -> io::Result<()> {
        self.spellings.normalise(&mut params);
        self.publish_diagnostics()?;
        let response = match self.answer(method, params) {
            Ok(result) => Response { id, response_result: Ok(self.spellings.restored(result)) },
            Err(error) => Response::new_err(id, error.code() as i32, error.to_string()),
        };
        Message::from(response).write(&mut self.output)
    }

    fn answer(&mut self, method: String, params: Value) -> Result<Value, RequestError> {
        let workspace = &self.workspace;
        Ok(match (self.stage, method.as_str()) {
            (Stage::New, ask::Initialize::METHOD) => json!(self.initialize(from_value(params)?)),
            (Stage::New, _) => return Err(RequestError::TooEarly),
            (Stage::ShutDown, _) => return Err(RequestError::TooLate),
            (_, ask::Initialize::METHOD) => return Err(RequestError::Repeated),
            (_, ask::Shutdown::METHOD) => {
                self.stage = Stage::ShutDown;
                Value::Null
            }
            (_, ask::GotoDefinition::METHOD) => {
                json!(features::definition(workspace, &from_value(params)?))
            }
            (_, ask::References::METHOD) => {
                json!(features::references(workspace, &from_value(params)?))
            }
            (_, ask::PrepareRenameRequest::METHOD) => {
                json!(features::prepare_rename(workspace, &from_value(params)?)?)
            }
            (_, ask::Rename::METHOD) => json!(features::rename(workspace, &from_value(params)?)?),
            (_, ask::HoverRequest::METHOD) => {
                json!(features::hover(workspace, &from_value(params)?))
            }
            (_, ask::Completion::METHOD) => {
                json!(features::completion(workspace, &from_value(params)?))
            }
            (_, ask::DocumentSymbolRequest::METHOD) => {
                json!(features::symbols(workspace, &from_value(params)?))
            }
            (_, ask::Formatting::METHOD) => {
                json!(features::formatting(workspace, &from_value(params)?))
            }
            _ => return Err(RequestError::UnknownMethod(method)),
        })
    }

    fn initialize(&mut self, params: params::Initialize) -> InitializeResult {
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let folders = folders.chain(params.root_uri);
        self.workspace.folders = folders.filter_map(|folder| uri::to_path(&folder)).collect();
        self.workspace.folders.dedup();
        self.workspace.client = Client::new(&params.capabilities);
        self.stage = Stage::Serving;
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        let server_info = Some(ServerInfo { name: "smm".to_owned(), version });
        InitializeResult { capabilities: capabilities::offered(self.workspace.client), server_info }
    }

    fn notification(
        &mut self,
        Notification { method, mut params }: Notification,
    ) -> io::Result<()> {
        if self.stage != Stage::Serving {
            return Ok(());
        }
        self.spellings.normalise(&mut params);
        let handled = match method.as_str() {
            notify::Initialized::METHOD if self.workspace.client.watches_files => {
                let method = ask::RegisterCapability::METHOD.to_owned();
                let request = Request::new(0.into(), method, capabilities::file_watching());
                return Message::from(request).write(&mut self.output);
            }
            notify::DidOpenTextDocument::METHOD => from_value(params).map(|it| self.opened(it)),
            notify::DidChangeTextDocument::METHOD => from_value(params).map(|it| self.changed(it)),
            notify::DidCloseTextDocument::METHOD => match from_value(params) {
                Ok(params) => return self.closed(params),
                Err(error) => Err(error),
            },
            // Any open document may import the saved one.
            notify::DidSaveTextDocument::METHOD | notify::DidChangeWatchedFiles::METHOD => {
                self.unchecked.extend(self.workspace.open.keys().cloned());
                Ok(())
            }
            _ => Ok(()),
        };
        handled.or_else(|error| self.log(&error))
    }

    fn opened(&mut self, params: params::Open) {
        let key = params.text_document.uri.to_string();
        self.workspace.open(params.text_document);
        self.invalidate(key);
    }

    fn changed(&mut self, params: params::Change) {
        let key = params.text_document.uri.to_string();
        if let Some(document) = self.workspace.open.get_mut(&key) {
            params.content_changes.into_iter().for_each(|change| document.apply(change));
            self.invalidate(key);
        }
    }

    fn closed(&mut self, params: params::Whole) -> io::Result<()> {
        let uri = params.text_document.uri;
        self.invalidate(uri.to_string());
        self.needs.remove(uri.as_str());
        self.workspace.open.remove(uri.as_str());
        self.send::<notify::PublishDiagnostics>(PublishDiagnosticsParams::new(uri, vec![], None))
    }

    /// Marks an open document as unchecked, with those that import it.
    fn invalidate(&mut self, key: String) {
        if let Some(file) = self.workspace.open.get(&key).and_then(|it| it.identity.as_ref()) {
            let importers = self.needs.iter().filter(|(_, files)| files.contains(file));
            self.unchecked.extend(importers.map(|(importer, _)| importer.clone()));
        }
        self.unchecked.insert(key);
    }

    fn publish_diagnostics(&mut self) -> io::Result<()> {
        for key in mem::take(&mut self.unchecked) {
            let Some(document) = self.workspace.open.get(&key) else { continue };
            self.needs.insert(key, Project::files_needed(&self.workspace, document));
            let diagnostics = features::diagnostics(&self.workspace, document);
            let params = PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, None);
            self.send::<notify::PublishDiagnostics>(params)?;
        }
        Ok(())
    }

    fn log(&mut self, problem: &dyn std::error::Error) -> io::Result<()> {
        let message = format!("message ignored: {}", clip(&problem.to_string(), MAX_LOG_CHARS));
        self.send::<notify::LogMessage>(LogMessageParams { typ: MessageType::ERROR, message })
    }

    fn send<N: notify::Notification>(&mut self, params: N::Params) -> io::Result<()> {
        let params = self.spellings.restored(json!(params));
        Message::from(Notification::new(N::METHOD.to_owned(), params)).write(&mut self.output)
    }
}

//! The boundary with JavaScript, whose other side is `web/src/instance.js`.
//!
//! An instance serves one request: its memory never shrinks, and a trap may leave it in any state.

#![allow(unsafe_code)]

use std::panic;

use crate::Page;

/// The stack that the passes over source start on. They add more as they need it.
const STACK_BYTES: usize = 2 << 20;

// SAFETY: the imports marked safe only read the bytes that they are given, during the call.
#[link(wasm_import_module = "smm")]
unsafe extern "C" {
    /// Fills the buffer with the request.
    unsafe fn read_request(buffer: *mut u8);
    safe fn write_output(text: *const u8, length: usize);
    safe fn write_report(json: *const u8, length: usize);
    safe fn write_panic(message: *const u8, length: usize);
}

struct Worker;

impl Page for Worker {
    fn write(&mut self, text: &str) {
        write_output(text.as_ptr(), text.len());
    }

    fn report(&mut self, json: &str) {
        write_report(json.as_ptr(), json.len());
    }
}

/// Serves a request of this many bytes.
// SAFETY: nothing else in the module is exported under this name.
#[unsafe(no_mangle)]
extern "C" fn serve(length: usize) -> bool {
    panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        write_panic(message.as_ptr(), message.len());
    }));
    let mut request = vec![0; length];
    // SAFETY: the caller has said that the request is as long as this buffer.
    unsafe { read_request(request.as_mut_ptr()) };
    // stacker cannot measure the first stack, and would allocate one for every call that asks.
    stacker::grow(STACK_BYTES, || crate::serve(&request, &mut Worker))
}

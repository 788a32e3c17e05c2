//! The WebAssembly module's interface. The page asks for room, writes a request there, has it
//! answered, and reads the reply from the same buffer.
#![expect(unsafe_code, reason = "an export needs `no_mangle`; there is no `unsafe` block")]

use crate::Engine;
use std::cell::RefCell;

thread_local! {
    static ENGINE: RefCell<Engine> = RefCell::default();
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
}

/// Gives the buffer this length, and says where it is.
#[unsafe(no_mangle)]
extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer with its reply, and gives the length of that.
#[unsafe(no_mangle)]
extern "C" fn answer() -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        let request = String::from_utf8_lossy(buffer);
        // `stacker` cannot tell how much of a module's own stack is left, so each outermost `deeper`
        // allocates another. With this one around them, a request does that once.
        let reply =
            iswim_notation::deeper(|| ENGINE.with_borrow_mut(|engine| engine.answer(&request)));
        *buffer = reply.into();
        buffer.len()
    })
}

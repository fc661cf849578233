//! Hyperscan as an intrusion detector uses it: with offsets, and each needle reported once.
//!
//! Its calls for literals take no offsets, so the needles are escaped into regular expressions.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::ptr::{self, null, null_mut};

use anyhow::{Result, bail, ensure};

use super::hyperscan::{FLAG_CASELESS, MODE_BLOCK};
use super::{Owned, dynamic_library};
use crate::work::{Answer, Conditions, Job, Task};

const FLAG_SINGLEMATCH: c_uint = 8;
const EXT_FLAG_MIN_OFFSET: u64 = 1;
const EXT_FLAG_MAX_OFFSET: u64 = 2;

/// `hs_expr_ext_t`. Both offsets are those of a match's end.
#[derive(Default)]
#[repr(C)]
struct Extension {
    flags: u64,
    min_offset: u64,
    max_offset: u64,
    min_length: u64,
    edit_distance: c_uint,
    hamming_distance: c_uint,
}

#[repr(C)]
struct CompileError {
    message: *const c_char,
    expression: c_int,
}

type Handle = *mut c_void;
type OnMatch<C> = extern "C" fn(c_uint, u64, u64, c_uint, &mut C) -> c_int;

dynamic_library! { "hs_":
    compile_ext_multi(*const *const u8, *const c_uint, *const c_uint, *const *const Extension, c_uint, c_uint, *const c_void, &mut Handle, &mut *mut CompileError) -> c_int;
    free_compile_error(*mut CompileError) -> c_int;
    free_database(Handle) -> c_int;
    alloc_scratch(Handle, &mut Handle) -> c_int;
    free_scratch(Handle) -> c_int;
    scan(Handle, *const u8, c_uint, c_uint, Handle, *const c_void, *mut c_void) -> c_int;
}

#[derive(Default)]
struct Collector {
    answer: Answer,
    /// The index of the piece that is being scanned.
    piece: usize,
}

extern "C" fn on_match(
    id: c_uint,
    _from: u64,
    _end: u64,
    _flags: c_uint,
    collector: &mut Collector,
) -> c_int {
    collector.answer.add_in_piece(id as usize, collector.piece);
    0
}

pub struct Expression {
    id: c_uint,
    /// It ends in a NUL.
    regex: String,
    flags: c_uint,
    /// A needle without bounds has none, so that Hyperscan takes it for a plain literal.
    extension: Option<Extension>,
}

impl Expression {
    pub fn unbounded(id: usize, regex: String, flags: c_uint) -> Self {
        Self { id: id as c_uint, regex: regex + "\0", flags, extension: None }
    }

    /// Nothing for bounds that cannot be met, which Hyperscan refuses to compile.
    fn new(index: usize, needle: &[u8], conditions: Conditions) -> Option<Self> {
        let min_end = conditions.min_start.saturating_add(needle.len() as u64);
        let mut extension = Extension::default();
        if conditions.min_start != 0 {
            extension.flags |= EXT_FLAG_MIN_OFFSET;
            extension.min_offset = min_end;
        }
        if conditions.max_end != 0 {
            if conditions.max_end < min_end {
                return None;
            }
            extension.flags |= EXT_FLAG_MAX_OFFSET;
            extension.max_offset = conditions.max_end;
        }
        let escaped = String::from_iter(needle.iter().map(|byte| format!("\\x{byte:02x}")));
        Some(Self {
            id: index as c_uint,
            regex: escaped + "\0",
            flags: FLAG_SINGLEMATCH | if conditions.is_caseless { FLAG_CASELESS } else { 0 },
            extension: (extension.flags != 0).then_some(extension),
        })
    }
}

/// Compiled expressions, and the scratch space to scan for them.
pub struct Database<'a> {
    library: &'a Library,
    compiled: Owned<c_int>,
    scratch: Owned<c_int>,
}

impl Database<'_> {
    #[inline(always)]
    pub fn scan<C>(&self, haystack: &[u8], on_match: OnMatch<C>, context: &mut C) {
        // SAFETY: a live database, its scratch space, a live slice, and a callback that takes this context.
        unsafe {
            (self.library.scan)(
                self.compiled.get(),
                haystack.as_ptr(),
                haystack.len() as c_uint,
                0,
                self.scratch.get(),
                on_match as *const c_void,
                ptr::from_mut(context).cast(),
            );
        }
    }
}

impl Library {
    pub fn load() -> Result<Self> {
        Self::load_from("libhs.so".as_ref())
    }

    pub fn job<'a>(&'a self, task: Task<'a>) -> Result<Job<'a>> {
        let expression_of =
            |index| Expression::new(index, &task.needles[index], task.conditions[index]);
        let expressions = Vec::from_iter((0..task.needles.len()).filter_map(expression_of));
        let database = self.database(&expressions)?;
        Ok(Box::new(move || {
            let mut collector = Collector::default();
            for (index, packet) in task.pieces.iter().enumerate() {
                collector.piece = index;
                database.scan(packet, on_match, &mut collector);
            }
            collector.answer
        }))
    }

    pub fn database(&self, expressions: &[Expression]) -> Result<Database<'_>> {
        let (compiled, mut scratch) = (self.compile(expressions)?, null_mut());
        // SAFETY: a live database.
        let status = unsafe { (self.alloc_scratch)(compiled.get(), &mut scratch) };
        ensure!(status == 0, "hs_alloc_scratch returned {status}");
        Ok(Database { library: self, compiled, scratch: Owned(scratch, self.free_scratch) })
    }

    /// Compiles for this CPU.
    fn compile(&self, expressions: &[Expression]) -> Result<Owned<c_int>> {
        let regexes = Vec::from_iter(expressions.iter().map(|each| each.regex.as_ptr()));
        let flags = Vec::from_iter(expressions.iter().map(|each| each.flags));
        let ids = Vec::from_iter(expressions.iter().map(|each| each.id));
        let extension_of =
            |each: &Expression| each.extension.as_ref().map_or(null(), ptr::from_ref);
        let extensions = Vec::from_iter(expressions.iter().map(extension_of));
        let (mut database, mut error) = (null_mut(), null_mut());
        // SAFETY: live arrays of one length. A failure sets the error, which is read, then freed.
        unsafe {
            let status = (self.compile_ext_multi)(
                regexes.as_ptr(),
                flags.as_ptr(),
                ids.as_ptr(),
                extensions.as_ptr(),
                expressions.len() as c_uint,
                MODE_BLOCK,
                null(),
                &mut database,
                &mut error,
            );
            if status != 0 {
                let message = CStr::from_ptr((*error).message).to_string_lossy().into_owned();
                (self.free_compile_error)(error);
                bail!("Hyperscan cannot compile the patterns: {message}");
            }
        }
        Ok(Owned(database, self.free_database))
    }
}
